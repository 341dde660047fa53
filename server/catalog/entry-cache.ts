// The entries in use, by PID.
import { LRUCache } from 'lru-cache';
import type { Entry } from './catalog.ts';

/** Of records as JSON. In memory they take about twice as much. */
const CACHE_BYTES = 16 * 1024 * 1024;
const ADMITS_ONE_IN = 16;

export class EntryCache {
  readonly #entries = new LRUCache<string, Entry>({ maxSize: CACHE_BYTES });
  #offers = 0;

  get(pid: string): Entry | undefined {
    return this.#entries.get(pid);
  }

  delete(pid: string): void {
    this.#entries.delete(pid);
  }

  clear(): void {
    this.#entries.clear();
  }

  /** Once full it takes few, since a record that is kept and dropped unused costs the collector as much as reading it did. */
  offer(pid: string, entry: Entry, size: number): void {
    const fits = this.#entries.calculatedSize + size <= CACHE_BYTES;
    if (fits || ++this.#offers % ADMITS_ONE_IN === 0) this.#entries.set(pid, entry, { size });
  }
}
