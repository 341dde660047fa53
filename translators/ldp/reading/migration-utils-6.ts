// Builds the object that migration-utils has left in Fedora 6. docs/layouts.md says what cannot be told from there.

import { auditedVersionDates } from '../../fedora3/datastreams/audit.ts';
import { dcTriple } from '../../fedora3/datastreams/dublin-core.ts';
import { storedForm } from '../../fedora3/inline-xml.ts';
import type { Metadata } from '../../fedora3/metadata.ts';
import type { Checksum } from '../../model/checksum.ts';
import { CHECKSUM_TYPES } from '../../model/checksum.ts';
import { isBytes } from '../../model/content.ts';
import type { Instant } from '../../model/dates.ts';
import { formatDate } from '../../model/dates.ts';
import { datastreamUri, objectUri } from '../../model/identifiers.ts';
import type { AuditRecord, Datastream, DigitalObject, Loss, Version } from '../../model/object.ts';
import { isLiteral, tripleKey, triplesMinus } from '../../model/triple.ts';
import { toXmlText } from '../../xml/escape.ts';
import { parseXml } from '../../xml/tree.ts';
import { externalGroupOf } from '../fedora6-rdf.ts';
import type { Statement } from '../graph.ts';
import { bytesOf, digestUrn, HAS_DIGEST, HAS_MIME_TYPE, textsOf } from '../graph.ts';
import { migrationUtils6 } from '../layouts/migration-utils-6.ts';
import { isSameContent } from '../storable.ts';
import { heldTriples } from './amendments.ts';
import { triplesIn } from './history.ts';
import { controlGroupOf, versionOf } from './migrated.ts';
import type { BinaryView, View } from './view.ts';
import { binaryView } from './view.ts';
/** One state of a binary. `snapshot` is where its bytes are, unless it is the live one. */
export interface BinaryState {
  readonly statements: readonly Statement[];
  readonly snapshot?: string;
}

export interface BinaryHistory {
  readonly name: string;
  /** Oldest first. */
  readonly states: readonly BinaryState[];
}

const GENERATED_DC_LABEL = 'Dublin Core Record for this object';

const viewOfState = ({ statements }: BinaryState, name: string): BinaryView =>
  binaryView(new Map([[name, statements]]), name, migrationUtils6, name);

/** Fedora 6 adds a digest of its own. Any other is the checksum that Fedora 3 had. */
function checksumOf(statements: readonly Statement[]): Checksum | undefined {
  const own = bytesOf(statements);
  for (const urn of textsOf(statements, HAS_DIGEST).filter((each) => !own || each !== digestUrn(own))) {
    const [, name = '', value = ''] = urn.split(':');
    const type = CHECKSUM_TYPES.find((known) => known === name.toUpperCase());
    if (type) return { type, value };
  }
  return undefined;
}

/** A change to the description alone, such as one by RELS-INT, gives a state that is no new version. */
function distinctStates({ name, states }: BinaryHistory): BinaryState[] {
  const views = states.map((state) => viewOfState(state, name));
  const live = views.at(-1) as BinaryView;
  return states.filter((_, index) => {
    const [view = live, next] = [views[index], views[index + 1]];
    const isRepeated = next && next.versionDate === view.versionDate && isSameContent(next.content, view.content);
    return !isRepeated && isBytes(view.content) === isBytes(live.content);
  });
}

/** The datastream as managed or external content. Whether it was inline XML only its bytes can tell. */
export function recoveredDatastream(
  history: BinaryHistory,
  trail: readonly AuditRecord[],
  createdDate: Instant,
): Datastream {
  const states = distinctStates(history);
  const last = states.at(-1) as BinaryState;
  const live = viewOfState(last, history.name);
  const { id } = live;
  const made = trail.filter((record) => record.componentId === id && /^(add|modify)Datastream/.test(record.action));
  const views = states.map((state) => viewOfState(state, history.name));
  const firstDate = live.firstDate ?? live.changed.date;
  // Versions that are out of sight have used up their numbers all the same.
  const since = Math.min(made.findLast(({ action }) => action === 'addDatastream')?.date ?? 0, firstDate);
  const known = [firstDate, ...made.map(({ date }) => date), ...views.map(({ changed }) => changed.date)];
  const dates = [...new Set(known)].filter((date) => date >= since).sort((a, b) => a - b);
  let [previous, number] = [Number.NEGATIVE_INFINITY, -1];
  const versions = states.map(({ statements, snapshot }, index): Version => {
    const view = views[index] as BinaryView;
    previous = Math.max(view.changed.date, previous + 1);
    number = Math.max(dates.indexOf(view.changed.date), number + 1);
    const isGeneratedDc = id === 'DC' && previous === createdDate && view.label === GENERATED_DC_LABEL;
    const mimeType = toXmlText(textsOf(statements, HAS_MIME_TYPE)[0] ?? view.mimeType);
    const version = versionOf(view, isGeneratedDc ? 'DC1.0' : `${id}.${number}`, previous);
    return {
      ...version,
      mimeType,
      checksum: checksumOf(statements),
      snapshot: isBytes(view.content) ? snapshot : undefined,
    };
  });
  return {
    id,
    controlGroup: externalGroupOf(last.statements) ?? controlGroupOf(live),
    state: live.state ?? 'A',
    // Only an unversioned datastream loses a version without a purge.
    versionable: !auditedVersionDates(trail, id).some((date) => date >= since && date < firstDate),
    versions,
    binary: last.snapshot ? undefined : history.name,
  };
}

/** Whether it is worth looking at the bytes. Inline XML keeps no checksum here, and is never modified by reference. */
export const mayBeInline = ({ id, controlGroup, versions }: Datastream, trail: readonly AuditRecord[]): boolean =>
  controlGroup === 'M' &&
  versions.every(({ mimeType, checksum }) => /xml/i.test(mimeType) && !checksum) &&
  !trail.some(({ componentId, action }) => componentId === id && /ByReference|ControlGroup/.test(action));

/**
 * migration-utils keeps inline XML as it stood in the FOXML, between two line ends and with no declaration. Gives the
 * text that Fedora 3 served for it, or nothing if these bytes were not inline.
 */
export function asInlineXml(bytes: Buffer): string | undefined {
  const text = bytes.toString();
  if (!/^\n<[^?]/.test(text) || !text.endsWith('>\n') || !bytes.equals(Buffer.from(text))) return undefined;
  try {
    // A comment beside the root element would be lost, so such a document is served as it stands.
    return /^\n<!|(--|\?)>\n$/.test(text) && parseXml(text) ? text : storedForm(parseXml(text));
  } catch {
    return undefined;
  }
}

/** What the triples say beyond DC and RELS, apart from what has been added natively since. */
export function extPropertiesOf(pid: string, view: View, metadata: Metadata): DigitalObject['extProperties'] {
  return triplesMinus(triplesIn(pid, 'RELS-EXT', view), heldTriples(pid, 'RELS-EXT', metadata)).flatMap(
    ({ predicate, object }) => (isLiteral(object) ? { name: predicate, value: object.text } : []),
  );
}

/**
 * The view with only the triples that a native client may have added. What migration-utils stated is in the binaries
 * already, and is not always the same: it drops the language of a DC value, and keeps what RELS-INT once said.
 */
export function nativeTriplesOf(pid: string, view: View, metadata: Metadata): View {
  const migrated = view.lastModifiedDate ?? 0;
  const changed = new Set(
    view.binaries.filter(({ changed }) => changed.date > migrated).map(({ id }) => datastreamUri(pid, id)),
  );
  if (view.changed.date > migrated) changed.add(objectUri(pid));
  const held = new Set(metadata.DC.map((field) => tripleKey(dcTriple(pid, { name: field.name, value: field.value }))));
  return {
    ...view,
    triples: view.triples.filter((triple) => changed.has(triple.subject) && !held.has(tripleKey(triple))),
  };
}

export const NEVER_KEPT: Loss = {
  text: 'migration-utils kept no alternate ids, version ids or checksums of inline XML',
};

/** The versions that the audit trail or a date of creation tells of, and that are not to be had. */
export function missingVersions(
  { datastreams, auditTrail }: DigitalObject,
  firstDates: ReadonlyMap<string, Instant>,
): Loss[] {
  return datastreams.flatMap(({ id, versions, versionable }) => {
    const first = firstDates.get(id);
    if (first === undefined) return [];
    const purged = auditTrail.some(({ action, componentId }) => componentId === id && action === 'purgeDatastream');
    const told = [...(purged ? [] : [first]), ...auditedVersionDates(auditTrail, id).filter((date) => date >= first)];
    const missing = [...new Set(told)].filter((date) => !versions.some(({ created }) => created === date));
    if (!versionable || missing.length === 0) return [];
    const dates = missing
      .sort((a, b) => a - b)
      .map(formatDate)
      .join(', ');
    return {
      datastream: id,
      text: `The versions of ${dates} were not migrated, or Fedora 6 hides them (see --ocfl-root)`,
    };
  });
}
