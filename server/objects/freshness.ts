// For how long a record in the catalog may be served without asking the store.

export class Freshness {
  readonly #maxAgeMs: number;
  /** Anything may have happened while the proxy was stopped. */
  readonly #startedAt = Date.now();
  /** Since when every change in the store has been heard of and followed, if that is so now. */
  informedSince: () => number | undefined = () => undefined;

  constructor(maxAgeSeconds: number) {
    this.#maxAgeMs = maxAgeSeconds * 1000;
  }

  isFresh(checkedAt: number): boolean {
    const age = Date.now() - checkedAt;
    if (age < 0 || checkedAt < this.#startedAt) return false;
    return age < this.#maxAgeMs || checkedAt >= (this.informedSince() ?? Number.POSITIVE_INFINITY);
  }
}
