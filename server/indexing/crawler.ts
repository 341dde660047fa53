// Walks the store: once to fill the catalog, and again from time to time for what no event told of.
// Its queue is in the catalog, so a restart carries on where it stopped.

import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { Catalog } from '../catalog/catalog.ts';
import type { CrawlProgress } from '../catalog/crawl-queue.ts';
import type { PathIndexer } from './path-indexer.ts';

export interface CrawlerParts {
  readonly root: string;
  readonly catalog: Catalog;
  readonly indexer: PathIndexer;
  /** Fetches an object's small content. A sweep does it, and a crawl that clients wait for does not. */
  readonly preload: (path: string, signal: AbortSignal) => Promise<void>;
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
/** Any proxy may be asked to reindex, and the leader does it. These settings name the last request of each kind. */
const ASKED = 'reindex asked';
const DONE = 'reindex done';

export class Crawler {
  readonly #parts: CrawlerParts;
  #wanted: 'sweep' | 'reindex' | undefined;
  #running: AbortController | undefined;
  /** The request to reindex that has been taken up. */
  #request: string | undefined;

  constructor(parts: CrawlerParts) {
    this.#parts = parts;
  }

  /** For when changes may have gone unheard. */
  sweepSoon(): void {
    if (this.#parts.sweepHours > 0) this.#wanted ??= 'sweep';
  }

  /** Starts over at full speed, so that it finds every change made before now. */
  async reindex(): Promise<void> {
    const { catalog } = this.#parts;
    await catalog.settings.save(ASKED, randomUUID());
    if (catalog.isLeader()) await this.heedRequests();
  }

  async heedRequests(): Promise<void> {
    const request = await this.#openRequest();
    if (request === undefined || request === this.#request) return;
    [this.#request, this.#wanted] = [request, 'reindex'];
    this.#running?.abort();
  }

  async status(): Promise<CrawlStatus> {
    const { catalog } = this.#parts;
    const isAsked = (await this.#openRequest()) !== undefined;
    const isRunning = this.#running !== undefined;
    const progress = await catalog.crawl.progress();
    const runsElsewhere = !catalog.isLeader() && this.#parts.sweepHours > 0 && progress.waiting > 0;
    return { ...progress, running: isAsked || isRunning || runsElsewhere };
  }

  /** Ends when the whole repository has been read, or when the signal says so. */
  async crawlIfDue(stopping: AbortSignal): Promise<void> {
    const { catalog, root, sweepHours, log } = this.#parts;
    const completedAt = await catalog.crawl.completedAt();
    const unfinished = (await catalog.crawl.waiting(1)).length > 0;
    const isTime =
      completedAt === undefined ||
      (sweepHours > 0 && (unfinished || Date.now() - completedAt > sweepHours * 3_600_000));
    const [wanted, request] = [this.#wanted, this.#request];
    if (!isTime && !wanted) return;
    const interrupt = new AbortController();
    const hurried = completedAt === undefined || wanted === 'reindex';
    const resumed = unfinished && wanted !== 'reindex';
    [this.#running, this.#wanted] = [interrupt, resumed && !hurried ? wanted : undefined];
    const stop = (): void => interrupt.abort();
    stopping.addEventListener('abort', stop);
    try {
      if (stopping.aborted) return;
      if (!resumed) await catalog.crawl.start(root);
      const doing = hurried ? 'Crawling the store' : 'Sweeping the store for changes';
      log.info(await catalog.crawl.progress(), resumed ? 'Resuming the crawl of the store' : doing);
      await this.#drain(doing, hurried, interrupt.signal);
      // What the walk did not come by has been deleted or moved, or lies in a container that cannot be listed.
      if (!interrupt.signal.aborted) await catalog.crawl.enqueueEntries();
      await this.#drain(doing, hurried, interrupt.signal);
      if (interrupt.signal.aborted) return;
      const { objects } = await catalog.crawl.progress();
      await catalog.crawl.finish();
      if (wanted === 'reindex') await catalog.settings.save(DONE, request);
      log.info({ objects }, 'The catalog is complete');
    } catch (error) {
      this.#wanted ??= wanted;
      throw error;
    } finally {
      stopping.removeEventListener('abort', stop);
      this.#running = undefined;
      // Should this proxy lead again, it must take the request up again.
      if (stopping.aborted) this.#request = undefined;
    }
  }

  async #openRequest(): Promise<string | undefined> {
    const { catalog } = this.#parts;
    const asked = await catalog.settings.get(ASKED);
    return asked && asked !== (await catalog.settings.get(DONE)) ? asked : undefined;
  }

  async #drain(doing: string, hurried: boolean, signal: AbortSignal): Promise<void> {
    const { catalog, log } = this.#parts;
    const workers = hurried ? WORKERS : 1;
    const running = new Map<string, Promise<void>>();
    let reported = Date.now();
    try {
      while (!signal.aborted) {
        // Visits may end while the catalog is being asked, and its answer is then older than what they have queued.
        const busy = new Set(running.keys());
        const next = (await catalog.crawl.waiting(workers * 2)).filter((path) => !busy.has(path));
        for (const path of next.slice(0, workers - running.size)) {
          running.set(
            path,
            this.#visit(path, hurried, signal).finally(() => running.delete(path)),
          );
        }
        if (running.size === 0 && busy.size === 0) break;
        if (running.size > 0) await Promise.race(running.values());
        if (Date.now() - reported < PROGRESS_EVERY_MS * (hurried ? 1 : 60)) continue;
        reported = Date.now();
        log.info(await catalog.crawl.progress(), doing);
      }
    } finally {
      await Promise.allSettled(running.values());
    }
  }

  async #visit(path: string, hurried: boolean, signal: AbortSignal): Promise<void> {
    const { catalog, indexer } = this.#parts;
    const started = performance.now();
    if (await indexer.visit(path, signal, (paths) => catalog.crawl.enqueue(paths)))
      await catalog.crawl.markVisited(path);
    if (hurried) return;
    await this.#parts.preload(path, signal);
    await sleep(Math.min((performance.now() - started) * REST, 5000), undefined, { signal }).catch(() => {});
  }
}
