// The forward mapping: states an object's properties and relationships in its layout's own predicates.

import type { Metadata } from '../../fedora3/metadata.ts';
import { METADATA_IDS, metadataTriples } from '../../fedora3/metadata.ts';
import { derived } from '../../model/derived.ts';
import { datastreamUri, objectUri } from '../../model/identifiers.ts';
import { type Datastream, type DatastreamVersion, type DigitalObject, STATE_NAMES } from '../../model/object.ts';
import { isUri, tripleKey, triplesMinus } from '../../model/triple.ts';
import type { Statement } from '../graph.ts';
import type { Field, Layout } from '../layouts/layout.ts';
import { dateLiteral, readField, writeField } from '../mapping/fields.ts';
import { pidStatement } from '../mapping/identity.ts';
import { addStatements, removeStatements } from '../mapping/membership.ts';
import { type Mapping, toStatements } from '../mapping/relationships.ts';
import { below } from '../paths.ts';
import { type KnownIds, viewOf } from '../reading/view.ts';
import type { GraphEditor } from './graph-editor.ts';

/** An object together with what its DC and RELS say. */
export interface ObjectState {
  readonly object: DigitalObject;
  readonly metadata: Metadata;
}

/** Writes a value if it has changed. Other values of a field that has several are kept, unless it is cleared. */
function update(editor: GraphEditor, path: string, field: Field, value: string, old: string | undefined): void {
  if (value !== old) writeField(editor, path, field, value ? [{ text: value }] : [], value && old ? [old] : undefined);
}

export function describeObject(
  editor: GraphEditor,
  path: string,
  layout: Layout,
  object: DigitalObject,
  before?: DigitalObject,
): void {
  const fields = layout.object;
  editor.add(path, pidStatement(object.pid));
  update(editor, path, fields.label, object.label, before?.label);
  update(editor, path, fields.ownerId, object.ownerId, before?.ownerId);
  if (object.state !== before?.state) writeField(editor, path, fields.state, [{ text: STATE_NAMES[object.state] }]);
  if (!before) {
    writeField(editor, path, layout.pid.predicates, [{ text: object.pid }]);
    writeField(editor, path, fields.createdDate, [dateLiteral(object.createdDate)]);
  }
  if (object.lastModifiedDate !== before?.lastModifiedDate) {
    writeField(editor, path, fields.lastModifiedDate, [dateLiteral(object.lastModifiedDate)]);
  }
}

const firstDate = derived(({ versions }: Datastream) =>
  versions.reduce((first, { created }) => Math.min(first, created), Number.POSITIVE_INFINITY),
);

/** `before` is what the binary's description says so far. */
export function describeBinary(
  editor: GraphEditor,
  path: string,
  layout: Layout,
  now: DatastreamVersion,
  before?: DatastreamVersion,
): void {
  const fields = layout.datastream;
  const { datastream, version } = now;
  update(editor, path, fields.label, version.label, before?.version.label);
  update(editor, path, fields.formatUri, version.formatUri, before?.version.formatUri);
  const altIds = version.altIds.map((text) => ({ text }));
  if (String(version.altIds) !== String(before?.version.altIds))
    writeField(editor, path, fields.altIds, altIds, before?.version.altIds ?? []);
  // The Islandora mapping lists a datastream's own id among its alternate ones.
  if (!before)
    writeField(editor, path, fields.id.length > 0 ? fields.id : fields.altIds, [{ text: datastream.id }], []);
  if (datastream.state !== before?.datastream.state) {
    writeField(editor, path, fields.state, [
      { text: layout.stateLetters ? datastream.state : STATE_NAMES[datastream.state] },
    ]);
  }
  if (!before || firstDate(datastream) !== firstDate(before.datastream)) {
    writeField(editor, path, fields.firstDate, [dateLiteral(firstDate(datastream))]);
  }
  if (version.created !== before?.version.created)
    writeField(editor, path, fields.versionDate, [dateLiteral(version.created)]);
}

export interface TripleChange {
  readonly path: string;
  /** Whether the store can hold a statement unharmed, and gives it back unchanged. */
  readonly isStorable: (statement: Statement) => boolean;
  readonly mapping: Mapping;
  readonly ids: KnownIds;
  readonly before?: ObjectState;
  readonly after: ObjectState;
  /** Datastreams that have just been given a binary, on which nothing is stated yet. */
  readonly newBinaries: ReadonlySet<string>;
}

/** Takes out and puts in only what this write changes, so triples that the proxy does not understand stay. */
export function describeTriples(
  editor: GraphEditor,
  { path, isStorable, mapping, ids, before, after, newBinaries }: TripleChange,
): void {
  if (newBinaries.size === 0 && METADATA_IDS.every((id) => before?.metadata[id] === after.metadata[id])) return;
  const { pid } = mapping;
  const view = viewOf(editor.graph, path, mapping, ids);
  const old = before ? metadataTriples(pid, before.metadata) : [];
  const now = metadataTriples(pid, after.metadata);
  const [label, field] = [after.object.label, mapping.layout.object.label];
  const wasLabelled = readField(editor.graph, path, field).includes(label);
  const removed = new Set(triplesMinus(old, now).map(tripleKey));
  const gone = view.stated.filter(({ statement, triple }) => {
    // Without the type that marks it, native applications would no longer take it for an object.
    const isMarker = isUri(statement.object) && mapping.layout.markers.includes(statement.object.uri);
    return triple && removed.has(tripleKey(triple)) && !isMarker;
  });
  removeStatements(editor, gone);
  const own = view.binaries.map(({ id, name }) => [below(path, name), datastreamUri(pid, id)] as const);
  const linked = { ...mapping, links: new Map([...own, [path, objectUri(pid)], ...mapping.links]) };
  const paths = new Map([...own.map(([binary, uri]) => [uri, binary] as const), [objectUri(pid), path]]);
  const fresh = new Set([...newBinaries].map((id) => datastreamUri(pid, id)));
  const unchanged = old.filter(({ subject }) => !fresh.has(subject));
  const added = triplesMinus(now, [...unchanged, ...view.triples]).flatMap((triple) => {
    const path = paths.get(triple.subject);
    return path === undefined
      ? []
      : toStatements(linked, triple)
          .filter(isStorable)
          .map((statement) => ({ path, statement }));
  });
  addStatements(editor, added, after.object.lastModifiedDate);
  // Where a title is both the label and part of DC, the label must outlive its removal from DC.
  if (wasLabelled && !readField(editor.graph, path, field).includes(label))
    writeField(editor, path, field, [{ text: label }], []);
}
