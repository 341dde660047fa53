// What the proxy needs of the place where objects are kept. test/stores/contract.test.ts holds every store to it.
//
// Every store owes these things:
// - It holds everything. A reading gives the whole object with no help from the catalog.
// - A write is all or nothing, and returns only once the store has it. One that fails harms no other object.
// - Only absence is reported as absence. Any other failure is a StoreError.
// - Content streams, and bytes that are not the ones asked for are never given out.

import type { ResourceEvent } from '../../translators/ldp/events.ts';
import type { Statement } from '../../translators/ldp/graph.ts';
import type { DatastreamVersion, DigitalObject } from '../../translators/model/object.ts';
import type { ObjectRecord } from '../catalog/record.ts';
import type { Body, ByteRange } from '../content/bytes.ts';
export interface Store {
  /** The product, as messages name it: "Fedora 4". */
  readonly name: string;
  /** The path of the container that the proxy serves. */
  readonly root: string;
  readonly reader: StoreReader;
  readonly writer: StoreWriter;
  readonly counters: PidCounters;
  readonly marks: CutoverMarks;
  readonly events: StoreEvents;
  /** Throws unless the served container can be read. */
  check(): Promise<void>;
  /** Does the store's own upkeep. It is called often, and never in a read-only proxy. */
  maintain(): Promise<void>;
  close(): Promise<void>;
}

/** What a reading or a glance tells about the rest of the store. */
export interface Surroundings {
  /** The containers within it that may be objects of their own. */
  readonly nested?: readonly string[];
  /** The access lists that it names, each as the key under which the catalog knows what rests on it. */
  readonly accessLists?: readonly string[];
}

export interface ObjectReading extends Surroundings {
  readonly status: 'object';
  readonly pid: string;
  readonly record: ObjectRecord;
  /** The record shows changes by native clients that the manifest does not have yet. */
  readonly hasNativeChanges?: boolean;
  /** A write was cut short long ago, and its intent may have been lost with a catalog. */
  readonly isAbandoned?: boolean;
}

/** What lies at a path. `pending` is an ingest that has not ended, and `purged` a container that a purge emptied. */
export type Reading =
  | ObjectReading
  | ({ readonly status: 'absent' | 'other'; readonly pid?: undefined } & Surroundings)
  | ({ readonly status: 'pending' | 'purged'; readonly pid: string; readonly isAbandoned?: boolean } & Surroundings)
  | ({ readonly status: 'damaged'; readonly pid?: string; readonly reason: string } & Surroundings);

export interface Glance extends Surroundings {
  readonly kind: 'absent' | 'binary' | 'container' | 'object';
}

/** A resource as a native application sees it. */
export interface Resource {
  readonly url: string;
  readonly statements: readonly Statement[];
}

/** Nothing here writes. */
export interface StoreReader {
  /** Where an object can be found without a crawl. A new one goes to the first. */
  placesOf(pid: string): readonly [string, ...string[]];
  /** `known` is the last record from that path. What has not changed is taken from it, unless `afresh` is set. */
  read(path: string, known?: ObjectRecord, options?: { afresh?: boolean }): Promise<Reading>;
  /** Whether `readChanged` is likely to cost less than `read`. */
  mayReadInPart(record: ObjectRecord): boolean;
  /**
   * A reading that is good for writing this edit alone, made without what the edit leaves as it is. Nothing if the
   * store differs from the record in what was read.
   */
  readChanged(record: ObjectRecord, edited: DigitalObject): Promise<ObjectReading | undefined>;
  /** A cheap look, for a path that may be a container of a million. */
  glance(path: string): Promise<Glance>;
  /** What a container holds that may be or hold objects, in batches. */
  children(path: string): AsyncIterable<string[]>;
  /** Throws UnexpectedContent if the version is not where the record says. */
  openVersion(path: string, entry: DatastreamVersion, range?: ByteRange): Promise<Body>;
  /** For a fixity check: the bytes as they are held this moment, past every cache and even if they have rotted. */
  rereadVersion(path: string, entry: DatastreamVersion): Promise<Body>;
  /** The PID of a container that cannot be read, where something else tells it. */
  salvagePid(path: string): Promise<string | undefined>;
  /** For a damaged object: a record that is good for reading this one datastream's content. */
  salvageRecord(path: string, pid: string, id: string): Promise<ObjectRecord | undefined>;
  resourceAt(path: string): Promise<Resource | undefined>;
}

export interface Written {
  readonly record: ObjectRecord;
  /** Deletes what the write has purged and could only hide. If this fails, `tidy` does it later. */
  finish(): Promise<void>;
}

/**
 * The caller holds the path's lock and has opened its intent, in which a store names each transaction. A reading that
 * is passed in comes from the same store, under that lock.
 */
export interface StoreWriter {
  /** Whether nothing at all is there, which spares an ingest its reading. */
  isVacant(path: string): Promise<boolean>;
  /** `there` is what an earlier object left, unless the path is vacant. */
  create(path: string, object: DigitalObject, there?: Reading): Promise<Written>;
  update(reading: ObjectReading, object: DigitalObject): Promise<Written>;
  /** Removes the object's bytes. Says whether an emptied container stays. */
  purge(reading: ObjectReading): Promise<boolean>;
  /** Removes the bytes of purged versions and datastreams, in a store whose own history keeps them. */
  eraseHistory?(reading: ObjectReading): Promise<void>;
  /** Ends the transaction of an interrupted write. Until then its commit may be on its way, and no reading is final. */
  fence(path: string): Promise<void>;
  /** Clears away what an interrupted write has left, and says whether there was anything. It is safe to repeat. */
  tidy(path: string, reading: Reading): Promise<boolean>;
}

/** A PID is never minted twice: neither one that was handed out, nor that of an object since purged. */
export interface PidCounters {
  mint(namespace: string, count: number): Promise<string[]>;
  /** No PID up to this one is minted from now on. */
  retire(pid: string): Promise<void>;
}

/**
 * - `fedora3`: any copy in the store is unchecked or out of date.
 * - `moved`: Fedora 3's original is as the move left it, and is never served.
 * - `purged`: the object was purged in the store, and its original must not come back.
 * - `reused`: after such a purge, the PID was given to another object.
 * - `returning`: Fedora 3's original is being replaced, and may be absent.
 */
export const MARKS = ['fedora3', 'moved', 'purged', 'reused', 'returning'] as const;
export type Mark = (typeof MARKS)[number];

/** Which server an object belongs to, where that cannot be told from its being in the store or not. */
export interface CutoverMarks {
  /** Whether any mark was ever set. */
  exist(): Promise<boolean>;
  get(pid: string): Promise<Mark | undefined>;
  /** The versions, as DSID/VERSION, whose damage in Fedora 3 the operator has accepted. */
  accepted(pid: string): Promise<readonly string[]>;
  set(pid: string, mark: Mark, accepted?: readonly string[]): Promise<void>;
  /** Fedora 3 may be started again long after a cutover, and must not then bring back what was purged meanwhile. */
  notePurge(pid: string, path: string): Promise<void>;
}

/** What it takes to follow the changes that the store announces through its broker. */
export interface StoreEvents {
  /** Undefined for a message that names no resource. */
  read(headers: Readonly<Record<string, string>>, body: string): ResourceEvent | undefined;
  /** Whether it tells of a write by a proxy of this catalog. */
  isOwn(event: ResourceEvent): boolean;
  /** Drops what is remembered of the resource, and says whether an object may rest on it. */
  note(event: ResourceEvent): boolean;
  /** The access lists that a resource names, as in `Surroundings`. */
  accessListsAt(path: string): Promise<readonly string[]>;
  /** Changes nothing that matters, and has the store tell of it. With a name, an event's path ends in that. */
  cause(name?: string): Promise<void>;
}
