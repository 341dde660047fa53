// Keeps the catalog's index of Fedora 3 complete. Writes through the proxy enter it at once, and others by a sweep.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { messageOf } from '../../translators/model/errors.ts';
import type { Backend } from '../backend.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { Listing, ListingGap, Source } from '../sources/source.ts';
import { StoreError } from '../stores/errors.ts';
import { inParallel, pagesOf } from './pacing.ts';
import { INDEXED, isAnsweredByFedora3, LOCKED, type Placement } from './placement.ts';

export interface IndexerParts {
  readonly catalog: Catalog;
  readonly backend: Backend;
  readonly source: Source;
  readonly placement: Placement;
  readonly maxAgeSeconds: number;
  readonly sweepHours: number;
  readonly log: Logger;
}

const AT_ONCE = 4;
const TICK_MS = 200;
const RETRY_MS = 1000;
const LONGEST_RETRY_MS = 60_000;
/** Why the last sweep may have missed objects. */
const GAP = 'fedora3 listing gap';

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
      const gap = await this.#enterAll(signal, isFirst);
      await catalog.settings.save(GAP, gap && JSON.stringify(gap));
      if (gap) log.warn(`The list of Fedora 3's objects may not be whole. ${gap.reason}`);
      for await (const page of pagesOf((after, limit) =>
        catalog.originals.list({ after, limit, checkedBefore: began }),
      )) {
        const unlisted = page.filter((original) => isAnsweredByFedora3(original) || original.checkedAt === 0);
        await inParallel(unlisted, AT_ONCE, signal, ({ pid }) => this.#apart(pid, placement.refresh(pid)));
      }
      if (isFirst) await this.#enterMarked(signal);
      await catalog.settings.save(INDEXED, String(began));
      this.#sweptAt = began;
      if (isFirst) log.info(await catalog.originals.counts(), 'Fedora 3 is indexed');
    });
  }

  async gap(): Promise<ListingGap | undefined> {
    return JSON.parse((await this.#parts.catalog.settings.get(GAP)) ?? 'null') ?? undefined;
  }

  async #enterAll(signal: AbortSignal, isFirst: boolean): Promise<ListingGap | undefined> {
    const { backend, source, placement } = this.#parts;
    // They may have been repaired.
    await inParallel(await this.#damaged({ orLocked: true }), AT_ONCE, signal, (pid) =>
      this.#apart(pid, placement.refresh(pid)),
    );
    return source.list(this.#listing(signal, isFirst, !(await backend.marks.exist())));
  }

  /** The PIDs of the objects that Fedora 3 itself cannot read. */
  async #damaged({ orLocked = false } = {}): Promise<string[]> {
    const { originals } = this.#parts.catalog;
    const pids: string[] = [];
    for await (const page of pagesOf((after, limit) => originals.list({ after, limit, failed: true })))
      for (const { pid, reason } of page) if (reason && (orLocked || !reason.startsWith(LOCKED))) pids.push(pid);
    return pids;
  }

  #listing(signal: AbortSignal, isFirst = false, hadNoMarks = false): Listing {
    const { placement } = this.#parts;
    return {
      isFirst,
      damaged: () => this.#damaged(),
      enter: async (listed, listedAt) => {
        await inParallel(listed, AT_ONCE, signal, (each) =>
          this.#apart(each.pid, placement.confirm(each, listedAt, hadNoMarks)),
        );
        this.#polledAt = listedAt;
      },
    };
  }

  /** Enters what has changed past the proxy. */
  async #poll(signal: AbortSignal): Promise<void> {
    const began = Date.now();
    const isListed = await this.#parts.source.listChanged(this.#listing(signal));
    this.#polledAt = began;
    // A sweep finds the object that is in the way.
    if (!isListed && !(await this.gap())) this.#sweptAt = 0;
  }

  /** A mark or copy that cannot be read fails its own object, and no other. */
  async #apart(pid: string, placing: Promise<unknown>): Promise<void> {
    const { backend, placement } = this.#parts;
    await placing.catch(async (error) => {
      if (!(error instanceof StoreError) || ![200, 500].includes(error.status ?? 0)) throw error;
      await backend.ping();
      await placement.noteUnplaced(pid, error.message);
    });
  }

  /** A copy that is not to be served may have outlived its original. */
  async #enterMarked(signal: AbortSignal): Promise<void> {
    const { catalog, backend, placement } = this.#parts;
    if (!(await backend.marks.exist())) return;
    for await (const page of pagesOf((after, limit) => catalog.pids(after, limit))) {
      const enter = async (pid: string): Promise<void> => {
        if (!(await catalog.originals.get(pid)) && (await backend.marks.get(pid))) await placement.refresh(pid);
      };
      await inParallel(page, AT_ONCE, signal, (pid) => this.#apart(pid, enter(pid)));
    }
  }

  async #keepUp(): Promise<void> {
    const { signal } = this.#stopping;
    let failure: string | undefined;
    for (let pause = TICK_MS; !signal.aborted; ) {
      const before = failure;
      failure = await this.#doWhatIsDue(signal).then(() => undefined, messageOf);
      if (failure && failure !== before && !signal.aborted)
        this.#parts.log.warn(`Indexing Fedora 3 is waiting: ${failure}`);
      pause = failure ? Math.min(Math.max(pause * 1.5, RETRY_MS), LONGEST_RETRY_MS) : TICK_MS;
      await sleep(pause, undefined, { signal }).catch(() => {});
    }
  }

  async #doWhatIsDue(signal: AbortSignal): Promise<void> {
    const { catalog, placement, maxAgeSeconds, sweepHours } = this.#parts;
    // Whether an object is in the store already is known only after the crawl.
    if (!(await catalog.isLeader()) || !(await catalog.crawl.isComplete())) return;
    if ((await placement.isIndexed()) && Date.now() - this.#polledAt > Math.max(maxAgeSeconds, 1) * 1000)
      await this.#poll(signal);
    if (this.#sweptAt === 0 || (sweepHours > 0 && Date.now() - this.#sweptAt > sweepHours * 3_600_000))
      await this.sweep(signal);
  }
}
