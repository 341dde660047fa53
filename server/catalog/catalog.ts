// The catalog is an index of the store and nothing more: delete it, and a crawl makes it again.

import type { Dependencies } from '../../translators/ldp/reading/dependencies.ts';
import type { Locks } from '../common/lock.ts';
import type { CrawlQueue } from './crawl-queue.ts';
import type { Intents } from './intents.ts';
import type { Originals } from './originals.ts';
import type { Outbox } from './outbox.ts';
import type { ObjectRecord } from './record.ts';

/** Raise this when a table or the shape of a record changes. The catalog is then rebuilt from the store. */
export const SCHEMA_VERSION = 6;

/** What lies at one path. Only an object or a damaged one holds its PID; the others just remember it. */
export interface Entry {
  readonly path: string;
  readonly pid?: string;
  readonly status: 'object' | 'damaged' | 'pending' | 'purged';
  /** When the store last said so. */
  readonly checkedAt: number;
  readonly record?: ObjectRecord;
  readonly reason?: string;
}

/** Small notes that are lost with the catalog. */
export interface CatalogSettings {
  get(name: string): Promise<string | undefined>;
  /** Saving nothing removes it. */
  save(name: string, value: string | undefined): Promise<void>;
}

/** Only the leader hears the store's events, and it tells the other proxies how well it is keeping up. */
export interface Peers {
  share(informedSince: () => number | undefined): void;
  /** Since when the leader has followed every change, if that was so a moment ago. */
  informedSince(): number | undefined;
}

export interface Changes {
  readonly position: number;
  /** Undefined if that was too long ago, or in another catalog. */
  readonly paths?: readonly string[];
}

export interface Catalog {
  readonly locks: Locks;
  /** Only if several proxies can share the catalog. */
  readonly peers?: Peers;
  /** Whether this is the one proxy that does the catalog's background work. It may change at any time. */
  isLeader(): boolean;

  /** Only if messages are sent. */
  readonly outbox?: Outbox;
  readonly originals: Originals;
  readonly intents: Intents;
  readonly crawl: CrawlQueue;
  readonly settings: CatalogSettings;

  /** Where several containers claim the PID, one with a manifest comes first, and then the lowest path. */
  entryOf(pid: string): Promise<Entry | undefined>;
  entryAt(path: string): Promise<Entry | undefined>;
  pidAt(path: string): Promise<string | undefined>;
  /** Every container that claims the PID, the one that is served first. */
  pathsOf(pid: string): Promise<string[]>;
  /** A page of the PIDs that the store holds, in order. */
  pids(after: string, limit: number): Promise<string[]>;
  /** The paths of the objects whose records rest on this resource. */
  dependentsOf(path: string, use: keyof Dependencies): Promise<string[]>;
  /** The paths of the entries below a container. */
  pathsBelow(path: string): Promise<string[]>;
  save(entry: Entry): Promise<void>;
  remove(path: string): Promise<void>;
  /** Makes the next reader ask the store. */
  expire(path: string): Promise<void>;
  /** The same for all that was checked after that time. It reads every entry. */
  expireAfter(time: number): Promise<void>;
  /** Only if several proxies can share the catalog: what any of them has changed since an earlier answer. */
  changesSince?(position: number | undefined): Promise<Changes>;

  /** The highest number among the namespace's PIDs that were ever saved or reserved. */
  highestSerial(namespace: string): Promise<number>;
  reserve(pid: string): Promise<void>;

  close(): Promise<void>;
}
