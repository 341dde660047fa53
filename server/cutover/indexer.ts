// Keeps the catalog's index of Fedora 3 complete. Writes through the proxy enter it at once, and others by a sweep.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { messageOf } from '../../translators/model/errors.ts';
import type { Backend } from '../backend.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { CarefulSearch } from '../sources/fedora3/careful-search.ts';
import type { Fedora3Connection } from '../sources/fedora3/connection.ts';
import type { Listed } from '../sources/fedora3/listing.ts';
import { listByIndex } from '../sources/fedora3/listing.ts';
import type { Fedora3Reader } from '../sources/fedora3/reader.ts';
import { StoreError } from '../stores/errors.ts';
import { inParallel, pagesOf } from './pacing.ts';
import { INDEXED, isAnsweredByFedora3, LOCKED, type Placement } from './placement.ts';

export interface IndexerParts {
  readonly catalog: Catalog;
  readonly backend: Backend;
  readonly connection: Fedora3Connection;
  readonly reader: Fedora3Reader;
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
/** The latest date of change among the objects that a search must not meet. */
const DAMAGED = 'fedora3 latest damaged';
/** The latest date of change that Fedora 3 has listed, by its own clock. */
const LATEST = 'fedora3 latest';
/** A write gets its date when it begins, and is listed only once it has ended. */
const OVERLAP_MS = 300_000;

/** Why Fedora 3 may have objects that the catalog lacks. With `isBlind`, no list of them could be had at all. */
export interface ListingGap {
  readonly reason: string;
  readonly isBlind: boolean;
}

export class Fedora3Indexer {
  readonly #parts: IndexerParts;
  readonly #search: CarefulSearch;
  readonly #stopping = new AbortController();
  #background: Promise<void> = Promise.resolve();
  #sweptAt = 0;
  #polledAt = 0;

  constructor(parts: IndexerParts) {
    this.#parts = parts;
    this.#search = new CarefulSearch(parts.catalog, parts.connection, parts.reader);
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

  /** The resource index comes first, since it leads to the damaged objects at no cost to Fedora 3. */
  async #enterAll(signal: AbortSignal, isFirst: boolean): Promise<ListingGap | undefined> {
    const { connection, placement } = this.#parts;
    const enterIndexed = async (): Promise<boolean> => {
      const [listedAt, listed] = [Date.now(), await listByIndex(connection)];
      if (listed) await this.#enter(listed, listedAt, signal);
      return listed !== undefined;
    };
    // They may have been repaired.
    await inParallel(await this.#damaged(), AT_ONCE, signal, (pid) => this.#apart(pid, placement.refresh(pid)));
    const wasIndexed = isFirst && (await enterIndexed());
    const [[damaged], listedAt] = [await this.#damaged(), Date.now()];
    const listed = damaged ? `Fedora 3's search cannot get past ${damaged}` : await this.#search.list();
    if (typeof listed !== 'string') return void (await this.#enter(listed, listedAt, signal));
    return wasIndexed || (await enterIndexed())
      ? { reason: `${listed}. The list comes from its resource index, which may lag behind`, isBlind: false }
      : { reason: `${listed}. It has no resource index to ask either`, isBlind: true };
  }

  /** The PIDs of the objects that Fedora 3 itself cannot read. */
  async #damaged(): Promise<string[]> {
    const { originals } = this.#parts.catalog;
    const pids: string[] = [];
    for await (const page of pagesOf((after, limit) => originals.list({ after, limit, failed: true })))
      for (const { pid, reason } of page) if (reason && !reason.startsWith(LOCKED)) pids.push(pid);
    return pids;
  }

  async #enter(listed: readonly Listed[], listedAt: number, signal: AbortSignal): Promise<void> {
    const { catalog, placement } = this.#parts;
    await inParallel(listed, AT_ONCE, signal, (each) => this.#apart(each.pid, placement.confirm(each, listedAt)));
    const damaged = new Set(await this.#damaged());
    const raise = async (name: string, among: readonly Listed[]): Promise<void> => {
      const known = Number((await catalog.settings.get(name)) ?? 0);
      await catalog.settings.save(
        name,
        String(among.reduce((latest, { modified }) => Math.max(latest, modified), known)),
      );
    };
    await raise(LATEST, listed);
    await raise(
      DAMAGED,
      listed.filter(({ pid }) => damaged.has(pid)),
    );
    this.#polledAt = listedAt;
  }

  /** Enters what has changed past the proxy. */
  async #poll(signal: AbortSignal): Promise<void> {
    const { catalog } = this.#parts;
    const dateOf = async (name: string): Promise<number> => Number((await catalog.settings.get(name)) ?? 0);
    const since = Math.max((await dateOf(LATEST)) - OVERLAP_MS, (await dateOf(DAMAGED)) + 1);
    const [listedAt, listed] = [Date.now(), await this.#search.list(since)];
    if (typeof listed !== 'string') return this.#enter(listed, listedAt, signal);
    this.#polledAt = listedAt;
    // A sweep finds the object that is in the way.
    if (!(await this.gap())) this.#sweptAt = 0;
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
