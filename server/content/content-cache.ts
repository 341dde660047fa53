// Small content that was lately read or written.

import { LRUCache } from 'lru-cache';

const CACHE_BYTES = 32 * 1024 * 1024;

export class ContentCache {
  readonly #cache = new LRUCache<string, Buffer>({
    maxSize: CACHE_BYTES,
    sizeCalculation: (bytes, key) => bytes.length + key.length + 200,
  });

  get(key: string): Buffer | undefined {
    return this.#cache.get(key);
  }

  keep(key: string, bytes: Buffer): Buffer {
    // A small Buffer is a slice of a shared one, all of which it would keep in memory.
    const own = Buffer.allocUnsafeSlow(bytes.length);
    bytes.copy(own);
    this.#cache.set(key, own);
    return own;
  }
}
