// Keeps the content on disk in step with the catalog: fills it from writes and sweeps, and drops what was purged.

import { isBytes, textOf } from '../../translators/model/content.ts';
import {
  currentVersion,
  type DatastreamVersion,
  type DigitalObject,
  findDatastream,
  type Version,
  versionKey,
} from '../../translators/model/object.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { ObjectRecord } from '../catalog/record.ts';
import { openLocal, SMALL_BYTES } from '../content/bytes.ts';
import type { ContentCache } from '../content/content-cache.ts';
import type { StoreReader } from '../stores/store.ts';

/** A sweep fetches metadata and thumbnails, which pages need, and leaves what is larger until it is asked for. */
const PRELOADED_BYTES = 64 * 1024;

const bringsFew = ({ content }: Version): boolean =>
  isBytes(content) && (content.text ?? content.file) !== undefined && content.size <= SMALL_BYTES;

/** The small, current versions whose bytes only the store has. */
const smallVersions = ({ datastreams }: DigitalObject): DatastreamVersion[] =>
  datastreams
    .map((datastream) => ({ datastream, version: currentVersion(datastream) }))
    .filter(
      ({ version: { content } }) => isBytes(content) && content.text === undefined && content.size <= PRELOADED_BYTES,
    );

export class CacheKeeper {
  readonly #cache: ContentCache;
  readonly #catalog: Catalog;

  constructor(cache: ContentCache, catalog: Catalog) {
    this.#cache = cache;
    this.#catalog = catalog;
  }

  /** A new catalog never learns of what was purged before it, so the cache starts anew with it. */
  async start(): Promise<void> {
    const { disk } = this.#cache;
    await disk?.open();
    const isOfAnother = disk?.position !== undefined && !this.#catalog.changesSince;
    if (disk && (isOfAnother || !(await this.#catalog.crawl.isComplete()))) await disk.clear();
  }

  /** To be called after each change to the catalog's entry. */
  changed(path: string, record?: ObjectRecord): void {
    this.#cache.retain(path, record?.object);
  }

  /** `given` is the object as it went to the store, with the bytes that it brought. */
  async written({ path, object }: ObjectRecord, given: DigitalObject): Promise<void> {
    for (const datastream of this.#cache.disk ? object.datastreams : []) {
      const { versions = [] } = findDatastream(given, datastream.id) ?? {};
      const brought = new Map(versions.flatMap((each) => (bringsFew(each) ? [[versionKey(each), each.content]] : [])));
      for (const version of brought.size > 0 ? datastream.versions.toReversed() : []) {
        const content = brought.get(versionKey(version));
        if (!content || !isBytes(content) || textOf(version.content) !== undefined || this.#cache.isBehind) continue;
        const bytes = await openLocal(content).catch(() => undefined);
        if (Buffer.isBuffer(bytes)) this.#cache.storeVersion(path, { datastream, version }, bytes);
      }
    }
  }

  /** Fetches what is not on disk yet, while there is room. Whoever asks for content that cannot be read is told then. */
  async preload(path: string, reader: StoreReader, signal: AbortSignal): Promise<void> {
    const object = this.#cache.disk?.hasRoom ? await this.#objectAt(path) : undefined;
    for (const entry of object ? smallVersions(object) : []) {
      if (signal.aborted || this.#cache.isStored(path, entry)) continue;
      const bytes = await reader.openVersion(path, entry).catch(() => undefined);
      if (!Buffer.isBuffer(bytes)) return;
      if (!this.#cache.isStored(path, entry)) this.#cache.storeVersion(path, entry, bytes);
    }
  }

  /** Is called often, and never twice at once. A catalog that fails is reported by those who need it. */
  async maintain(): Promise<void> {
    const { disk, isWaiting } = this.#cache;
    if (!disk || (!isWaiting && disk.used === 0)) return;
    try {
      await this.#heedOthers();
      await this.#cache.flush((path) => this.#objectAt(path));
    } catch {}
  }

  async #heedOthers(): Promise<void> {
    const { disk } = this.#cache;
    const changes = await this.#catalog.changesSince?.(disk?.position);
    if (!disk || !changes) return;
    if (!changes.paths) await disk.clear();
    for (const path of changes.paths ?? []) if (disk.holds(path)) this.#cache.retain(path, await this.#objectAt(path));
    disk.position = changes.position;
  }

  async #objectAt(path: string): Promise<DigitalObject | undefined> {
    return (await this.#catalog.entryAt(path))?.record?.object;
  }
}
