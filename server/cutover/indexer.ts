// Keeps the catalog's index of Fedora 3 complete. Writes through the proxy enter it at once, and others by a sweep.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { messageOf } from '../../translators/model/errors.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { Fedora3Reader } from '../fedora3/reader.ts';
import type { Backend } from '../fedora4/backend.ts';
import { inParallel, pagesOf } from './pacing.ts';
import { INDEXED, isAnsweredByFedora3, type Placement } from './placement.ts';

export interface IndexerParts {
  readonly catalog: Catalog;
  readonly backend: Backend;
  readonly reader: Fedora3Reader;
  readonly placement: Placement;
  readonly maxAgeSeconds: number;
  readonly sweepHours: number;
  readonly log: Logger;
}

const AT_ONCE = 4;
const TICK_MS = 200;
const RETRY_MS = 2000;
/** The latest date of change that Fedora 3 has listed, by its own clock. */
const LATEST = 'fedora3 latest';
/** A write gets its date when it begins, and is listed only once it has ended. */
const OVERLAP_MS = 300_000;

export class Fedora3Indexer {
  readonly #parts: IndexerParts;
  readonly #stopping = new AbortController();
  #background: Promise<void> = Promise.resolve();
  #sweptAt = 0;
  #polledAt = 0;

  constructor(parts: IndexerParts) {
    this.#parts = parts;
  }

  start(): void {
    this.#background = this.#keepUp();
  }

  stop(): Promise<void> {
    this.#stopping.abort();
    return this.#background;
  }

  /** Enters every object that Fedora 3 lists, and drops those that it no longer has. */
  sweep(signal: AbortSignal): Promise<void> {
    const { catalog, placement, log } = this.#parts;
    return catalog.locks.run('sweep of Fedora 3', async () => {
      const [began, isFirst] = [Date.now(), !(await placement.isIndexed())];
      await this.#enterListed(signal);
      for await (const page of pagesOf((after, limit) =>
        catalog.originals.list({ after, limit, checkedBefore: began }),
      )) {
        const unlisted = page.filter((original) => isAnsweredByFedora3(original) || original.checkedAt === 0);
        await inParallel(unlisted, AT_ONCE, signal, ({ pid }) => placement.refresh(pid));
      }
      if (isFirst) await this.#enterMarked(signal);
      await catalog.saveSetting(INDEXED, String(began));
      this.#sweptAt = began;
      if (isFirst) log.info(await catalog.originals.counts(), 'Fedora 3 is indexed');
    });
  }

  async #enterListed(signal: AbortSignal, since?: number): Promise<void> {
    const { catalog, reader, placement } = this.#parts;
    // Every page shows Fedora 3 as it was when the first was asked for.
    const listedAt = Date.now();
    let latest = Number((await catalog.setting(LATEST)) ?? 0);
    for await (const page of reader.list(since)) {
      await inParallel(page, AT_ONCE, signal, (listed) => placement.confirm(listed, listedAt));
      latest = Math.max(latest, ...page.map(({ modified }) => modified));
    }
    await catalog.saveSetting(LATEST, String(latest));
    this.#polledAt = listedAt;
  }

  /** A copy that is not to be served may have outlived its original. */
  async #enterMarked(signal: AbortSignal): Promise<void> {
    const { catalog, backend, placement } = this.#parts;
    if (!(await backend.marks.exist())) return;
    for await (const page of pagesOf((after, limit) => catalog.pids(after, limit))) {
      await inParallel(page, AT_ONCE, signal, async (pid) => {
        if (!(await catalog.originals.get(pid)) && (await backend.marks.get(pid))) await placement.refresh(pid);
      });
    }
  }

  async #keepUp(): Promise<void> {
    const { signal } = this.#stopping;
    let failure: string | undefined;
    while (!signal.aborted) {
      const before = failure;
      failure = await this.#doWhatIsDue(signal).then(() => undefined, messageOf);
      if (failure && failure !== before && !signal.aborted)
        this.#parts.log.warn(`Indexing Fedora 3 is waiting: ${failure}`);
      await sleep(failure ? RETRY_MS : TICK_MS, undefined, { signal }).catch(() => {});
    }
  }

  async #doWhatIsDue(signal: AbortSignal): Promise<void> {
    const { catalog, placement, maxAgeSeconds, sweepHours } = this.#parts;
    // Whether an object is in Fedora 4 already is known only after the crawl.
    if (!(await catalog.isLeader()) || !(await catalog.isComplete())) return;
    if ((await placement.isIndexed()) && Date.now() - this.#polledAt > Math.max(maxAgeSeconds, 1) * 1000)
      await this.#enterListed(signal, Math.max(0, Number((await catalog.setting(LATEST)) ?? 0) - OVERLAP_MS));
    if (this.#sweptAt === 0 || (sweepHours > 0 && Date.now() - this.#sweptAt > sweepHours * 3_600_000))
      await this.sweep(signal);
  }
}
