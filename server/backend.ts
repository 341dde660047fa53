// Joins the parts that work on Fedora 4, and keeps their background work going.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { type Statement, statementsOf } from '../translators/ldp/graph.ts';
import { layoutsBelow, type SiteLayout } from '../translators/ldp/layouts/index.ts';
import { encodePath } from '../translators/ldp/rdf.ts';
import { FedoraError } from '../translators/model/errors.ts';
import type { Catalog } from './catalog/catalog.ts';
import { repeat } from './common/repeat.ts';
import { Crawler } from './indexing/crawler.ts';
import { Leader } from './indexing/leader.ts';
import { PathIndexer } from './indexing/path-indexer.ts';
import { Freshness } from './objects/freshness.ts';
import { ObjectStore } from './objects/stored-objects.ts';
import { atOnce, oneByOne } from './stores/fedora4/commit-queue.ts';
import { ObjectWriter } from './stores/fedora4/object-writer.ts';
import { Fedora4Transactions } from './stores/fedora4/transactions.ts';
import { UnconfirmedUploads } from './stores/fedora4/unconfirmed-uploads.ts';
import { LdpClient, PREFER, WrongRepository } from './stores/ldp/client.ts';
import { Connection, type ConnectionOptions } from './stores/ldp/connection.ts';
import { Contents } from './stores/ldp/contents.ts';
import { CutoverMarks } from './stores/ldp/cutover-marks.ts';
import { Links } from './stores/ldp/links.ts';
import { ObjectReader } from './stores/ldp/object-reader.ts';
import { PidCounters } from './stores/ldp/pid-counters.ts';
import { Salvage } from './stores/ldp/salvage.ts';

export interface BackendOptions extends ConnectionOptions {
  readonly catalog: Catalog;
  readonly layouts: readonly SiteLayout[];
  readonly maxAgeSeconds: number;
  readonly sweepHours: number;
  readonly snapshotEachWrite: boolean;
  readonly parallelCommits: boolean;
  readonly readOnly: boolean;
  /** Keeps each upload until Fedora 4 has committed it. */
  readonly unconfirmedFolder: string;
  /** The broker's URL, and the name to subscribe under if the catalog has none yet. */
  readonly events?: { readonly url: string; readonly name: string };
  readonly log: Logger;
}

export interface Resource {
  readonly url: string;
  readonly statements: readonly Statement[];
}

interface Parts {
  readonly client: LdpClient;
  readonly steps: Fedora4Transactions;
  readonly store: ObjectStore;
  readonly crawler: Crawler;
  readonly leader: Leader;
  readonly marks: CutoverMarks;
}

const RETRY_MS = 2000;
const POLL_MS = 200;
const GLANCE_SECONDS = 5;
const START_PATIENCE_MS = 15_000;

/** Throws if Fedora 4 answers and the URL or login is wrong. */
export async function refuseWrongRepository(options: ConnectionOptions): Promise<void> {
  const connection = new Connection({ ...options, timeoutSeconds: Math.min(options.timeoutSeconds, GLANCE_SECONDS) });
  await LdpClient.connect(connection)
    .catch((error) => (error instanceof WrongRepository ? Promise.reject(error) : undefined))
    .finally(() => connection.close());
}

export class Backend {
  readonly #options: BackendOptions;
  readonly #connection: Connection;
  readonly #freshness: Freshness;
  readonly #stopping = new AbortController();
  readonly #uploads: UnconfirmedUploads;
  #parts: Parts | undefined;
  #background: Promise<unknown> = Promise.resolve();

  constructor(options: BackendOptions) {
    this.#options = options;
    this.#connection = new Connection(options);
    this.#uploads = new UnconfirmedUploads(options.unconfirmedFolder);
    this.#freshness = new Freshness(options.maxAgeSeconds);
  }

  get store(): ObjectStore {
    return this.#connected().store;
  }

  get marks(): CutoverMarks {
    return this.#connected().marks;
  }

  get crawler(): Crawler {
    return this.#connected().crawler;
  }

  /** Undefined if no broker is named. */
  get events(): { problem?: string; lagMs: number; isLive: boolean } | undefined {
    if (!this.#options.events) return undefined;
    const leader = this.#parts?.leader;
    return {
      problem: leader ? leader.problem : 'it waits for Fedora 4',
      lagMs: leader?.follower?.lagMs ?? 0,
      isLive: leader?.informedSince() !== undefined,
    };
  }

  /** The container that holds the PID, as a native application sees it. */
  async resourceOf(pid: string): Promise<Resource | undefined> {
    const { client } = this.#connected();
    const path = (await this.#options.catalog.entryOf(pid))?.path;
    const graph = path === undefined ? undefined : await client.describe(path, PREFER.whole);
    return path === undefined || !graph
      ? undefined
      : { url: client.base + encodePath(path), statements: statementsOf(graph, path) };
  }

  /** Throws if Fedora 4 does not answer. */
  ping(): Promise<void> {
    return this.#connected().client.check();
  }

  async isReady(): Promise<boolean> {
    return this.#parts?.leader.hasCaughtUp() === true && this.#options.catalog.crawl.isComplete();
  }

  /** Throws if the URL or login is wrong. If Fedora 4 is only down or slow, it is waited for in the background. */
  async start(): Promise<void> {
    // Recovery comes before the first request, so that searches agree with what a crash has left.
    const first = this.#connectAndRecover().catch((error) => {
      if (error instanceof WrongRepository) throw error;
    });
    await Promise.race([first, sleep(START_PATIENCE_MS, undefined, { ref: false })]);
    const [{ signal }, { log }] = [this.#stopping, this.#options];
    if (this.#options.readOnly && this.#uploads.waiting > 0)
      log.error('A write was cut short, and Fedora 4 may delete content for it. Start once without --read-only');
    this.#background = Promise.all([
      first.catch(() => {}).then(() => repeat(RETRY_MS, signal, log, () => this.#connectAndRecover())),
      repeat(POLL_MS, signal, log, async () => this.#options.readOnly || this.#parts?.steps.resendUnconfirmed()),
      repeat(POLL_MS, signal, log, async () => this.#parts?.leader.lead(signal)),
    ]);
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#background;
    await this.#parts?.store.idle();
    if (!this.#options.readOnly) await this.#parts?.steps.resendUnconfirmed().catch(() => {});
    if (this.#uploads.waiting > 0)
      this.#options.log.warn('A write has failed. Keep the data folder, so that the next start can tidy up after it');
    await this.#connection.close();
  }

  #connected(): Parts {
    if (!this.#parts) throw new FedoraError('unavailable', 'Fedora 4 has not answered since the proxy started');
    return this.#parts;
  }

  async #connectAndRecover(): Promise<void> {
    if (!this.#parts) await this.#connect();
    // What an interrupted write left is hidden, and can wait.
    if (!this.#options.readOnly) await this.store.recover();
  }

  async #connect(): Promise<void> {
    const { catalog, sweepHours, snapshotEachWrite, parallelCommits, readOnly, log } = this.#options;
    const client = await LdpClient.connect(this.#connection);
    const layouts = layoutsBelow(client.root, this.#options.layouts);
    const [contents, steps, links] = [
      new Contents(client),
      new Fedora4Transactions(client, catalog.locks, parallelCommits ? atOnce : oneByOne(), this.#uploads),
      new Links(client, catalog, layouts),
    ];
    const reader = new ObjectReader(client, contents, links, layouts);
    const marks = new CutoverMarks(client, steps, catalog);
    const store: ObjectStore = new ObjectStore({
      client,
      catalog,
      contents,
      reader,
      writer: new ObjectWriter({ client, transactions: steps, contents, catalog, snapshotEachWrite, log }),
      counters: new PidCounters(client, steps, catalog),
      marks,
      salvage: new Salvage(client, layouts),
      freshness: this.#freshness,
      pendingChanges: async () => leader.follower?.settled(),
      readOnly,
      log,
    });
    const indexer = new PathIndexer({ client, catalog, reader, store, log });
    const crawler = new Crawler({ root: client.root, catalog, indexer, sweepHours, log });
    const causeEvent = readOnly ? undefined : () => steps.causeEvent();
    const leader = new Leader({ ...this.#options, client, links, indexer, crawler, causeEvent });
    this.#freshness.informedSince = () => leader.informedSince();
    log.info({ fedora4: this.#connection.url.href }, 'Connected to Fedora 4');
    this.#parts = { client, steps, store, crawler, leader, marks };
  }
}
