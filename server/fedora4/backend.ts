// Joins the parts that work on Fedora 4, and keeps their background work going.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { type Statement, statementsOf } from '../../translators/fedora4/graph.ts';
import { layoutsBelow, type SiteLayout } from '../../translators/fedora4/layouts/index.ts';
import { encodePath } from '../../translators/fedora4/rdf.ts';
import { FedoraError, messageOf } from '../../translators/model/errors.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { Fedora4Client, PREFER, WrongRepository } from './client.ts';
import { Connection, type ConnectionOptions } from './connection.ts';
import { Contents } from './contents.ts';
import { Crawler } from './crawler.ts';
import { CutoverMarks } from './cutover-marks.ts';
import { Follower } from './follower.ts';
import { Freshness } from './freshness.ts';
import { Links } from './links.ts';
import { ObjectReader } from './object-reader.ts';
import { ObjectStore } from './object-store.ts';
import { ObjectWriter } from './object-writer.ts';
import { PidCounters } from './pid-counters.ts';
import { Salvage } from './salvage.ts';
import { StepRunner } from './steps.ts';
import { Subscription } from './subscription.ts';
import { Visitor } from './visitor.ts';

export interface BackendOptions extends ConnectionOptions {
  readonly catalog: Catalog;
  readonly layouts: readonly SiteLayout[];
  readonly maxAgeSeconds: number;
  readonly sweepHours: number;
  readonly snapshotEachWrite: boolean;
  readonly readOnly: boolean;
  /** The broker's URL, and the name to subscribe under if the catalog has none yet. */
  readonly events?: { readonly url: string; readonly name: string };
  readonly log: Logger;
}

export interface Resource {
  readonly url: string;
  readonly statements: readonly Statement[];
}

interface Parts {
  readonly client: Fedora4Client;
  readonly store: ObjectStore;
  readonly crawler: Crawler;
  readonly follower: Follower;
  readonly marks: CutoverMarks;
  readonly subscription?: Subscription;
}

const RETRY_MS = 2000;
const POLL_MS = 200;
const START_PATIENCE_MS = 15_000;

export class Backend {
  readonly #options: BackendOptions;
  readonly #connection: Connection;
  readonly #freshness: Freshness;
  readonly #stopping = new AbortController();
  #parts: Parts | undefined;
  #background: Promise<unknown> = Promise.resolve();

  constructor(options: BackendOptions) {
    this.#options = options;
    this.#connection = new Connection(options);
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
    const { subscription, follower } = this.#parts ?? {};
    return {
      problem: subscription ? subscription.problem : 'it waits for Fedora 4',
      lagMs: follower?.lagMs ?? 0,
      isLive: subscription?.informedSince() !== undefined,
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
    return (
      this.#parts !== undefined &&
      this.#parts.subscription?.hasCaughtUp() !== false &&
      this.#options.catalog.isComplete()
    );
  }

  /** Throws if the URL or login is wrong. If Fedora 4 is only down or slow, it is waited for in the background. */
  async start(): Promise<void> {
    // Recovery comes before the first request, so that searches agree with what a crash has left.
    const first = this.#connectAndRecover().catch((error) => {
      if (error instanceof WrongRepository) throw error;
    });
    await Promise.race([first, sleep(START_PATIENCE_MS, undefined, { ref: false })]);
    this.#background = Promise.all([
      first.catch(() => {}).then(() => this.#repeat(RETRY_MS, () => this.#connectAndRecover())),
      this.#repeat(POLL_MS, async () => {
        // What changes during a crawl must be heard of, so the subscription comes first.
        if (this.#parts?.subscription?.hasCaughtUp() !== false)
          await this.#parts?.crawler.crawlIfDue(this.#stopping.signal);
      }),
    ]);
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#background;
    await this.#parts?.subscription?.stop();
    await this.#parts?.follower.settled();
    await this.#parts?.store.idle();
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

  async #repeat(pauseMs: number, task: () => Promise<void>): Promise<void> {
    const { signal } = this.#stopping;
    while (!signal.aborted) {
      let pause = pauseMs;
      await task().catch((error) => {
        this.#options.log.warn(`${messageOf(error)}. Trying again`);
        pause = RETRY_MS;
      });
      await sleep(pause, undefined, { signal }).catch(() => {});
    }
  }

  async #connect(): Promise<void> {
    const { catalog, sweepHours, snapshotEachWrite, readOnly, log } = this.#options;
    const client = await Fedora4Client.connect(this.#connection);
    const layouts = layoutsBelow(client.root, this.#options.layouts);
    const [contents, steps, links] = [
      new Contents(client),
      new StepRunner(client),
      new Links(client, catalog, layouts),
    ];
    const reader = new ObjectReader(client, contents, links, layouts);
    const store: ObjectStore = new ObjectStore({
      client,
      catalog,
      contents,
      reader,
      writer: new ObjectWriter({ client, steps, contents, catalog, snapshotEachWrite, log }),
      counters: new PidCounters(client, steps, catalog),
      salvage: new Salvage(client, layouts),
      freshness: this.#freshness,
      pendingChanges: () => follower.settled(),
      readOnly,
      log,
    });
    const visitor = new Visitor({ client, catalog, reader, store, log });
    const crawler = new Crawler({ root: client.root, catalog, visitor, sweepHours, log });
    const follower = new Follower({ client, catalog, links, visitor, signal: this.#stopping.signal });
    log.info({ fedora4: this.#connection.url.href }, 'Connected to Fedora 4');
    this.#parts = {
      client,
      store,
      crawler,
      follower,
      marks: new CutoverMarks(client, steps),
      subscription: await this.#subscribe(client.base, follower, crawler),
    };
  }

  /** Sweeps whenever there was a time for which no broker kept the events. */
  async #subscribe(base: string, follower: Follower, crawler: Crawler): Promise<Subscription | undefined> {
    const { catalog, events, log } = this.#options;
    const sweepIfBegun = async (): Promise<void> => {
      if ((await catalog.isComplete()) || (await catalog.waiting(1)).length > 0) crawler.sweepSoon();
    };
    if (!events) return void (await sweepIfBegun());
    let known = await catalog.subscriptionName();
    const name = known ?? events.name;
    const onSubscribed = (): void => {
      if (known) return;
      known = name;
      sweepIfBegun()
        .then(() => catalog.saveSubscriptionName(name))
        .catch((error) => log.warn(messageOf(error)));
    };
    const subscription = new Subscription({ url: events.url, name, base, follower, onSubscribed, log });
    this.#freshness.informedSince = () => subscription.informedSince();
    return subscription;
  }
}
