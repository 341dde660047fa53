// Walks Fedora 4: once to fill the catalog, and again from time to time for what no event told of.
// Its queue is in the catalog, so a restart carries on where it stopped.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { Catalog, CrawlProgress } from '../catalog/catalog.ts';
import type { Visitor } from './visitor.ts';

export interface CrawlerParts {
  readonly root: string;
  readonly catalog: Catalog;
  readonly visitor: Visitor;
  /** Zero for no sweeps. */
  readonly sweepHours: number;
  readonly log: Logger;
}

export interface CrawlStatus extends CrawlProgress {
  readonly running: boolean;
}

const WORKERS = 4;
const PROGRESS_EVERY_MS = 10_000;
/** A sweep rests this many times as long as it works. */
const REST = 3;

export class Crawler {
  readonly #parts: CrawlerParts;
  #wanted: 'sweep' | 'reindex' | undefined;
  #running: AbortController | undefined;

  constructor(parts: CrawlerParts) {
    this.#parts = parts;
  }

  /** For when changes may have gone unheard. */
  sweepSoon(): void {
    if (this.#parts.sweepHours > 0) this.#wanted ??= 'sweep';
  }

  /** Starts over at full speed, so that it finds every change made before now. */
  reindex(): void {
    this.#wanted = 'reindex';
    this.#running?.abort();
  }

  async status(): Promise<CrawlStatus> {
    const running = this.#wanted === 'reindex' || this.#running !== undefined;
    return { ...(await this.#parts.catalog.crawlProgress()), running };
  }

  /** Ends when the whole repository has been read, or when the signal says so. */
  async crawlIfDue(stopping: AbortSignal): Promise<void> {
    const { catalog, root, sweepHours, log } = this.#parts;
    const completedAt = await catalog.completedAt();
    const unfinished = (await catalog.waiting(1)).length > 0;
    const isTime =
      completedAt === undefined ||
      (sweepHours > 0 && (unfinished || Date.now() - completedAt > sweepHours * 3_600_000));
    const wanted = this.#wanted;
    if (!isTime && !wanted) return;
    const interrupt = new AbortController();
    const hurried = completedAt === undefined || wanted === 'reindex';
    const resumed = unfinished && wanted !== 'reindex';
    [this.#running, this.#wanted] = [interrupt, resumed && !hurried ? wanted : undefined];
    const stop = (): void => interrupt.abort();
    stopping.addEventListener('abort', stop);
    try {
      if (stopping.aborted) return;
      if (!resumed) await catalog.startCrawl(root);
      const doing = hurried ? 'Crawling Fedora 4' : 'Sweeping Fedora 4 for changes';
      log.info(await catalog.crawlProgress(), resumed ? 'Resuming the crawl of Fedora 4' : doing);
      await this.#drain(doing, hurried, interrupt.signal);
      // What the walk did not come by has been deleted or moved, or lies in a container that cannot be listed.
      if (!interrupt.signal.aborted) await catalog.enqueueEntries();
      await this.#drain(doing, hurried, interrupt.signal);
      if (interrupt.signal.aborted) return;
      const { objects } = await catalog.crawlProgress();
      await catalog.finishCrawl();
      log.info({ objects }, 'The catalog is complete');
    } catch (error) {
      this.#wanted ??= wanted;
      throw error;
    } finally {
      stopping.removeEventListener('abort', stop);
      this.#running = undefined;
    }
  }

  async #drain(doing: string, hurried: boolean, signal: AbortSignal): Promise<void> {
    const { catalog, log } = this.#parts;
    const workers = hurried ? WORKERS : 1;
    const running = new Map<string, Promise<void>>();
    let reported = Date.now();
    try {
      while (!signal.aborted) {
        const next = (await catalog.waiting(workers * 2)).filter((path) => !running.has(path));
        for (const path of next.slice(0, workers - running.size)) {
          running.set(
            path,
            this.#visit(path, hurried, signal).finally(() => running.delete(path)),
          );
        }
        if (running.size === 0) break;
        await Promise.race(running.values());
        if (Date.now() - reported < PROGRESS_EVERY_MS * (hurried ? 1 : 60)) continue;
        reported = Date.now();
        log.info(await catalog.crawlProgress(), doing);
      }
    } finally {
      await Promise.allSettled(running.values());
    }
  }

  async #visit(path: string, hurried: boolean, signal: AbortSignal): Promise<void> {
    const { catalog, visitor } = this.#parts;
    const started = performance.now();
    if (await visitor.visit(path, signal, (paths) => catalog.enqueue(paths))) await catalog.markVisited(path);
    if (!hurried)
      await sleep(Math.min((performance.now() - started) * REST, 5000), undefined, { signal }).catch(() => {});
  }
}
