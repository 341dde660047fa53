// The reverse mapping: builds the object that a container without a manifest stands for.

import { writeRdfXml } from '../../fedora3/answers/rdf-formats.ts';
import { dcField, writeDublinCore } from '../../fedora3/datastreams/dublin-core.ts';
import { generatedDatastream, METADATA_IDS, type MetadataId } from '../../fedora3/metadata.ts';
import { isBytes, LOST_URL } from '../../model/content.ts';
import type { Instant } from '../../model/dates.ts';
import {
  type AuditRecord,
  type ControlGroup,
  changeDates,
  type Datastream,
  type DigitalObject,
  type Version,
} from '../../model/object.ts';
import type { Triple } from '../../model/triple.ts';
import { withEvents } from '../mapping/premis.ts';
import { isWithin } from '../paths.ts';
import {
  historyOf,
  holdsSame,
  type ObjectSnapshot,
  type Sighting,
  sameTriples,
  type TripleSet,
  triplesIn,
} from './history.ts';
import type { BinaryView, View } from './view.ts';

export interface MigratedSources {
  readonly pid: string;
  readonly view: View;
  readonly objectSnapshots: readonly ObjectSnapshot[];
  /** The snapshots of single binaries, by name and oldest first. */
  readonly binarySnapshots: ReadonlyMap<string, readonly Sighting[]>;
  readonly auditTrail: readonly AuditRecord[];
}

/** Control groups are lost. M keeps every byte as it is, and R fetches nothing. */
export function controlGroupOf({ content }: BinaryView): ControlGroup {
  return isBytes(content) ? 'M' : content.url === LOST_URL ? 'E' : 'R';
}

export function versionOf(binary: BinaryView, id: string, created: Instant): Version {
  const { label, mimeType, formatUri, altIds, content } = binary;
  const checksum = isBytes(content) && content.sha1 ? ({ type: 'SHA-1', value: content.sha1 } as const) : undefined;
  return { id, label, created, mimeType, formatUri, altIds, checksum, content };
}

/** One sighting for each version. Where a snapshot of the binary itself holds a version, that is its place. */
function distinctSightings(history: readonly Sighting[], later: readonly Sighting[]): Sighting[] {
  const distinct = [...history];
  for (const sighting of later) {
    const last = distinct.at(-1);
    const redated = last && sighting.snapshot && !last.date && last.binary.versionDate !== sighting.binary.versionDate;
    if (!last || redated || !holdsSame(last.binary, sighting.binary)) distinct.push(sighting);
    else distinct[distinct.length - 1] = { ...last, snapshot: sighting.snapshot ?? last.snapshot };
  }
  return distinct;
}

export function migratedDatastream(
  live: BinaryView,
  history: readonly Sighting[],
  snapshots: readonly Sighting[],
): Datastream {
  // A datastream has one control group, so what it was before it changed kind is left out.
  const alike = ({ binary }: Sighting): boolean => isBytes(binary.content) === isBytes(live.content);
  const sightings = distinctSightings(history.filter(alike), [...snapshots.filter(alike), { binary: live }]);
  let previous = Number.NEGATIVE_INFINITY;
  const versions = sightings.map(({ binary, snapshot, date }, index): Version => {
    const isCurrent = index === sightings.length - 1;
    // A native client that replaces the bytes may leave the old date standing.
    const dates = [date, binary.versionDate, binary.changed.date, previous + 1];
    previous = dates.find((candidate) => candidate !== undefined && candidate > previous) as Instant;
    const described = isCurrent ? live : { ...binary, label: binary.label || live.label };
    // The current version gets a snapshot of its own when it is replaced, so one of the whole object is not noted.
    const noted = isCurrent && snapshot && !isWithin(snapshot, live.name) ? undefined : snapshot;
    return { ...versionOf(described, `${live.id}.${index}`, previous), snapshot: noted };
  });
  return {
    id: live.id,
    controlGroup: controlGroupOf(live),
    state: live.state ?? 'A',
    versionable: true,
    versions,
    binary: live.name,
  };
}

export function metadataDocument(pid: string, id: MetadataId, triples: readonly Triple[], label: string): string {
  if (id !== 'DC') return writeRdfXml(triples);
  const fields = triples.map(dcField);
  // A record that was migrated names its PID. Without one, the label is the title, as it is at ingest.
  const titled = !label || fields.some(({ name, value }) => name === 'title' || value === pid);
  return writeDublinCore(pid, titled ? fields : [{ name: 'title', value: label }, ...fields]);
}

/** DC or RELS from triples alone. */
export function rebuiltDatastream(
  pid: string,
  id: MetadataId,
  view: View,
  history: readonly TripleSet[],
): Datastream | undefined {
  const triples = triplesIn(pid, id, view);
  const last = history.at(-1);
  const date = last ? Math.max(view.changed.date, last.date + 1) : view.createdDate;
  const sets = last && sameTriples(last.triples, triples) ? history : [...history, { triples, date }];
  if (id !== 'DC' && sets.every((set) => set.triples.length === 0)) return undefined;
  const each = sets.map((set) => generatedDatastream(id, metadataDocument(pid, id, set.triples, view.label), set.date));
  const versions = each.flatMap(({ versions }, index) =>
    versions.map((first) => (index ? { ...first, id: `${id}.${index}` } : first)),
  );
  return { ...(each[0] as Datastream), versionable: true, versions };
}

export function migratedObject({
  pid,
  view,
  objectSnapshots,
  binarySnapshots,
  auditTrail,
}: MigratedSources): DigitalObject {
  const history = historyOf(pid, objectSnapshots, auditTrail, view.createdDate);
  const stored = view.binaries.map((binary) =>
    migratedDatastream(binary, history.binaries.get(binary.name) ?? [], binarySnapshots.get(binary.name) ?? []),
  );
  const rebuilt = METADATA_IDS.filter((id) => !stored.some((datastream) => datastream.id === id)).flatMap(
    (id) => rebuiltDatastream(pid, id, view, history.metadata[id]) ?? [],
  );
  const { label, state = 'A', ownerId, createdDate } = view;
  const object = {
    pid,
    state,
    label,
    ownerId,
    createdDate,
    extProperties: [],
    datastreams: [...rebuilt, ...stored],
    auditTrail,
  };
  const migrated = objectSnapshots.at(-1)?.view ?? view;
  const changedSince = migrated.label !== label || migrated.state !== view.state || migrated.ownerId !== ownerId;
  const declared = (changedSince ? undefined : view.lastModifiedDate) ?? view.changed.date;
  const lastModifiedDate = Math.max(declared, changeDates(object).at(-1) ?? declared);
  return withEvents({ ...object, lastModifiedDate }, view.events);
}
