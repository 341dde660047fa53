// For how long a record in the catalog may be served without asking the store.

import type { Entry } from '../catalog/catalog.ts';

export class Freshness {
  readonly #maxAgeMs: number;
  /** Anything may have happened while the proxy was stopped, and only events can tell that nothing has. */
  readonly #startedAt = Date.now();
  /** Since when every change in the store has been heard of and followed, if that is so now. */
  informedSince: () => number | undefined = () => undefined;

  constructor(maxAgeSeconds: number) {
    this.#maxAgeMs = maxAgeSeconds * 1000;
  }

  isFresh({ checkedAt, record }: Entry): boolean {
    const age = Date.now() - checkedAt;
    if (age < 0) return false;
    if (checkedAt >= this.#startedAt && age < this.#maxAgeMs) return true;
    // Damage is often repaired in the store's files, which causes no event. So a start has it looked at again.
    if (checkedAt < this.#startedAt && (!record || Object.keys(record.problems).length > 0)) return false;
    return checkedAt >= (this.informedSince() ?? Number.POSITIVE_INFINITY);
  }
}
