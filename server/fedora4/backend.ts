// Joins the parts that work on Fedora 4, and keeps their background work going.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { LayoutsAt } from '../../translators/fedora4/layouts/index.ts';
import { FedoraError, messageOf } from '../../translators/model/errors.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { Fedora4Client, WrongRepository } from './client.ts';
import { Connection, type ConnectionOptions } from './connection.ts';
import { Contents } from './contents.ts';
import { Crawler } from './crawler.ts';
import { Links } from './links.ts';
import { ObjectReader } from './object-reader.ts';
import { ObjectStore } from './object-store.ts';
import { ObjectWriter } from './object-writer.ts';
import { PidCounters } from './pid-counters.ts';
import { StepRunner } from './steps.ts';

export interface BackendOptions extends ConnectionOptions {
  readonly catalog: Catalog;
  readonly layoutsAt: (root: string) => LayoutsAt;
  readonly maxAgeSeconds: number;
  readonly log: Logger;
}

const RETRY_MS = 2000;

export class Backend {
  readonly #options: BackendOptions;
  readonly #connection: Connection;
  readonly #stopping = new AbortController();
  #parts: { store: ObjectStore; crawler: Crawler } | undefined;
  #background: Promise<unknown> = Promise.resolve();

  constructor(options: BackendOptions) {
    this.#options = options;
    this.#connection = new Connection(options);
  }

  get store(): ObjectStore {
    if (!this.#parts) throw new FedoraError('unavailable', 'Fedora 4 has not answered since the proxy started');
    return this.#parts.store;
  }

  async isReady(): Promise<boolean> {
    return this.#parts !== undefined && this.#options.catalog.isComplete();
  }

  /** Throws if the URL or login is wrong. If Fedora 4 is only down, it is waited for in the background. */
  async start(): Promise<void> {
    await this.#connect().catch((error) => {
      if (error instanceof WrongRepository) throw error;
    });
    const { catalog } = this.#options;
    this.#background = Promise.all([
      this.#repeat(async () => {
        if (!this.#parts) await this.#connect();
        await this.store.recover();
      }),
      this.#repeat(async () => {
        if (!(await catalog.isComplete())) await this.#parts?.crawler.crawl(this.#stopping.signal);
      }),
    ]);
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#background;
    await this.#parts?.store.idle();
    await this.#connection.close();
  }

  async #repeat(task: () => Promise<void>): Promise<void> {
    const { signal } = this.#stopping;
    while (!signal.aborted) {
      await task().catch((error) => this.#options.log.warn(`${messageOf(error)}. Trying again`));
      await sleep(RETRY_MS, undefined, { signal }).catch(() => {});
    }
  }

  async #connect(): Promise<void> {
    const { catalog, maxAgeSeconds, log } = this.#options;
    const client = await Fedora4Client.connect(this.#connection);
    const layoutsAt = this.#options.layoutsAt(client.root);
    const [contents, steps] = [new Contents(client), new StepRunner(client)];
    const reader = new ObjectReader(client, contents, new Links(client, catalog, layoutsAt), layoutsAt);
    const writer = new ObjectWriter(client, steps, contents, catalog);
    const counters = new PidCounters(client, steps, catalog);
    const store = new ObjectStore({ client, catalog, contents, reader, writer, counters, maxAgeSeconds, log });
    this.#parts = { store, crawler: new Crawler({ client, catalog, reader, store, log }) };
    log.info({ fedora4: this.#connection.url.href }, 'Connected to Fedora 4');
  }
}
