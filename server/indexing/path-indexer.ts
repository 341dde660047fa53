// Brings the catalog up to date for one path, however long the store takes to answer. Crawls and events both use it.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { MANIFEST, nameOf, parentOf } from '../../translators/ldp/paths.ts';
import { FedoraError, messageOf } from '../../translators/model/errors.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { StoredObjects } from '../objects/stored-objects.ts';
import { StoreError } from '../stores/errors.ts';
import type { Glance, Store, Surroundings } from '../stores/store.ts';

export interface PathIndexerParts {
  readonly store: Store;
  readonly catalog: Catalog;
  readonly objects: StoredObjects;
  readonly log: Logger;
}

/** Is given the containers below a path, in batches. */
export type Descend = (paths: readonly string[]) => Promise<void>;

/** Is given what each look at the path tells. */
export type Seen = (surroundings: Surroundings) => void;

const ATTEMPTS_BEFORE_DAMAGED = 3;
const LONGEST_PAUSE_MS = 15_000;

/** Whether the fault may lie in this one resource, and not in the server, the way to it, or our own disk or database. */
const mayBeDamage = (error: unknown): boolean =>
  error instanceof StoreError
    ? [200, 400, 403, 500].includes(error.status ?? 0)
    : !/^(SQLITE_|E[A-Z]+$)/.test((error as NodeJS.ErrnoException).code ?? '') &&
      !(error instanceof FedoraError && error.kind === 'unavailable');

export class PathIndexer {
  readonly #parts: PathIndexerParts;

  constructor(parts: PathIndexerParts) {
    this.#parts = parts;
  }

  /** Never skips a path for an outage, since its objects would then seem absent. False if it was stopped first. */
  async visit(path: string, signal: AbortSignal, descend?: Descend, seen?: Seen): Promise<boolean> {
    const { store, objects, log } = this.#parts;
    for (let attempt = 1, failures = 0; !signal.aborted; attempt++) {
      try {
        await this.#visit(path, descend, seen);
        return true;
      } catch (error) {
        const healthy =
          mayBeDamage(error) &&
          path !== store.root &&
          (await store.check().then(
            () => true,
            () => false,
          ));
        if (healthy && ++failures === ATTEMPTS_BEFORE_DAMAGED) {
          await objects.markDamaged(path, messageOf(error));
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
    const { catalog, store, objects } = this.#parts;
    // A manifest makes an object of its container, even one whose triples no layout knows.
    const path = nameOf(given) === MANIFEST ? parentOf(given) : given;
    const known = path !== given || (await catalog.entryAt(path)) !== undefined;
    const glance: Glance = known ? { kind: 'object' } : await store.reader.glance(path);
    seen?.(glance);
    if (glance.kind === 'container') await this.#list(path, descend);
    if (glance.kind !== 'object') return;
    const reading = await objects.reconcile(path);
    seen?.(reading);
    await descend?.(reading.nested ?? []);
  }

  async #list(path: string, descend?: Descend): Promise<void> {
    if (descend) for await (const children of this.#parts.store.reader.children(path)) await descend(children);
  }
}
