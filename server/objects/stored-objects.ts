// Objects by PID: answered from the catalog while its record is fresh, and written one at a time.

import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { isSameContent } from '../../translators/ldp/storable.ts';
import { FedoraError, isTimeout, messageOf } from '../../translators/model/errors.ts';
import { isPid } from '../../translators/model/identifiers.ts';
import {
  type DatastreamVersion,
  type DigitalObject,
  findDatastream,
  isSameVersion,
} from '../../translators/model/object.ts';
import type { Catalog, Entry } from '../catalog/catalog.ts';
import type { ObjectRecord } from '../catalog/record.ts';
import type { Locks } from '../common/lock.ts';
import type { Body, ByteRange } from '../content/bytes.ts';
import { UnexpectedContent } from '../stores/errors.ts';
import type { ObjectReading, Reading, Store, StoreReader, StoreWriter, Written } from '../stores/store.ts';
import type { CacheKeeper } from './cache-keeper.ts';
import { updateCatalog } from './catalog-update.ts';
import type { Freshness } from './freshness.ts';
import type { Edit, Objects } from './objects.ts';
import { objectExists, objectNotFound, VersionGone } from './objects.ts';

export interface StoredObjectsParts {
  readonly store: Store;
  readonly catalog: Catalog;
  readonly freshness: Freshness;
  readonly cache: CacheKeeper;
  /** Resolves when the changes that have been heard of are in the catalog. */
  readonly pendingChanges: () => Promise<void>;
  readonly readOnly: boolean;
  readonly log: Logger;
}

const damaged = (pid: string, reason?: string): FedoraError =>
  new FedoraError('backendFailed', `${pid} is damaged in the store: ${reason}`);

const PATIENCE_MS = 2000;

export class StoredObjects implements Objects {
  readonly #parts: StoredObjectsParts;
  readonly #reader: StoreReader;
  readonly #writer: StoreWriter;
  /** By path, which a crawl knows before it knows the PID. */
  readonly #lock: Locks;
  /** Paths that a writer has just read. Their records are as fresh as can be, and readers need not wait. */
  readonly #writing = new Set<string>();

  constructor(parts: StoredObjectsParts) {
    this.#reader = parts.store.reader;
    this.#writer = parts.store.writer;
    this.#parts = parts;
    this.#lock = parts.catalog.locks;
  }

  async find(pid: string): Promise<ObjectRecord | undefined> {
    const entry = await this.#parts.catalog.entryOf(pid);
    const record = entry?.record && this.#isFresh(entry) ? entry.record : await this.#checked(pid, entry);
    if (record) return record;
    for (const path of isPid(pid) ? this.#reader.placesOf(pid) : []) await this.#lock.run(path, () => this.#read(path));
    // It may just have been moved.
    await Promise.race([this.#parts.pendingChanges(), sleep(PATIENCE_MS, undefined, { ref: false })]);
    return (await this.findIndexed(pid)) ?? this.#requireComplete(`whether ${pid} exists`);
  }

  async findIndexed(pid: string): Promise<ObjectRecord | undefined> {
    return this.#checked(pid, await this.#parts.catalog.entryOf(pid));
  }

  async #checked(pid: string, known: Entry | undefined): Promise<ObjectRecord | undefined> {
    const { catalog } = this.#parts;
    let entry = known;
    while (entry && !this.#isFresh(entry)) {
      const { path } = entry;
      await this.#lock.run(path, async () => {
        const latest = await catalog.entryAt(path);
        if (latest && !this.#isFresh(latest)) await this.#read(path);
      });
      entry = await catalog.entryOf(pid);
      if (entry?.path === path) break;
    }
    if (entry && !entry.record) throw damaged(pid, entry.reason);
    return entry?.record;
  }

  /** Reads a path anew and enters it in the catalog. What native clients have changed goes into its manifest. */
  reconcile(path: string): Promise<Reading> {
    const { catalog, readOnly, log } = this.#parts;
    return this.#lock.run(path, async () => {
      if (!readOnly) await this.#writer.fence(path);
      const reading = await this.#read(path, { afresh: true });
      if (!readOnly && 'isAbandoned' in reading && reading.isAbandoned) await catalog.intents.open(path);
      if (readOnly || reading.status !== 'object' || !reading.hasNativeChanges) return reading;
      // If this fails, the change is still shown, and entered with the next write or sweep.
      await this.#intending(path, async () =>
        this.#finish(await this.#writer.update(reading, reading.record.object)),
      ).catch((error) =>
        log.warn(
          { pid: reading.pid, path },
          `A change made in the store is not in the manifest yet: ${messageOf(error)}`,
        ),
      );
      return reading;
    });
  }

  async salvage(pid: string, id: string): Promise<ObjectRecord | undefined> {
    const entry = await this.#parts.catalog.entryOf(pid);
    return entry && this.#reader.salvageRecord(entry.path, pid, id);
  }

  async create(object: DigitalObject): Promise<ObjectRecord> {
    const { catalog } = this.#parts;
    const { pid } = object;
    const [path, ...elsewhere] = this.#reader.placesOf(pid);
    // No crawl may have come by a tombstone that stands for an object.
    for (const other of elsewhere)
      if (!(await this.#writer.isVacant(other))) await this.#lock.run(other, () => this.#read(other));
    if (await this.findIndexed(pid)) throw objectExists(pid);
    return this.#lock.run(path, async () => {
      await this.#writer.fence(path);
      const isVacant = !(await catalog.entryAt(path)) && (await this.#writer.isVacant(path));
      let there = isVacant ? undefined : await this.#read(path);
      if (there?.status === 'object' || there?.status === 'damaged') throw objectExists(pid);
      if (there?.status === 'other') throw damaged(pid, `something else lies in its place, at ${path}`);
      await this.#requireComplete(`whether ${pid} is taken`);
      await catalog.reserve(pid);
      return this.#intending(path, async () => {
        if (there && (await this.#writer.tidy(path, there))) there = await this.#read(path);
        return this.#finish(await this.#writer.create(path, object, there), object);
      });
    });
  }

  async update(pid: string, edit: Edit): Promise<ObjectRecord> {
    const { path, record } = (await this.#parts.catalog.entryOf(pid)) ?? {};
    const isLarge = path !== undefined && record !== undefined && this.#reader.mayReadInPart(record);
    const updated = isLarge && (await this.#lock.run(path, () => this.#updateInPart(pid, path, edit)));
    if (updated) return updated;
    return this.#holding(pid, async (reading) => {
      const object = await edit(reading.record);
      return object ? this.#write(reading, object) : reading.record;
    });
  }

  /** Edits the catalog's record, and has the store confirm the parts that change. Nothing if that is not enough. */
  async #updateInPart(pid: string, path: string, edit: Edit): Promise<ObjectRecord | undefined> {
    await this.#writer.fence(path);
    const entry = await this.#parts.catalog.entryAt(path);
    if (!entry?.record || entry.pid !== pid || !this.#isFresh(entry)) return undefined;
    this.#writing.add(path);
    try {
      // A refusal, or finding nothing to do, may rest on any part. A whole reading decides those.
      const object = await edit(entry.record).catch(() => undefined);
      const reading = object && (await this.#reader.readChanged(entry.record, object));
      // The rest is no better known than it was.
      return reading && (await this.#write(reading, object, entry.checkedAt));
    } finally {
      this.#writing.delete(path);
    }
  }

  async #write(reading: ObjectReading, object: DigitalObject, checkedAt?: number): Promise<ObjectRecord> {
    // Reading a large object takes a while, and so does planning its write. Other clients are served in between.
    await nextTurn();
    return this.#intending(reading.record.path, async () =>
      this.#finish(await this.#writer.update(reading, object), object, checkedAt),
    );
  }

  purge(pid: string): Promise<void> {
    const { catalog } = this.#parts;
    const { counters, marks } = this.#parts.store;
    return this.#holding(pid, async (reading) => {
      const { path } = reading.record;
      await counters.retire(pid);
      await marks.notePurge(pid, path);
      await this.#intending(path, async () => {
        if (await this.#writer.purge(reading))
          await catalog.save({ path, pid, status: 'purged', checkedAt: Date.now() });
        else await catalog.remove(path);
        this.#parts.cache.changed(path);
        await catalog.intents.close(path);
      });
    });
  }

  /** Says whether the store keeps a history from which there was anything to erase. */
  eraseHistory(pid: string): Promise<boolean> {
    return this.#holding(pid, async (reading) => {
      const { path } = reading.record;
      if (!this.#writer.eraseHistory) return false;
      await this.#intending(path, async () => {
        await this.#writer.eraseHistory?.(reading);
        await this.#read(path, { afresh: true });
        await this.#parts.catalog.intents.close(path);
      });
      return true;
    });
  }

  async mint(namespace: string, count: number): Promise<string[]> {
    await this.#requireComplete('which PIDs are free');
    return this.#parts.store.counters.mint(namespace, count);
  }

  /** No PID up to this one is minted from now on. */
  retire(pid: string): Promise<void> {
    return this.#parts.store.counters.retire(pid);
  }

  openContent(record: ObjectRecord, entry: DatastreamVersion, range?: ByteRange): Promise<Body> {
    return this.#following(record, entry, (found) => this.#reader.openVersion(record.path, found, range));
  }

  rereadContent(record: ObjectRecord, entry: DatastreamVersion): Promise<Body> {
    return this.#following(record, entry, (found) => this.#reader.rereadVersion(record.path, found));
  }

  openHeldContent(record: ObjectRecord, entry: DatastreamVersion): Promise<Body> {
    return this.#reader.openVersion(record.path, entry);
  }

  /** Finishes or undoes the writes that were cut short. */
  async recover(): Promise<void> {
    const { catalog, log } = this.#parts;
    for (const path of await catalog.intents.paths()) {
      // Its write may still be running, here or on another proxy, and must not hold up the rest.
      if (await this.#lock.isTaken(path)) continue;
      const recovery = this.#lock.run(path, async () => {
        if (!(await catalog.intents.paths()).includes(path)) return;
        await this.#settle(path);
        log.info({ path }, 'Recovered from an interrupted write');
      });
      await recovery.catch((error) =>
        log.warn({ path }, `Could not recover from an interrupted write yet: ${messageOf(error)}`),
      );
    }
  }

  /** Notes a path that cannot be read, so that its PID is not taken for absent. */
  markDamaged(path: string, reason: string): Promise<void> {
    const { catalog, log } = this.#parts;
    return this.#lock.run(path, async () => {
      const pid = (await catalog.pidAt(path)) ?? (await this.#reader.salvagePid(path));
      await updateCatalog(catalog, log, path, { status: 'damaged', pid, reason });
      this.#parts.cache.changed(path);
    });
  }

  idle(): Promise<void> {
    return this.#lock.idle();
  }

  /** Follows a version into its snapshot if a write overtakes the read. */
  async #following(
    record: ObjectRecord,
    entry: DatastreamVersion,
    open: (entry: DatastreamVersion) => Promise<Body>,
  ): Promise<Body> {
    try {
      return await open(entry);
    } catch (error) {
      if (!(error instanceof UnexpectedContent)) throw error;
    }
    return this.#lock.run(record.path, async () => {
      const reading = await this.#read(record.path);
      const datastream =
        reading.status === 'object' ? findDatastream(reading.record.object, entry.datastream.id) : undefined;
      const version = datastream?.versions.find((candidate) => isSameVersion(candidate, entry.version));
      if (!datastream || !version || !isSameContent(version.content, entry.version.content)) {
        throw new VersionGone(record.object.pid, entry.datastream.id);
      }
      return open({ datastream, version });
    });
  }

  #isFresh(entry: Entry): boolean {
    return this.#parts.freshness.isFresh(entry) || this.#writing.has(entry.path);
  }

  async #requireComplete(question: string): Promise<undefined> {
    if (await this.#parts.catalog.crawl.isComplete()) return undefined;
    throw new FedoraError('unavailable', `The repository is still being indexed, so it is not yet known ${question}`);
  }

  async #read(path: string, { afresh = false } = {}): Promise<Reading> {
    const { catalog, log } = this.#parts;
    const reading = await this.#reader.read(path, (await catalog.entryAt(path))?.record, { afresh });
    await updateCatalog(catalog, log, path, reading);
    this.#parts.cache.changed(path, reading.status === 'object' ? reading.record : undefined);
    return reading;
  }

  async #holding<T>(pid: string, work: (reading: ObjectReading) => Promise<T>): Promise<T> {
    for (;;) {
      const path = (await this.#parts.catalog.entryOf(pid))?.path ?? (await this.find(pid))?.path;
      if (path === undefined) throw objectNotFound(pid);
      const done = await this.#lock.run(path, async () => {
        await this.#writer.fence(path);
        const reading = await this.#read(path);
        if (reading.status === 'damaged' && reading.pid === pid) throw damaged(pid, reading.reason);
        if (reading.status !== 'object' || reading.pid !== pid) return undefined;
        this.#writing.add(path);
        return { result: await work(reading).finally(() => this.#writing.delete(path)) };
      });
      if (done) return done.result;
    }
  }

  /** While an intent is open, the outcome is in doubt: after a failure or a crash only the store can tell. */
  async #intending<T>(path: string, write: () => Promise<T>): Promise<T> {
    await this.#parts.catalog.intents.open(path);
    try {
      return await write();
    } catch (error) {
      await this.#parts.catalog.expire(path);
      await this.#settleAfter(path, error);
      throw error;
    }
  }

  /** At once if that can be, so that the caller's next search agrees with the content. Otherwise `recover` does it. */
  async #settleAfter(path: string, failure: unknown): Promise<void> {
    if (!isTimeout(failure)) await this.#settle(path).catch(() => {});
  }

  async #settle(path: string): Promise<void> {
    const { catalog } = this.#parts;
    await this.#writer.fence(path);
    if (await this.#writer.tidy(path, await this.#read(path))) await this.#read(path);
    await catalog.intents.close(path);
  }

  async #finish({ record, finish }: Written, given?: DigitalObject, checkedAt = Date.now()): Promise<ObjectRecord> {
    const { catalog, cache, log } = this.#parts;
    const { path, object } = record;
    await catalog.save({ path, pid: object.pid, status: 'object', checkedAt, record });
    cache.changed(path, record);
    if (given) await cache.written(record, given);
    try {
      await finish();
      await catalog.intents.close(path);
    } catch (error) {
      // The write stands, and recovery deletes the rest.
      log.warn({ pid: object.pid, path }, `Purged versions are hidden but not yet deleted: ${messageOf(error)}`);
      await this.#settleAfter(path, error);
    }
    return record;
  }
}
