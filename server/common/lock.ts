import { isTimeout } from '../../translators/model/errors.ts';

/** Runs tasks one at a time for each key, among all the proxies of a catalog. Locks with different keys nest. */
export interface Locks {
  run<T>(key: string, task: () => Promise<T>): Promise<T>;
  /** Throws if the calling task has lost a lock that it runs under. Otherwise they are safe for some seconds more. */
  confirm(): Promise<void>;
  /** Whether some task holds the lock or waits for it. */
  isTaken(key: string): Promise<boolean>;
  /** Waits until no task of this proxy is running or queued. */
  idle(): Promise<void>;
}

/**
 * The locks of one process. Tasks run in the order that they came. If one times out, those in the queue fail with
 * it, since the last would otherwise wait through the timeouts of them all.
 */
export class KeyedLock implements Locks {
  readonly #tails = new Map<string, Promise<unknown>>();

  async run<T>(key: string, task: () => Promise<T>): Promise<T> {
    const result = (this.#tails.get(key) ?? Promise.resolve()).then((timeout) =>
      timeout ? Promise.reject(timeout) : task(),
    );
    const tail = result.then(
      () => undefined,
      (error) => (isTimeout(error) ? error : undefined),
    );
    this.#tails.set(key, tail);
    try {
      return await result;
    } finally {
      if (this.#tails.get(key) === tail) this.#tails.delete(key);
    }
  }

  /** These cannot be lost. */
  async confirm(): Promise<void> {}

  async isTaken(key: string): Promise<boolean> {
    return this.#tails.has(key);
  }

  async idle(): Promise<void> {
    while (this.#tails.size > 0) await Promise.all(this.#tails.values());
  }
}
