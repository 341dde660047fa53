// The reverse mapping of one state of an object: what its triples say, in Fedora 3's terms.

import { isAuditId } from '../../fedora3/datastreams/audit.ts';
import { type Content, isBytes, LOST_URL } from '../../model/content.ts';
import type { Instant } from '../../model/dates.ts';
import { datastreamUri, isDatastreamId, objectUri, toDatastreamId } from '../../model/identifiers.ts';
import { parseState, type State } from '../../model/object.ts';
import type { Triple } from '../../model/triple.ts';
import { sortedTriples } from '../../model/triple.ts';
import { NS } from '../../model/vocabulary.ts';
import { toXmlText } from '../../xml/escape.ts';
import {
  bytesOf,
  type Change,
  childrenOf,
  dateOf,
  type Graph,
  HAS_MIME_TYPE,
  hasType,
  isBinary,
  isLink,
  LOCATION,
  lastChange,
  linksOf,
  type Statement,
  statementsOf,
  textsOf,
} from '../graph.ts';
import type { Layout } from '../layouts/layout.ts';
import { readDates, readField } from '../mapping/fields.ts';
import { nestingTriples } from '../mapping/nesting.ts';
import { type Event, eventsOf } from '../mapping/premis.ts';
import { isBookkeeping, type Mapping, toTriple } from '../mapping/relationships.ts';
import { below, isWithin, livePath, MANIFEST, nameIn, nameOf } from '../paths.ts';
import { externalUrlOf } from '../storable.ts';

/** A resource that holds a datastream. */
export interface BinaryView {
  /** Its path below the object, or its whole path if it lies elsewhere. */
  readonly name: string;
  readonly id: string;
  readonly content: Content;
  readonly mimeType: string;
  readonly label: string;
  readonly state?: State;
  readonly formatUri: string;
  readonly altIds: readonly string[];
  readonly firstDate?: Instant;
  readonly versionDate?: Instant;
  readonly changed: Change;
  /** migration-utils made some datastreams into containers, which hold no content. */
  readonly isContainer: boolean;
}

/** A statement, and the triple that it gives. Without one it is something that Fedora 3 cannot say. */
export interface Stated {
  readonly path: string;
  readonly statement: Statement;
  readonly triple?: Triple;
}

export interface View {
  readonly label: string;
  readonly state?: State;
  readonly ownerId: string;
  readonly createdDate: Instant;
  readonly lastModifiedDate?: Instant;
  readonly changed: Change;
  readonly binaries: readonly BinaryView[];
  /** The name of the binary that holds the audit trail. */
  readonly audit?: string;
  readonly events: readonly Event[];
  readonly stated: readonly Stated[];
  /** DC, RELS-EXT and RELS-INT, in a fixed order. */
  readonly triples: readonly Triple[];
}

/** The datastream id of each binary that a manifest names. */
export type KnownIds = ReadonlyMap<string, string>;

const UNKNOWN_TYPE = 'application/octet-stream';

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

function declaredId(graph: Graph, path: string, layout: Layout): string | undefined {
  const typed = Object.entries(layout.files?.ids ?? {}).find(([type]) => hasType(statementsOf(graph, path), type));
  return (
    readField(graph, path, layout.datastream.id).find(isDatastreamId) ??
    (UUID.test(nameOf(path)) ? typed?.[1] : undefined)
  );
}

/** The Islandora mapping keeps a datastream's id and its old URL among its alternate ids. */
const isOwnName = (altId: string, id: string): boolean =>
  altId === id || (/^https?:\/\//.test(altId) && altId.split('/').slice(-2).includes(id));

export function binaryView(graph: Graph, path: string, layout: Layout, name: string, knownId?: string): BinaryView {
  const statements = statementsOf(graph, path);
  const fields = layout.datastream;
  const id = knownId ?? declaredId(graph, path, layout) ?? toDatastreamId(nameOf(name));
  const mimeType = toXmlText(textsOf(statements, HAS_MIME_TYPE)[0] ?? UNKNOWN_TYPE);
  const held = bytesOf(statements);
  const url = textsOf(statements, LOCATION)[0] ?? externalUrlOf(mimeType);
  const bytes = url === undefined && held;
  return {
    name,
    id,
    content: bytes || { url: url ?? LOST_URL },
    mimeType: bytes ? mimeType : UNKNOWN_TYPE,
    label: readField(graph, path, fields.label)[0] ?? '',
    state: parseState(readField(graph, path, fields.state)[0] ?? ''),
    formatUri: readField(graph, path, fields.formatUri)[0] ?? '',
    altIds: readField(graph, path, fields.altIds).filter((altId) => !isOwnName(altId, id)),
    firstDate: readDates(graph, path, fields.firstDate)[0],
    versionDate: readDates(graph, path, fields.versionDate).at(-1),
    changed: lastChange(statements),
    isContainer: !held && url === undefined,
  };
}

/** migration-utils made one of these where RELS-INT spoke of a datastream that did not exist. */
function isStandIn(graph: Graph, path: string, layout: Layout, { content, mimeType }: BinaryView): boolean {
  const size = isBytes(content) ? content.size : undefined;
  const blank = (mimeType === 'text/xml' && size === 0) || (mimeType === 'text/plain' && size === 'placeholder'.length);
  const described = statementsOf(graph, path).some(({ predicate }) => predicate.startsWith(`${NS.premis}hasEvent`));
  return layout.objectSnapshots && blank && !described && readField(graph, path, layout.datastream.id).length === 0;
}

function childViews(graph: Graph, path: string, layout: Layout, ids: KnownIds): BinaryView[] {
  const taken = new Set(ids.values());
  const files = layout.files ? linksOf(statementsOf(graph, path), layout.files.link) : [];
  return [...new Set([...childrenOf(graph, path), ...files])].flatMap((child) => {
    const name = nameIn(path, child);
    const wasDatastream = layout.objectSnapshots && readField(graph, child, layout.datastream.id).includes(name);
    if (name === MANIFEST || !(isBinary(statementsOf(graph, child)) || wasDatastream)) return [];
    // A native client puts the bytes first and says what they are later, when their name may already serve as the id.
    const declared = declaredId(graph, child, layout);
    const renamed = declared && !taken.has(declared) && ids.get(name) === toDatastreamId(nameOf(name));
    const known = renamed ? declared : ids.get(name);
    const view = binaryView(graph, child, layout, name, known);
    let { id } = view;
    // Two binaries that claim one id are both kept within reach.
    for (let n = 2; !known && taken.has(id); n++) id = `${view.id.slice(0, 60)}_${n}`;
    taken.add(id);
    return { ...view, id };
  });
}

const datastreamsAmong = (
  children: readonly BinaryView[],
  graph: Graph,
  path: string,
  layout: Layout,
  ids: KnownIds,
): BinaryView[] =>
  children.filter(
    (view) => !isAuditId(view.id) && (ids.has(view.name) || !isStandIn(graph, below(path, view.name), layout, view)),
  );

/** The binaries of a view, without the cost of its triples. */
export const binariesOf = (graph: Graph, path: string, layout: Layout, ids: KnownIds): BinaryView[] =>
  datastreamsAmong(childViews(graph, path, layout, ids), graph, path, layout, ids);

export function viewOf(graph: Graph, path: string, mapping: Mapping, ids: KnownIds = new Map()): View {
  const { layout, pid } = mapping;
  const statements = statementsOf(graph, path);
  const children = childViews(graph, path, layout, ids);
  const described = children.filter(({ id }) => !isAuditId(id));
  const subjects = new Map(described.map(({ name, id }) => [below(path, name), datastreamUri(pid, id)])).set(
    path,
    objectUri(pid),
  );
  const own = [...subjects].map(([subject, uri]) => [livePath(subject), uri] as const);
  const full = { ...mapping, links: new Map([...mapping.links, ...own]) };
  const stated = [...subjects].flatMap(([subjectPath, subject]) =>
    statementsOf(graph, subjectPath)
      .map((statement) => ({ path: subjectPath, statement, triple: toTriple(full, subject, statement) }))
      .filter(({ statement, triple }) => triple || !isBookkeeping(full, subject, statement)),
  );
  const explicit = stated.flatMap(({ triple }) => triple ?? []);
  const triples = sortedTriples(explicit.concat(nestingTriples(layout, pid, mapping.nesting, explicit)));
  const components = new Map([[path, ''], ...described.map(({ name, id }) => [below(path, name), id] as const)]);
  return {
    label: readField(graph, path, layout.object.label)[0] ?? '',
    state: parseState(readField(graph, path, layout.object.state)[0] ?? ''),
    ownerId: readField(graph, path, layout.object.ownerId)[0] ?? '',
    createdDate: readDates(graph, path, layout.object.createdDate)[0] ?? dateOf(statements, `${NS.fedora}created`) ?? 0,
    lastModifiedDate: readDates(graph, path, layout.object.lastModifiedDate).at(-1),
    changed: lastChange(statements),
    binaries: datastreamsAmong(children, graph, path, layout, ids),
    audit: children.find(({ id }) => isAuditId(id))?.name,
    events: eventsOf(graph, components, layout),
    stated,
    triples,
  };
}

/** The other resources whose `info:fedora/` URIs a full view needs, given a view made without them. */
export function wantedLinks(view: View, path: string): string[] {
  const targets = view.stated.flatMap(({ statement: { object }, triple }) =>
    !triple && isLink(object) ? livePath(object.path) : [],
  );
  return [...new Set(targets)].filter(
    (target) => !isWithin(target, '/.well-known') && !target.includes('#') && target !== path,
  );
}
