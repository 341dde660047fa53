// New versions of DC, RELS-EXT and RELS-INT, for when the triples in the store say more or less than these hold.

import { writeRdfXml } from '../../fedora3/answers/rdf-formats.ts';
import { dcField, dcTriple, writeDublinCore } from '../../fedora3/datastreams/dublin-core.ts';
import { checksumForm } from '../../fedora3/inline-xml.ts';
import { generatedContent, METADATA_IDS, type Metadata, type MetadataId } from '../../fedora3/metadata.ts';
import { expandPredicate } from '../../fedora3/rels.ts';
import { startChecksum } from '../../model/checksum.ts';
import type { Instant } from '../../model/dates.ts';
import {
  currentVersion,
  type Datastream,
  type DigitalObject,
  findDatastream,
  isReference,
  nextVersionId,
  withDatastream,
  withVersion,
} from '../../model/object.ts';
import { type Triple, triplesMinus } from '../../model/triple.ts';
import { triplesIn } from './history.ts';
import type { View } from './view.ts';

const expanded = (triple: Triple): Triple => ({ ...triple, predicate: expandPredicate(triple.predicate) });

/** What one of the three holds, as the store would state it. */
export function heldTriples(pid: string, id: MetadataId, metadata: Metadata): Triple[] {
  return id === 'DC' ? metadata.DC.map((field) => dcTriple(pid, field)) : metadata[id].map(expanded);
}

export interface Amendment {
  readonly added: readonly Triple[];
  readonly isGone: (triple: Triple) => boolean;
  readonly date: Instant;
}

/** All that is not touched keeps its order. */
export function amended(
  pid: string,
  datastream: Datastream,
  metadata: Metadata,
  { added, isGone, date }: Amendment,
): Datastream {
  const id = datastream.id as MetadataId;
  const document =
    id === 'DC'
      ? writeDublinCore(pid, [...metadata.DC.filter((field) => !isGone(dcTriple(pid, field))), ...added.map(dcField)])
      : writeRdfXml([...metadata[id].filter((triple) => !isGone(expanded(triple))), ...added]);
  const current = currentVersion(datastream);
  const inline = datastream.controlGroup === 'X';
  const content = generatedContent(document, inline);
  const summed = inline ? checksumForm(content.text ?? '') : document;
  const checksum = current.checksum && {
    ...current.checksum,
    value: startChecksum(current.checksum.type).update(summed).digest('hex'),
  };
  const created = Math.max(date, current.created + 1);
  return withVersion(datastream, {
    ...current,
    id: nextVersionId(datastream),
    created,
    content,
    checksum,
    snapshot: undefined,
  });
}

/** For a migrated object that has both binaries and triples: what only the triples say is added to the binaries'. */
export function withStatedTriples(
  object: DigitalObject,
  metadata: Metadata,
  view: View,
  unreadable: object,
): DigitalObject {
  const { pid } = object;
  return METADATA_IDS.reduce((result, id) => {
    const datastream = findDatastream(object, id);
    if (datastream?.binary === undefined || isReference(datastream.controlGroup) || id in unreadable) return result;
    const added = triplesMinus(triplesIn(pid, id, view), heldTriples(pid, id, metadata));
    if (added.length === 0) return result;
    const now = amended(pid, datastream, metadata, { added, isGone: () => false, date: view.changed.date });
    const lastModifiedDate = Math.max(result.lastModifiedDate, currentVersion(now).created);
    return { ...withDatastream(result, now), lastModifiedDate };
  }, object);
}
