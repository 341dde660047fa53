// Joins the parts that work beside a live Fedora 3.

import type { Logger } from 'pino';
import { FedoraError } from '../../translators/model/errors.ts';
import type { Backend } from '../backend.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { SearchIndex } from '../catalog/search/search.ts';
import { BrokerProbe } from '../sources/fedora3/broker-probe.ts';
import { Fedora3Connection, Fedora3Error } from '../sources/fedora3/connection.ts';
import { Management } from '../sources/fedora3/management.ts';
import { Fedora3Reader } from '../sources/fedora3/reader.ts';
import type { ConnectionOptions } from '../stores/ldp/connection.ts';
import { Fedora3Indexer } from './indexer.ts';
import { CutoverObjects } from './objects.ts';
import { INDEXED, Placement } from './placement.ts';
import type { JobProgress } from './progress.ts';

export interface CutoverSettings extends ConnectionOptions {
  readonly newObjects: 'fedora3' | 'fedora4';
  readonly shadow: boolean;
}

/** Why a location will then fail, if it will. It fetches nothing. */
export type LocationCheck = (
  location: string,
  isRedirect: boolean,
  fedora3: readonly string[],
) => Promise<string | undefined>;

export interface CutoverOptions extends CutoverSettings {
  readonly catalog: Catalog;
  readonly backend: Backend;
  readonly spoolFolder: string;
  readonly checkLocation: LocationCheck;
  readonly readOnly: boolean;
  readonly maxAge: number;
  readonly sweepHours: number;
  /** The proxy's broker. */
  readonly messages?: string;
  readonly log: Logger;
}

export class Cutover {
  readonly options: CutoverOptions;
  readonly connection: Fedora3Connection;
  readonly reader: Fedora3Reader;
  readonly placement: Placement;
  readonly indexer: Fedora3Indexer;
  readonly objects: CutoverObjects;
  /** Those that run in this process. */
  readonly jobs = new Set<JobProgress>();
  readonly #running = new Set<Promise<unknown>>();
  readonly #stopping = new AbortController();
  readonly #probe?: BrokerProbe;
  #addresses: readonly string[] | undefined;

  constructor(options: CutoverOptions) {
    this.options = options;
    this.connection = new Fedora3Connection(options);
    this.reader = new Fedora3Reader(this.connection);
    const parts = { ...options, maxAgeSeconds: options.maxAge, connection: this.connection, reader: this.reader };
    this.placement = new Placement(parts);
    this.indexer = new Fedora3Indexer({ ...parts, placement: this.placement });
    if (options.messages) this.#probe = new BrokerProbe(options.messages, new Management(this.connection));
    this.objects = new CutoverObjects({ ...parts, placement: this.placement, probe: this.#probe });
  }

  get stopping(): AbortSignal {
    return this.#stopping.signal;
  }

  async isReady(): Promise<boolean> {
    return (await this.options.backend.isReady()) && this.placement.isIndexed();
  }

  /** Throws if the URL or login is wrong. If Fedora 3 is only down, it is waited for in the background. */
  async start(): Promise<void> {
    await this.reader.check().catch((error) => {
      if (error instanceof Fedora3Error && [401, 403, 404].includes(error.status ?? 0))
        throw new Error(
          `--fedora3 must be the /fedora URL of a Fedora 3, as in http://NAME:PASSWORD@HOST:8080/fedora. ${error.message}`,
        );
    });
    await this.placement.open();
    this.indexer.start();
    void this.#probe?.isShared();
  }

  /** Ends the jobs, which would otherwise keep the server from closing. */
  interrupt(): void {
    this.#stopping.abort();
  }

  async stop(): Promise<void> {
    await Promise.all([this.indexer.stop(), this.connection.close(), ...this.#running]);
  }

  awaitAtStop(job: Promise<unknown>): void {
    this.#running.add(job);
    void job.then(() => this.#running.delete(job));
  }

  /** The `/fedora` URLs by which Fedora 3 may name itself. */
  async addresses(): Promise<readonly string[]> {
    this.#addresses ??= [this.connection.url, await this.reader.baseUrl()];
    return this.#addresses;
  }

  async isUnreadable(pid: string): Promise<boolean> {
    return (await this.options.catalog.originals.get(pid))?.reason !== undefined;
  }

  /** Refuses to search until both servers are indexed. */
  spanning(search: SearchIndex): SearchIndex {
    const indexed = async (): Promise<SearchIndex> => {
      if (await this.placement.isIndexed()) return search;
      throw new FedoraError('unavailable', 'Fedora 3 is still being indexed, so a search would be incomplete');
    };
    return {
      query: async (...args) => (await indexed()).query(...args),
      findObjects: async (...args) => (await indexed()).findObjects(...args),
      close: () => search.close(),
    };
  }
}

/** Without a Fedora 3, searches must no longer show what was in it. */
export async function endCutover(catalog: Catalog, log: Logger): Promise<void> {
  const { waiting, leading } = await catalog.originals.counts();
  if (waiting + leading > 0)
    log.warn(
      `Fedora 3 still answered for ${waiting + leading} objects. They are absent or out of date until --fedora3 is given again`,
    );
  await catalog.settings.save(INDEXED, undefined);
  await catalog.originals.clear();
}
