// A store together with its catalog: waits for the store to answer, and keeps the background work going.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { FedoraError } from '../translators/model/errors.ts';
import type { Catalog } from './catalog/catalog.ts';
import { repeat } from './common/repeat.ts';
import type { ContentCache } from './content/content-cache.ts';
import { Crawler } from './indexing/crawler.ts';
import { type EventSettings, Leader } from './indexing/leader.ts';
import { PathIndexer } from './indexing/path-indexer.ts';
import { CacheKeeper } from './objects/cache-keeper.ts';
import { Freshness } from './objects/freshness.ts';
import { StoredObjects } from './objects/stored-objects.ts';
import { WrongRepository } from './stores/errors.ts';
import type { CutoverMarks, Resource, Store } from './stores/store.ts';

export interface BackendOptions {
  /** Throws WrongRepository if trying again will not help. */
  readonly openStore: () => Promise<Store>;
  readonly catalog: Catalog;
  /** The one that the store reads through. */
  readonly cache: ContentCache;
  readonly maxAgeSeconds: number;
  readonly sweepHours: number;
  readonly readOnly: boolean;
  readonly events?: EventSettings;
  readonly log: Logger;
}

interface Parts {
  readonly store: Store;
  readonly objects: StoredObjects;
  readonly crawler: Crawler;
  readonly leader: Leader;
}

const RETRY_MS = 2000;
const POLL_MS = 200;
const START_PATIENCE_MS = 15_000;

export class Backend {
  readonly #options: BackendOptions;
  readonly #freshness: Freshness;
  readonly #cache: CacheKeeper;
  readonly #stopping = new AbortController();
  #parts: Parts | undefined;
  #background: Promise<unknown> = Promise.resolve();

  constructor(options: BackendOptions) {
    this.#options = options;
    this.#freshness = new Freshness(options.maxAgeSeconds);
    this.#cache = new CacheKeeper(options.cache, options.catalog);
  }

  get objects(): StoredObjects {
    return this.#connected().objects;
  }

  /** The store's name, such as "Fedora 6", once it has answered. */
  get name(): string {
    return this.#parts?.store.name ?? 'the store';
  }

  get marks(): CutoverMarks {
    return this.#connected().store.marks;
  }

  get crawler(): Crawler {
    return this.#connected().crawler;
  }

  /** Undefined if no broker is named. */
  get events(): { problem?: string; lagMs: number; isLive: boolean } | undefined {
    if (!this.#options.events) return undefined;
    const leader = this.#parts?.leader;
    return {
      problem: leader ? leader.problem : 'it waits for the store',
      lagMs: leader?.follower?.lagMs ?? 0,
      isLive: leader?.informedSince() !== undefined,
    };
  }

  /** The container that holds the PID, as a native application sees it. */
  async resourceOf(pid: string): Promise<Resource | undefined> {
    const { reader } = this.#connected().store;
    const entry = await this.#options.catalog.entryOf(pid);
    return entry && reader.resourceAt(entry.path);
  }

  /** Throws if the store does not answer. */
  ping(): Promise<void> {
    return this.#connected().store.check();
  }

  async isReady(): Promise<boolean> {
    return this.#parts?.leader.hasCaughtUp() === true && this.#options.catalog.crawl.isComplete();
  }

  /** Throws if the URL or login is wrong. If the store is only down or slow, it is waited for in the background. */
  async start(): Promise<void> {
    await this.#cache.start();
    // Recovery comes before the first request, so that searches agree with what a crash has left.
    const first = this.#connectAndRecover().catch((error) => {
      if (error instanceof WrongRepository) throw error;
    });
    await Promise.race([first, sleep(START_PATIENCE_MS, undefined, { ref: false })]);
    const [{ signal }, { log }] = [this.#stopping, this.#options];
    this.#background = Promise.all([
      first.catch(() => {}).then(() => repeat(RETRY_MS, signal, log, () => this.#connectAndRecover())),
      repeat(POLL_MS, signal, log, async () => this.#options.readOnly || this.#parts?.store.maintain()),
      repeat(POLL_MS, signal, log, async () => this.#parts?.leader.lead(signal)),
      repeat(POLL_MS, signal, log, () => this.#cache.maintain()),
    ]);
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#background;
    await this.#parts?.objects.idle();
    if (this.#options.cache.isWaiting) await this.#cache.maintain();
    await this.#parts?.store.close();
  }

  #connected(): Parts {
    if (!this.#parts) throw new FedoraError('unavailable', 'The store has not answered since the proxy started');
    return this.#parts;
  }

  async #connectAndRecover(): Promise<void> {
    if (!this.#parts) await this.#connect();
    // What an interrupted write left is hidden, and can wait.
    if (!this.#options.readOnly) await this.objects.recover();
  }

  async #connect(): Promise<void> {
    const { openStore, catalog, sweepHours, readOnly, log } = this.#options;
    const store = await openStore();
    const pendingChanges = async (): Promise<void> => leader.follower?.settled();
    const [cache, freshness] = [this.#cache, this.#freshness];
    const objects = new StoredObjects({ store, catalog, freshness, cache, pendingChanges, readOnly, log });
    const indexer = new PathIndexer({ store, catalog, objects, log });
    const preload = (path: string, signal: AbortSignal): Promise<void> => cache.preload(path, store.reader, signal);
    const crawler = new Crawler({ root: store.root, catalog, indexer, preload, sweepHours, log });
    const leader: Leader = new Leader({ ...this.#options, store, indexer, crawler });
    this.#freshness.informedSince = () => leader.informedSince();
    this.#parts = { store, objects, crawler, leader };
  }
}
