// DC, RELS-EXT and RELS-INT: the three datastreams that Fedora 3 reads and writes itself.

import { type Bytes, fromText } from '../model/content.ts';
import type { Instant } from '../model/dates.ts';
import { objectUri } from '../model/identifiers.ts';
import type { Datastream, DigitalObject, Version } from '../model/object.ts';
import { findDatastream, withDatastream } from '../model/object.ts';
import { distinctTriples, type Triple } from '../model/triple.ts';
import { NS } from '../model/vocabulary.ts';
import { type Element, parseXml } from '../xml/tree.ts';
import { type DcField, dcTriple, isDcPredicate, readDublinCore, writeDublinCore } from './datastreams/dublin-core.ts';
import { storedForm } from './inline-xml.ts';
import { expandPredicate, type RelsId, readRels } from './rels.ts';

export const METADATA_IDS = ['DC', 'RELS-EXT', 'RELS-INT'] as const;
export type MetadataId = (typeof METADATA_IDS)[number];

/** What the current versions of the three say. */
export interface Metadata {
  readonly DC: readonly DcField[];
  readonly 'RELS-EXT': readonly Triple[];
  readonly 'RELS-INT': readonly Triple[];
  /** Only of a service definition: the names in its METHODMAP. */
  readonly methods?: readonly string[];
}

export const NO_METADATA: Metadata = { DC: [], 'RELS-EXT': [], 'RELS-INT': [] };

export const isMetadataId = (id: string): id is MetadataId => METADATA_IDS.some((known) => known === id);

export function readMetadata(pid: string, id: MetadataId, root: Element): Partial<Metadata> {
  return id === 'DC' ? { DC: readDublinCore(root) } : { [id]: readRels(pid, id, root) };
}

export const relationshipsOf = (metadata: Metadata): Triple[] => [...metadata['RELS-EXT'], ...metadata['RELS-INT']];

export function metadataTriples(pid: string, metadata: Metadata): Triple[] {
  return distinctTriples([
    ...metadata.DC.map((field) => dcTriple(pid, field)),
    ...relationshipsOf(metadata).map((triple) => ({ ...triple, predicate: expandPredicate(triple.predicate) })),
  ]);
}

/** The datastream in which Fedora 3 keeps this triple. */
export function homeOf(pid: string, { subject, predicate }: Triple): MetadataId {
  if (subject !== objectUri(pid)) return 'RELS-INT';
  return isDcPredicate(predicate) ? 'DC' : 'RELS-EXT';
}

/** The bytes of a document that Fedora 3 has written itself, in an inline or a managed datastream. */
export function generatedContent(document: string, inline: boolean): Bytes {
  return fromText(inline ? storedForm(parseXml(document)) : document);
}

const relsDefaults = (id: RelsId, format: string) => ({
  id: `${id}.0`,
  label: 'Relationships',
  mimeType: 'application/rdf+xml',
  formatUri: `info:fedora/fedora-system:${format}-1.0`,
});

const FIRST_VERSION: Record<MetadataId, Pick<Version, 'id' | 'label' | 'mimeType' | 'formatUri'>> = {
  DC: { id: 'DC1.0', label: 'Dublin Core Record for this object', mimeType: 'text/xml', formatUri: NS.oai_dc },
  'RELS-EXT': relsDefaults('RELS-EXT', 'FedoraRELSExt'),
  'RELS-INT': relsDefaults('RELS-INT', 'FedoraRELSInt'),
};

/** The DC that Fedora 3 writes for an object that is ingested without one. */
export const dublinCoreOfLabel = ({ pid, label }: DigitalObject): string =>
  writeDublinCore(pid, label ? [{ name: 'title', value: label }] : []);

/** The datastream as Fedora 3 makes it for an object that lacks it. */
export function generatedDatastream(
  id: MetadataId,
  document: string,
  created: Instant,
  controlGroup: 'X' | 'M' = 'X',
): Datastream {
  const content = generatedContent(document, controlGroup === 'X');
  const version = { ...FIRST_VERSION[id], created, altIds: [], content };
  return { id, controlGroup, state: 'A', versionable: id === 'DC', versions: [version] };
}

/** Every object has a DC. For one that lacks it, this is what an ingest at its creation would have made. */
export const withSomeDublinCore = (object: DigitalObject): DigitalObject =>
  findDatastream(object, 'DC')
    ? object
    : withDatastream(object, generatedDatastream('DC', dublinCoreOfLabel(object), object.createdDate, 'X'));
