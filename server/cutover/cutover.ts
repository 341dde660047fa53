// Joins the parts that work beside a source: a live Fedora 3, its storage, or both.

import type { Logger } from 'pino';
import { FedoraError } from '../../translators/model/errors.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { SearchIndex } from '../catalog/search/search.ts';
import { BrokerProbe } from '../sources/fedora3/broker-probe.ts';
import { Management } from '../sources/fedora3/management.ts';
import type { Fedora3Source } from '../sources/fedora3/source.ts';
import type { Source } from '../sources/source.ts';
import { Fedora3Indexer } from './indexer.ts';
import { moveObject } from './move.ts';
import { CutoverObjects } from './objects.ts';
import { Throttle } from './pacing.ts';
import { INDEXED, Placement } from './placement.ts';
import type { CutoverOptions } from './turn.ts';

export class Cutover {
  readonly options: CutoverOptions;
  readonly source: Source;
  /** Only while Fedora 3 runs. */
  readonly live: Fedora3Source | undefined;
  readonly placement: Placement;
  readonly indexer: Fedora3Indexer;
  readonly objects: CutoverObjects;
  readonly #probe?: BrokerProbe;

  constructor(options: CutoverOptions) {
    this.options = options;
    this.source = options.source;
    this.live = options.live;
    const parts = { ...options, maxAgeSeconds: options.maxAge };
    this.placement = new Placement(parts);
    this.indexer = new Fedora3Indexer({ ...parts, placement: this.placement });
    if (options.messages && this.live)
      this.#probe = new BrokerProbe(options.messages, new Management(this.live.connection));
    const bytes = new Throttle(undefined, new AbortController().signal);
    this.objects = new CutoverObjects({
      ...parts,
      placement: this.placement,
      probe: this.#probe,
      move: (pid) => moveObject({ cutover: this, pid, bytes, accepted: [] }),
    });
  }

  async isReady(): Promise<boolean> {
    return (await this.options.backend.isReady()) && this.placement.isIndexed();
  }

  /** Throws if the URL or login is wrong. If Fedora 3 is only down, it is waited for in the background. */
  async start(): Promise<void> {
    await this.source.start();
    await this.placement.open();
    this.indexer.start();
    void this.#probe?.isShared();
  }

  async stop(): Promise<void> {
    await Promise.all([this.indexer.stop(), this.source.close()]);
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
      `Fedora 3 still answered for ${waiting + leading} objects. They are absent or out of date until --fedora3 or --fedora3-storage is given again`,
    );
  await catalog.settings.save(INDEXED, undefined);
  await catalog.originals.clear();
}
