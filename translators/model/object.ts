import type { Checksum } from './checksum.ts';
import { type Bytes, type Content, isBytes } from './content.ts';
import type { Instant } from './dates.ts';
import { derived } from './derived.ts';
import { nextId } from './identifiers.ts';

export const STATE_NAMES = { A: 'Active', I: 'Inactive', D: 'Deleted' } as const;
export type State = keyof typeof STATE_NAMES;

/** Inline XML, managed, external or redirect. */
export type ControlGroup = 'X' | 'M' | 'E' | 'R';

export const MAX_LABEL_LENGTH = 255;

export interface DigitalObject {
  readonly pid: string;
  readonly state: State;
  readonly label: string;
  readonly ownerId: string;
  readonly createdDate: Instant;
  readonly lastModifiedDate: Instant;
  readonly extProperties: readonly { readonly name: string; readonly value: string }[];
  /** Never holds AUDIT, which exists only in FOXML. */
  readonly datastreams: readonly Datastream[];
  readonly auditTrail: readonly AuditRecord[];
}

export interface Datastream {
  readonly id: string;
  readonly controlGroup: ControlGroup;
  readonly state: State;
  readonly versionable: boolean;
  /** In stored order, which need not be the order of their dates. Never empty. */
  readonly versions: readonly Version[];
  /** Its resource in the store, relative to the object's container. Only the store sets this. */
  readonly binary?: string;
}

export interface Version {
  readonly id: string;
  readonly label: string;
  readonly created: Instant;
  readonly mimeType: string;
  readonly formatUri: string;
  readonly altIds: readonly string[];
  readonly checksum?: Checksum;
  readonly content: Content;
  /** The version in the store that keeps it, relative to the object's container. Only the store sets this. */
  readonly snapshot?: string;
}

export interface AuditRecord {
  readonly id: string;
  readonly processType: string;
  readonly action: string;
  readonly componentId: string;
  readonly responsibility: string;
  readonly date: Instant;
  readonly justification: string;
}

/** A datastream together with one of its versions, which is what Fedora 3's calls mean by a datastream. */
export interface DatastreamVersion {
  readonly datastream: Datastream;
  readonly version: Version;
}

export const isState = (text: string | undefined): text is State => text === 'A' || text === 'I' || text === 'D';
export const isControlGroup = (text: string): text is ControlGroup => /^[XMER]$/.test(text);
export const isReference = (group: ControlGroup): boolean => group === 'E' || group === 'R';

/** Reads a state given as a letter, a word or a URI, in any case. */
export function parseState(text: string): State | undefined {
  const [, letter] = /(?:^|[#/])(?=(.))(?:a|active|i|inactive|d|deleted)$/i.exec(text.trim()) ?? [];
  const state = letter?.toUpperCase();
  return isState(state) ? state : undefined;
}

/** Up to this many, a search costs less than an index. */
const FEW = 32;
const byId = derived((all: readonly Datastream[]) => new Map(all.toReversed().map((each) => [each.id, each])));

export function findDatastream({ datastreams }: DigitalObject, id: string): Datastream | undefined {
  return datastreams.length > FEW ? byId(datastreams).get(id) : datastreams.find((each) => each.id === id);
}

/** The version in force at that date. Of versions that share a date, Fedora 3 takes the first. */
export function versionAt(datastream: Datastream, asOf: Instant = Number.POSITIVE_INFINITY): Version | undefined {
  let best: Version | undefined;
  for (const version of datastream.versions) {
    if (version.created <= asOf && (!best || version.created > best.created)) best = version;
  }
  return best;
}

export function currentVersion(datastream: Datastream): Version {
  const version = versionAt(datastream);
  if (!version) throw new Error(`Datastream ${datastream.id} has no version`);
  return version;
}

export function findVersion(object: DigitalObject, id: string, asOf?: Instant): DatastreamVersion | undefined {
  const datastream = findDatastream(object, id);
  const version = datastream && versionAt(datastream, asOf);
  return datastream && version && { datastream, version };
}

/** Ids come back after a purge, so it takes the date as well to name a version. */
export const isSameVersion = (a: Version, b: Version): boolean => a.id === b.id && a.created === b.created;

/** Equal for the same version. */
export const versionKey = ({ id, created }: Version): string => `${created} ${id}`;

export function newestFirst(datastream: Datastream): Version[] {
  return datastream.versions.toSorted((a, b) => b.created - a.created);
}

export const nextVersionId = (datastream: Datastream): string => nextId(`${datastream.id}.`, datastream.versions);

/** The distinct dates of all versions, oldest first. */
export function changeDates(object: Pick<DigitalObject, 'datastreams'>): Instant[] {
  const dates = object.datastreams.flatMap(({ versions }) => versions.map(({ created }) => created));
  return [...new Set(dates)].sort((a, b) => a - b);
}

/** An unversioned datastream gives up its current version for the new one. */
export function withVersion(datastream: Datastream, version: Version): Datastream {
  const replaced = datastream.versionable ? undefined : currentVersion(datastream);
  return { ...datastream, versions: [...datastream.versions.filter((other) => other !== replaced), version] };
}

/** Adds or replaces the datastream, or removes it once it has no version left. */
export function withDatastream(object: DigitalObject, datastream: Datastream): DigitalObject {
  const all = findDatastream(object, datastream.id)
    ? object.datastreams.map((other) => (other.id === datastream.id ? datastream : other))
    : [...object.datastreams, datastream];
  return { ...object, datastreams: all.filter(({ versions }) => versions.length > 0) };
}

export function withAuditRecords(object: DigitalObject, records: readonly Omit<AuditRecord, 'id'>[]): DigitalObject {
  const first = Number(nextId('AUDREC', object.auditTrail).slice('AUDREC'.length));
  const added = records.map((record, index) => ({ id: `AUDREC${first + index}`, ...record }));
  return { ...object, auditTrail: object.auditTrail.concat(added) };
}

export const withAuditRecord = (object: DigitalObject, record: Omit<AuditRecord, 'id'>): DigitalObject =>
  withAuditRecords(object, [record]);

/** Gives each version of stored bytes other content. */
export async function withContents(
  object: DigitalObject,
  contentOf: (entry: DatastreamVersion, old: Bytes) => Promise<Bytes> | Bytes,
): Promise<DigitalObject> {
  const datastreams: Datastream[] = [];
  for (const datastream of object.datastreams) {
    const versions: Version[] = [];
    for (const version of datastream.versions) {
      const { content } = version;
      versions.push(
        isBytes(content) ? { ...version, content: await contentOf({ datastream, version }, content) } : version,
      );
    }
    datastreams.push({ ...datastream, versions });
  }
  return { ...object, datastreams };
}

/** Something that an object had in Fedora 3, and that a migration by another tool did not keep. */
export interface Loss {
  readonly datastream?: string;
  readonly text: string;
}
