// The catalog is an index of Fedora 4 and nothing more: delete it, and a crawl makes it again.

import type { Message } from '../../translators/fedora3/messages/atom-entry.ts';
import type { Metadata, MetadataId } from '../../translators/fedora3/metadata.ts';
import type { Restriction } from '../../translators/ldp/mapping/restrictions.ts';
import type { Uses } from '../../translators/ldp/reading/dependencies.ts';
import type { DigitalObject } from '../../translators/model/object.ts';
import type { StoredPolicy } from '../../translators/xacml/object-policies.ts';
import type { Locks } from '../common/lock.ts';
import type { Originals } from './originals.ts';

/** Raise this when a table or the shape of a record changes. The catalog is then rebuilt from Fedora 4. */
export const SCHEMA_VERSION = 6;

/** Why a datastream that the proxy must understand cannot be read. */
export type Problems = Partial<Record<MetadataId | 'AUDIT' | 'POLICY', string>>;

/** All that is needed to answer for an object, but for its bytes. */
export interface ObjectRecord {
  readonly path: string;
  readonly object: DigitalObject;
  readonly metadata: Metadata;
  readonly problems: Problems;
  /** Of the triples that a migrated object was built from. An object with a manifest has none. */
  readonly fingerprint?: string;
  readonly uses?: Uses;
  /** Kept here so that a decision needs no request to Fedora 4. */
  readonly policy?: StoredPolicy;
  readonly restrictions?: readonly Restriction[];
}

/** What lies at one path. Only an object or a damaged one holds its PID; the others just remember it. */
export interface Entry {
  readonly path: string;
  readonly pid?: string;
  readonly status: 'object' | 'damaged' | 'pending' | 'purged';
  /** When Fedora 4 last said so. */
  readonly checkedAt: number;
  readonly record?: ObjectRecord;
  readonly reason?: string;
}

export interface CrawlProgress {
  readonly objects: number;
  readonly visited: number;
  readonly waiting: number;
}

/** That an object may have changed. What has become of it is looked up when the notice is sent. */
export interface Notice {
  readonly id: string;
  readonly date: number;
  readonly pid: string;
  readonly isNew: boolean;
}

export type Letter = Message | Notice;

/** What waits for the broker. It is the one part that a rebuild keeps. */
export interface Outbox {
  readonly openedAt: number;
  /** Keeps a letter back until it is replaced, or until the outbox is next opened. */
  hold(letter: Letter): Promise<number>;
  /** Adds letters at the end, and drops the held one in the same step. */
  post(letters: readonly Letter[], held?: number): Promise<void>;
  oldest(limit: number): Promise<Map<number, Letter>>;
  remove(ids: readonly number[]): Promise<void>;
}

/** Only the leader hears Fedora 4's events, and it tells the other proxies how well it is keeping up. */
export interface Peers {
  share(informedSince: () => number | undefined): void;
  /** Since when the leader has followed every change, if that was so a moment ago. */
  informedSince(): number | undefined;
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

  /** Where several containers claim the PID, one with a manifest comes first, and then the lowest path. */
  entryOf(pid: string): Promise<Entry | undefined>;
  entryAt(path: string): Promise<Entry | undefined>;
  pidAt(path: string): Promise<string | undefined>;
  /** Every container that claims the PID, the one that is served first. */
  pathsOf(pid: string): Promise<string[]>;
  /** A page of the PIDs that Fedora 4 holds, in order. */
  pids(after: string, limit: number): Promise<string[]>;
  /** The paths of the objects whose records rest on this resource. */
  usersOf(path: string, use: keyof Uses): Promise<string[]>;
  /** The paths of the entries below a container. */
  pathsBelow(path: string): Promise<string[]>;
  save(entry: Entry): Promise<void>;
  remove(path: string): Promise<void>;
  /** Makes the next reader ask Fedora 4. */
  expire(path: string): Promise<void>;

  /** The highest number among the namespace's PIDs that were ever saved or reserved. */
  highestSerial(namespace: string): Promise<number>;
  reserve(pid: string): Promise<void>;

  /** An intent must outlive a crash. The entries that have one count as expired when the catalog is next opened. */
  openIntent(path: string, transaction?: string): Promise<void>;
  /** The transaction in Fedora 4 that was last named for the open intent. */
  transactionOf(path: string): Promise<string | undefined>;
  closeIntent(path: string): Promise<void>;
  openIntents(): Promise<string[]>;

  /** Drops what is left of an earlier crawl. */
  startCrawl(root: string): Promise<void>;
  /** A path is queued once in a crawl. */
  enqueue(paths: readonly string[]): Promise<void>;
  enqueueEntries(): Promise<void>;
  waiting(limit: number): Promise<string[]>;
  markVisited(path: string): Promise<void>;
  crawlProgress(): Promise<CrawlProgress>;
  finishCrawl(): Promise<void>;
  /** Whether a crawl has ever reached its end. */
  isComplete(): Promise<boolean>;
  /** When the last one did. */
  completedAt(): Promise<number | undefined>;

  /** Small notes that are lost with the catalog. Saving nothing removes one. */
  setting(name: string): Promise<string | undefined>;
  saveSetting(name: string, value: string | undefined): Promise<void>;

  close(): Promise<void>;
}
