// Finds the versions of a migrated object's datastreams in the store's snapshots, and dates them.
import { auditedVersionDates } from '../../fedora3/datastreams/audit.ts';
import { homeOf, METADATA_IDS, type MetadataId } from '../../fedora3/metadata.ts';
import type { Instant } from '../../model/dates.ts';
import type { AuditRecord } from '../../model/object.ts';
import { type Triple, tripleKey } from '../../model/triple.ts';
import { isSameContent } from '../storable.ts';
import type { BinaryView, View } from './view.ts';

/** A snapshot of the whole object. `snapshot` is its path below the object. */
export interface ObjectSnapshot {
  readonly snapshot: string;
  readonly view: View;
}

/** One state of a binary. `snapshot` is where that is kept, unless it is the live one. */
export interface Sighting {
  readonly binary: BinaryView;
  readonly snapshot?: string;
  readonly date?: Instant;
}

/** One state of DC, RELS-EXT or RELS-INT. */
export interface TripleSet {
  readonly triples: readonly Triple[];
  readonly date: Instant;
}

export interface History {
  /** By the binary's name, oldest first. */
  readonly binaries: ReadonlyMap<string, readonly Sighting[]>;
  readonly metadata: Readonly<Record<MetadataId, readonly TripleSet[]>>;
}

export function triplesIn(pid: string, id: MetadataId, view: View | undefined): Triple[] {
  return view?.triples.filter((triple) => homeOf(pid, triple) === id) ?? [];
}

export const sameTriples = (a: readonly Triple[], b: readonly Triple[]): boolean =>
  a.map(tripleKey).join() === b.map(tripleKey).join();

export const holdsSame = (a: BinaryView, b: BinaryView): boolean =>
  isSameContent(a.content, b.content) && a.mimeType === b.mimeType;

/** What one snapshot adds to the one before. migration-utils made one for each date on which a version was made. */
interface Moment {
  readonly snapshot: ObjectSnapshot;
  readonly binaries: readonly BinaryView[];
  readonly metadata: readonly MetadataId[];
  date?: Instant;
}

function momentOf(pid: string, snapshot: ObjectSnapshot, previous: View | undefined): Moment {
  const { view } = snapshot;
  const metadata = METADATA_IDS.filter((id) => !sameTriples(triplesIn(pid, id, view), triplesIn(pid, id, previous)));
  const dates: (Instant | undefined)[] = [];
  const binaries = view.binaries.filter((binary) => {
    const before = previous?.binaries.find(({ name }) => name === binary.name);
    // State and date come with the last version. Before that, only a new version or RELS-INT touches the binary.
    const touched =
      binary.state !== undefined || (binary.changed.date !== before?.changed.date && !metadata.includes('RELS-INT'));
    const isNew = !before || !holdsSame(before, binary) || (before.state === undefined && touched);
    if (isNew) dates.push(before ? binary.versionDate : binary.firstDate);
    return isNew;
  });
  return { snapshot, binaries, metadata, date: dates.find((date) => date !== undefined) };
}

/** Dates what has no date of its own from the audit trail, or else just after what came before. */
function fillDates(moments: readonly Moment[], auditTrail: readonly AuditRecord[], createdDate: Instant): void {
  // From the end, since versions that came in with the FOXML have no record, and come first.
  let ceiling = Number.POSITIVE_INFINITY;
  for (const [index, moment] of [...moments.entries()].reverse()) {
    const floor = moments.slice(0, index).findLast(({ date }) => date !== undefined)?.date ?? createdDate;
    const audited = [...moment.binaries.map(({ id }) => id), ...moment.metadata]
      .flatMap((id) => auditedVersionDates(auditTrail, id))
      .filter((date) => date > floor && date < ceiling);
    if (index > 0 && audited.length > 0) moment.date ??= Math.max(...audited);
    ceiling = moment.date ?? ceiling;
  }
  let last: Instant | undefined;
  for (const [index, moment] of moments.entries()) {
    const next = moments.slice(index).find(({ date }) => date !== undefined)?.date ?? Number.POSITIVE_INFINITY;
    moment.date ??= last === undefined ? Math.min(createdDate, next - 1) : last + 1;
    last = moment.date;
  }
}

export function historyOf(
  pid: string,
  snapshots: readonly ObjectSnapshot[],
  auditTrail: readonly AuditRecord[],
  createdDate: Instant,
): History {
  const moments = snapshots.map((snapshot, index) => momentOf(pid, snapshot, snapshots[index - 1]?.view));
  fillDates(moments, auditTrail, createdDate);
  const binaries = new Map<string, Sighting[]>();
  const metadata: Record<MetadataId, TripleSet[]> = { DC: [], 'RELS-EXT': [], 'RELS-INT': [] };
  for (const { snapshot, date = createdDate, ...moment } of moments) {
    for (const binary of moment.binaries) {
      const sighting = { binary, snapshot: `${snapshot.snapshot}/${binary.name}`, date };
      binaries.set(binary.name, [...(binaries.get(binary.name) ?? []), sighting]);
    }
    for (const id of moment.metadata) metadata[id].push({ triples: triplesIn(pid, id, snapshot.view), date });
  }
  return { binaries, metadata };
}
