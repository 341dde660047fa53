// Going through many objects: a page at a time, a few at once, and no faster than asked.
import { setTimeout as sleep } from 'node:timers/promises';

const PAGE = 500;

/** The pages of a list that is in order of PID. */
export async function* pagesOf<T extends string | { readonly pid: string }>(
  read: (after: string, limit: number) => Promise<T[]>,
  start = '',
): AsyncGenerator<T[]> {
  for (let page = await read(start, PAGE), last = page.at(-1); last; last = page.at(-1)) {
    yield page;
    page = await read(typeof last === 'string' ? last : last.pid, PAGE);
  }
}

/** After a failure or an abort nothing more is begun, and what is under way ends first. */
export async function inParallel<T>(
  items: Iterable<T> | AsyncIterable<T>,
  atOnce: number,
  signal: AbortSignal,
  work: (item: T) => Promise<unknown>,
): Promise<void> {
  const shared = (async function* () {
    yield* items;
  })();
  const worker = async (): Promise<void> => {
    for await (const item of shared) {
      signal.throwIfAborted();
      await work(item);
    }
  };
  for (const result of await Promise.allSettled(Array.from({ length: atOnce }, worker)))
    if (result.status === 'rejected') throw result.reason;
}

/** Spreads an amount over time. With no limit it never waits. */
export class Throttle {
  readonly #perSecond: number;
  readonly #signal: AbortSignal;
  #nextAt = 0;

  constructor(perSecond: number | undefined, signal: AbortSignal) {
    this.#perSecond = perSecond ?? Number.POSITIVE_INFINITY;
    this.#signal = signal;
  }

  async take(amount: number): Promise<void> {
    this.#signal.throwIfAborted();
    const now = performance.now();
    const wait = this.#nextAt - now;
    this.#nextAt = Math.max(this.#nextAt, now) + (1000 * amount) / this.#perSecond;
    if (wait > 0) await sleep(wait, undefined, { signal: this.#signal });
  }
}
