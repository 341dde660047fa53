// Small content that was lately read or written: in memory, and behind that on disk.

import { setImmediate as nextTurn } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { type Bytes, digestOf, isBytes, isContentOf } from '../../translators/model/content.ts';
import { type DatastreamVersion, type DigitalObject, versionKey } from '../../translators/model/object.ts';
import type { CacheFile, DiskCache } from './disk-cache.ts';

const CACHE_BYTES = 32 * 1024 * 1024;
/** What waits for the disk beyond this is not kept. */
const WAITING_BYTES = 8 * 1024 * 1024;
/** A crawl reads DC before the catalog has its object. */
const PATIENCE_MS = 2000;
const BATCH = 32;

interface Waiting extends CacheFile {
  readonly since: number;
}

/** Files with one SHA-1 exist and archives collect them, so the digest alone is no key. */
const keyOf = ({ datastream, version }: DatastreamVersion): string =>
  `${datastream.id} ${versionKey(version)} ${isBytes(version.content) ? digestOf(version.content) : ''}`;

const keysOf = (object: DigitalObject | undefined): string[] =>
  object?.datastreams.flatMap((datastream) => datastream.versions.map((version) => keyOf({ datastream, version }))) ??
  [];

export class ContentCache {
  readonly disk: DiskCache | undefined;
  readonly #memory = new LRUCache<string, Buffer>({
    maxSize: CACHE_BYTES,
    sizeCalculation: (bytes, key) => bytes.length + key.length + 200,
  });
  /** By the object's path, and then by key. */
  readonly #waiting = new Map<string, Map<string, Waiting>>();
  #waitingBytes = 0;

  constructor(disk?: DiskCache) {
    this.disk = disk;
  }

  get isWaiting(): boolean {
    return this.#waiting.size > 0;
  }

  /** Whether so much waits for the disk that no more is taken. */
  get isBehind(): boolean {
    return this.#waitingBytes > WAITING_BYTES;
  }

  /** For what is no version, such as a manifest. It stays in memory. */
  get(key: string): Buffer | undefined {
    return this.#memory.get(key);
  }

  keep(key: string, bytes: Buffer): Buffer {
    // A small Buffer is a slice of a shared one, all of which it would keep in memory.
    const own = bytes.length === bytes.buffer.byteLength ? bytes : Buffer.allocUnsafeSlow(bytes.length);
    if (own !== bytes) bytes.copy(own);
    this.#memory.set(key, own);
    return own;
  }

  getVersion(path: string, entry: DatastreamVersion): Buffer | undefined {
    const key = keyOf(entry);
    const known = this.#memory.get(`${path} ${key}`);
    if (known || !this.disk) return known;
    const content = entry.version.content as Bytes;
    const bytes = this.#waiting.get(path)?.get(key)?.bytes ?? this.disk.read(path, key, content.size);
    return bytes && isContentOf(content, bytes) ? this.keep(`${path} ${key}`, bytes) : undefined;
  }

  /** For bytes that were read from the store, and checked. */
  keepVersion(path: string, entry: DatastreamVersion, bytes: Buffer): Buffer {
    const key = keyOf(entry);
    return this.#offer(path, key, this.keep(`${path} ${key}`, bytes));
  }

  /** For bytes that nobody has asked for yet. They take the place of any others under that key. */
  storeVersion(path: string, entry: DatastreamVersion, bytes: Buffer): void {
    const key = keyOf(entry);
    this.#memory.delete(`${path} ${key}`);
    this.#offer(path, key, bytes);
  }

  isStored(path: string, entry: DatastreamVersion): boolean {
    const key = keyOf(entry);
    return this.#waiting.get(path)?.has(key) === true || this.disk?.has(path, key) === true;
  }

  /** Takes off the disk whatever the object at that path no longer has. */
  retain(path: string, object: DigitalObject | undefined): void {
    const waiting = this.#waiting.get(path);
    const kept = waiting && new Set(keysOf(object));
    for (const file of waiting?.values() ?? []) if (!kept?.has(file.key)) this.#drop(file);
    this.disk?.retain(path, () => kept ?? keysOf(object));
  }

  /** Writes what waits, if its object still has it: a read that a purge has overtaken must not bring the bytes back. */
  async flush(objectAt: (path: string) => Promise<DigitalObject | undefined>): Promise<void> {
    const wanted: Waiting[] = [];
    for (const [path, files] of [...this.#waiting].map(([each, all]) => [each, [...all.values()]] as const)) {
      const keys = new Set(keysOf(await objectAt(path)));
      for (const file of files) {
        if (keys.has(file.key)) wanted.push(file);
        else if (performance.now() - file.since > PATIENCE_MS) this.#drop(file);
      }
    }
    await this.disk?.makeRoom(wanted);
    // In small batches, so that requests are answered in between.
    do {
      this.disk?.write(wanted.splice(0, BATCH).filter((file) => this.#drop(file)));
      await nextTurn();
    } while (wanted.length > 0);
  }

  #offer(path: string, key: string, bytes: Buffer): Buffer {
    const earlier = this.#waiting.get(path)?.get(key);
    if (earlier) this.#drop(earlier);
    if (!this.disk || this.isBehind) return bytes;
    const files = this.#waiting.get(path) ?? new Map<string, Waiting>();
    this.#waiting.set(path, files.set(key, { path, key, bytes, since: performance.now() }));
    this.#waitingBytes += bytes.length + 200;
    return bytes;
  }

  /** Says whether it was still waiting. */
  #drop(file: Waiting): boolean {
    const files = this.#waiting.get(file.path);
    if (files?.get(file.key) !== file) return false;
    files.delete(file.key);
    if (files.size === 0) this.#waiting.delete(file.path);
    this.#waitingBytes -= file.bytes.length + 200;
    return true;
  }
}
