// Brings the catalog up to date for one path, however long Fedora 4 takes to answer. Crawls and events both use it.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { Graph } from '../../translators/ldp/graph.ts';
import {
  counterPath,
  isWithin,
  MANIFEST,
  marksPath,
  nameOf,
  parentOf,
  scratchPath,
} from '../../translators/ldp/paths.ts';
import { FedoraError, messageOf } from '../../translators/model/errors.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { ObjectStore } from '../objects/stored-objects.ts';
import type { LdpClient } from '../stores/ldp/client.ts';
import { StoreError } from '../stores/ldp/connection.ts';
import { nestedContainers, type ObjectReader } from '../stores/ldp/object-reader.ts';

export interface PathIndexerParts {
  readonly client: LdpClient;
  readonly catalog: Catalog;
  readonly reader: ObjectReader;
  readonly store: ObjectStore;
  readonly log: Logger;
}

/** Is given the containers below a path, in batches. */
export type Descend = (paths: readonly string[]) => Promise<void>;

/** Is given each description of the path that a visit gets. */
export type Seen = (graph: Graph) => void;

const ATTEMPTS_BEFORE_DAMAGED = 3;
const LONGEST_PAUSE_MS = 15_000;

/** Whether the fault may lie in this one resource, and not in the server, the way to it, or our own disk or database. */
const mayBeDamage = (error: unknown): boolean =>
  error instanceof StoreError
    ? [200, 400, 403, 500].includes(error.status ?? 0)
    : !/^(SQLITE_|E[A-Z]+$)/.test((error as NodeJS.ErrnoException).code ?? '') &&
      !(error instanceof FedoraError && error.kind === 'unavailable');

/** Blank nodes, PID counters, the marks of a cutover and scratch space, among which no object lies. */
export const isBarren = (root: string, path: string): boolean =>
  ['/.well-known', parentOf(counterPath(root, '')), marksPath(root), scratchPath(root)].some((barren) =>
    isWithin(path, barren),
  );

export class PathIndexer {
  readonly #parts: PathIndexerParts;

  constructor(parts: PathIndexerParts) {
    this.#parts = parts;
  }

  /** Never skips a path for an outage, since its objects would then seem absent. False if it was stopped first. */
  async visit(path: string, signal: AbortSignal, descend?: Descend, seen?: Seen): Promise<boolean> {
    const { client, store, log } = this.#parts;
    for (let attempt = 1, failures = 0; !signal.aborted; attempt++) {
      try {
        await this.#visit(path, descend, seen);
        return true;
      } catch (error) {
        const healthy = mayBeDamage(error) && path !== client.root && (await client.isUp());
        if (healthy && ++failures === ATTEMPTS_BEFORE_DAMAGED) {
          await store.markDamaged(path, messageOf(error));
          // What is nested in it may be sound.
          await this.#list(path, descend).catch(() =>
            log.error({ path }, 'What a damaged container holds cannot be listed'),
          );
          return true;
        }
        if (!healthy) log.warn({ path }, `Indexing is waiting: ${messageOf(error)}`);
        await sleep(Math.min(100 * 2 ** attempt, LONGEST_PAUSE_MS), undefined, { signal }).catch(() => {});
      }
    }
    return false;
  }

  async #visit(given: string, descend?: Descend, seen?: Seen): Promise<void> {
    const { catalog, reader, store } = this.#parts;
    // A manifest makes an object of its container, even one whose triples no layout knows.
    const path = nameOf(given) === MANIFEST ? parentOf(given) : given;
    const known = path !== given || (await catalog.entryAt(path)) !== undefined;
    const kind = known ? 'object' : await reader.classify(path, seen);
    if (kind === 'container') await this.#list(path, descend);
    if (kind !== 'object') return;
    const reading = await store.reconcile(path);
    seen?.(reading.graph ?? new Map());
    await descend?.(nestedContainers(path, reading));
  }

  async #list(path: string, descend?: Descend): Promise<void> {
    const { client } = this.#parts;
    if (!descend) return;
    for await (const children of client.children(path))
      await descend(children.filter((child) => !isBarren(client.root, child)));
  }
}
