// Walks Fedora 4 to fill the catalog. Its queue is in the catalog, so a restart carries on where it stopped.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { counterPath, isWithin, MANIFEST, nameOf, parentOf } from '../../translators/fedora4/paths.ts';
import { messageOf } from '../../translators/model/errors.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { Fedora4Client } from './client.ts';
import { Fedora4Error } from './connection.ts';
import { nestedContainers, type ObjectReader } from './object-reader.ts';
import type { ObjectStore } from './object-store.ts';

export interface CrawlerParts {
  readonly client: Fedora4Client;
  readonly catalog: Catalog;
  readonly reader: ObjectReader;
  readonly store: ObjectStore;
  readonly log: Logger;
}

const WORKERS = 4;
const ATTEMPTS_BEFORE_DAMAGED = 3;
const PROGRESS_EVERY_MS = 10_000;
const LONGEST_PAUSE_MS = 15_000;

/** Whether the fault may lie in this one resource, and not in the server or the way to it. */
const mayBeDamage = (error: unknown): boolean =>
  !(error instanceof Fedora4Error) || [200, 400, 403, 500].includes(error.status ?? 0);

export class Crawler {
  readonly #parts: CrawlerParts;

  constructor(parts: CrawlerParts) {
    this.#parts = parts;
  }

  /** Ends when the whole repository has been read, or when the signal says so. */
  async crawl(signal: AbortSignal): Promise<void> {
    const { catalog, client, log } = this.#parts;
    const resumed = (await catalog.crawlProgress()).waiting > 0;
    if (!resumed) await catalog.enqueue([client.root]);
    log.info(await catalog.crawlProgress(), resumed ? 'Resuming the crawl of Fedora 4' : 'Crawling Fedora 4');
    const running = new Map<string, Promise<void>>();
    let reported = Date.now();
    try {
      while (!signal.aborted) {
        const next = (await catalog.waiting(WORKERS * 2)).filter((path) => !running.has(path));
        for (const path of next.slice(0, WORKERS - running.size)) {
          running.set(
            path,
            this.#visitUntilDone(path, signal).finally(() => running.delete(path)),
          );
        }
        if (running.size === 0) break;
        await Promise.race(running.values());
        if (Date.now() - reported < PROGRESS_EVERY_MS) continue;
        reported = Date.now();
        log.info(await catalog.crawlProgress(), 'Crawling Fedora 4');
      }
    } finally {
      await Promise.allSettled(running.values());
    }
    if (signal.aborted) return;
    const { objects } = await catalog.crawlProgress();
    await catalog.finishCrawl();
    log.info({ objects }, 'The catalog is complete');
  }

  /** Never skips a path for an outage, since its objects would then seem absent. */
  async #visitUntilDone(path: string, signal: AbortSignal): Promise<void> {
    const { catalog, client, store, log } = this.#parts;
    for (let attempt = 1, suspicions = 0; !signal.aborted; attempt++) {
      try {
        await this.#visit(path);
        return await catalog.markVisited(path);
      } catch (error) {
        const healthy =
          mayBeDamage(error) &&
          path !== client.root &&
          (await client.check().then(
            () => true,
            () => false,
          ));
        if (healthy && ++suspicions === ATTEMPTS_BEFORE_DAMAGED) {
          await store.markDamaged(path, messageOf(error));
          // What is nested in it may be sound.
          await this.#enqueueChildren(path).catch(() =>
            log.error({ path }, 'What a damaged container holds cannot be listed'),
          );
          return await catalog.markVisited(path);
        }
        if (!healthy) log.warn({ path }, `The crawl is waiting: ${messageOf(error)}`);
        await sleep(Math.min(100 * 2 ** attempt, LONGEST_PAUSE_MS), undefined, { signal }).catch(() => {});
      }
    }
  }

  async #visit(path: string): Promise<void> {
    const { reader } = this.#parts;
    if (nameOf(path) === MANIFEST) return this.#visitObject(parentOf(path));
    const kind = await reader.classify(path);
    if (kind === 'object') await this.#visitObject(path);
    if (kind === 'container') await this.#enqueueChildren(path);
  }

  async #visitObject(path: string): Promise<void> {
    const reading = await this.#parts.store.refresh(path);
    await this.#parts.catalog.enqueue(nestedContainers(path, reading));
  }

  async #enqueueChildren(path: string): Promise<void> {
    const { catalog, client } = this.#parts;
    const barren = ['/.well-known', parentOf(counterPath(client.root, ''))];
    for await (const children of client.children(path)) {
      await catalog.enqueue(children.filter((child) => !barren.some((skipped) => isWithin(child, skipped))));
    }
  }
}
