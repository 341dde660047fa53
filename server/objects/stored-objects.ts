// Objects by PID: answered from the catalog while its record is fresh, and written one at a time.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { objectPath, pidAt } from '../../translators/ldp/paths.ts';
import { isSameContent } from '../../translators/ldp/storable.ts';
import { FedoraError, isTimeout, messageOf, notFound, refused } from '../../translators/model/errors.ts';
import { isPid } from '../../translators/model/identifiers.ts';
import {
  type DatastreamVersion,
  type DigitalObject,
  findDatastream,
  isSameVersion,
} from '../../translators/model/object.ts';
import type { Catalog, Entry, ObjectRecord } from '../catalog/catalog.ts';
import type { Locks } from '../common/lock.ts';
import type { Body, ByteRange } from '../content/bytes.ts';
import type { ObjectWriter, Written } from '../stores/fedora4/object-writer.ts';
import type { LdpClient } from '../stores/ldp/client.ts';
import { type Contents, UnexpectedContent } from '../stores/ldp/contents.ts';
import type { CutoverMarks } from '../stores/ldp/cutover-marks.ts';
import type { ObjectReader, ObjectReading, Reading } from '../stores/ldp/object-reader.ts';
import type { PidCounters } from '../stores/ldp/pid-counters.ts';
import { hasChanges, isAbandoned, needsSecondLook } from '../stores/ldp/reading-checks.ts';
import type { Salvage } from '../stores/ldp/salvage.ts';
import { enter } from './catalog-update.ts';
import type { Freshness } from './freshness.ts';

export interface StoreParts {
  readonly client: LdpClient;
  readonly catalog: Catalog;
  readonly contents: Contents;
  readonly reader: ObjectReader;
  readonly writer: ObjectWriter;
  readonly counters: PidCounters;
  readonly marks: CutoverMarks;
  readonly salvage: Salvage;
  readonly freshness: Freshness;
  /** Resolves when the changes that have been heard of are in the catalog. */
  readonly pendingChanges: () => Promise<void>;
  readonly readOnly: boolean;
  readonly log: Logger;
}

/** Gives the object as it should be, or nothing to leave it alone. */
export type Edit = (record: ObjectRecord) => Promise<DigitalObject | undefined>;

/** The version was replaced or purged while it was being opened. Asking again gives its successor. */
export class VersionGone extends FedoraError {
  constructor(pid: string, id: string) {
    super('unavailable', `${pid}/${id} changed while it was being read`);
  }
}

export const objectNotFound = (pid: string): FedoraError => notFound(`Object not found in low-level storage: ${pid}`);
export const objectExists = (pid: string): FedoraError =>
  refused(`The PID '${pid}' already exists in the registry; the object can't be re-created.`);

const damaged = (pid: string, reason?: string): FedoraError =>
  new FedoraError('backendFailed', `${pid} is damaged in Fedora 4: ${reason}`);

const PATIENCE_MS = 2000;

export class ObjectStore {
  readonly #parts: StoreParts;
  /** By path, which a crawl knows before it knows the PID. */
  readonly #lock: Locks;
  /** Paths that a writer has just read. Their records are as fresh as can be, and readers need not wait. */
  readonly #writing = new Set<string>();

  constructor(parts: StoreParts) {
    this.#parts = parts;
    this.#lock = parts.catalog.locks;
  }

  /** Undefined only if the object is known to be absent. */
  async find(pid: string): Promise<ObjectRecord | undefined> {
    const record = await this.findIndexed(pid);
    if (record) return record;
    // Its place in the hash tree is known without a crawl.
    const path = objectPath(this.#parts.client.root, pid);
    if (isPid(pid)) await this.#lock.run(path, () => this.#read(path));
    // It may just have been moved.
    await Promise.race([this.#parts.pendingChanges(), sleep(PATIENCE_MS, undefined, { ref: false })]);
    return (await this.findIndexed(pid)) ?? this.#requireComplete(`whether ${pid} exists`);
  }

  /** Looks no further than the catalog has got. */
  async findIndexed(pid: string): Promise<ObjectRecord | undefined> {
    const { catalog } = this.#parts;
    let entry = await catalog.entryOf(pid);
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
    const { catalog, writer, readOnly, log } = this.#parts;
    return this.#lock.run(path, async () => {
      if (!readOnly) await writer.fence(path);
      const reading = await this.#read(path, { afresh: true });
      if (!readOnly && isAbandoned(reading)) await catalog.intents.open(path);
      if (readOnly || !hasChanges(reading)) return reading;
      // If this fails, the change is still shown, and entered with the next write or sweep.
      await this.#intending(path, async () => this.#finish(await writer.update(reading, reading.record.object))).catch(
        (error) =>
          log.warn(
            { pid: reading.pid, path },
            `A change made in Fedora 4 is not in the manifest yet: ${messageOf(error)}`,
          ),
      );
      return reading;
    });
  }

  /** For an object that cannot be read as a whole: a record that leads to this datastream's bytes, if they exist. */
  async salvage(pid: string, id: string): Promise<ObjectRecord | undefined> {
    const { catalog, salvage } = this.#parts;
    const entry = await catalog.entryOf(pid);
    return entry && salvage.recordFor(entry.path, pid, id);
  }

  async create(object: DigitalObject): Promise<ObjectRecord> {
    const { client, catalog, writer } = this.#parts;
    const { pid } = object;
    const path = objectPath(client.root, pid);
    if (await this.findIndexed(pid)) throw objectExists(pid);
    return this.#lock.run(path, async () => {
      await writer.fence(path);
      const isVacant = !(await catalog.entryAt(path)) && (await client.isVacant(path));
      let there: Reading = isVacant ? { status: 'absent' } : await this.#read(path);
      if (there.status === 'object' || there.status === 'damaged') throw objectExists(pid);
      if (there.status === 'other') throw damaged(pid, `something else lies in its place, at ${path}`);
      await this.#requireComplete(`whether ${pid} is taken`);
      await catalog.reserve(pid);
      return this.#intending(path, async () => {
        if (await writer.tidy(path, there)) there = await this.#read(path);
        return this.#finish(await writer.create(path, object, there, isVacant));
      });
    });
  }

  /** `edit` gets the object as Fedora 4 has it now, and no other write to it runs until this one has ended. */
  update(pid: string, edit: Edit): Promise<ObjectRecord> {
    return this.#holding(pid, async (reading) => {
      const object = await edit(reading.record);
      if (!object) return reading.record;
      return this.#intending(reading.record.path, async () =>
        this.#finish(await this.#parts.writer.update(reading, object)),
      );
    });
  }

  purge(pid: string): Promise<void> {
    const { catalog, counters, marks, writer } = this.#parts;
    return this.#holding(pid, async (reading) => {
      const { path } = reading.record;
      await counters.retire(pid);
      await marks.notePurge(pid, path);
      await this.#intending(path, async () => {
        if (await writer.purge(reading)) await catalog.save({ path, pid, status: 'purged', checkedAt: Date.now() });
        else await catalog.remove(path);
        await catalog.intents.close(path);
      });
    });
  }

  async mint(namespace: string, count: number): Promise<string[]> {
    await this.#requireComplete('which PIDs are free');
    return this.#parts.counters.mint(namespace, count);
  }

  /** No PID up to this one is minted from now on. */
  retire(pid: string): Promise<void> {
    return this.#parts.counters.retire(pid);
  }

  openContent(record: ObjectRecord, entry: DatastreamVersion, range?: ByteRange): Promise<Body> {
    return this.#following(record, entry, (found) => this.#parts.contents.openVersion(record.path, found, range));
  }

  /** Past every cache, for a fixity check. */
  rereadContent(record: ObjectRecord, entry: DatastreamVersion): Promise<Body> {
    return this.#following(record, entry, (found) => this.#parts.contents.rereadVersion(record.path, found));
  }

  /** For use within an edit, which already holds the lock. */
  openHeldContent(record: ObjectRecord, entry: DatastreamVersion): Promise<Body> {
    return this.#parts.contents.openVersion(record.path, entry);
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
    const { catalog, salvage, log } = this.#parts;
    return this.#lock.run(path, async () => {
      const pid = (await catalog.pidAt(path)) ?? (await salvage.pidAt(path));
      await enter(catalog, log, path, { status: 'damaged', pid, reason });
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

  #isFresh({ path, checkedAt }: Entry): boolean {
    return this.#writing.has(path) || this.#parts.freshness.isFresh(checkedAt);
  }

  async #requireComplete(question: string): Promise<undefined> {
    if (await this.#parts.catalog.crawl.isComplete()) return undefined;
    throw new FedoraError('unavailable', `The repository is still being indexed, so it is not yet known ${question}`);
  }

  async #read(path: string, { afresh = false } = {}): Promise<Reading> {
    const { client, catalog, reader, log } = this.#parts;
    const known = (await catalog.entryAt(path))?.record;
    const isInTree = pidAt(client.root, path) !== undefined;
    let reading = await reader.read(path, afresh ? undefined : known);
    if (needsSecondLook(reading, known, isInTree)) reading = await reader.read(path, afresh ? undefined : known);
    await enter(catalog, log, path, reading);
    return reading;
  }

  async #holding<T>(pid: string, work: (reading: ObjectReading) => Promise<T>): Promise<T> {
    for (;;) {
      const path = (await this.#parts.catalog.entryOf(pid))?.path ?? (await this.find(pid))?.path;
      if (path === undefined) throw objectNotFound(pid);
      const done = await this.#lock.run(path, async () => {
        await this.#parts.writer.fence(path);
        const reading = await this.#read(path);
        if (reading.status === 'damaged' && reading.pid === pid) throw damaged(pid, reading.reason);
        if (reading.status !== 'object' || reading.pid !== pid) return undefined;
        this.#writing.add(path);
        return { result: await work(reading).finally(() => this.#writing.delete(path)) };
      });
      if (done) return done.result;
    }
  }

  /** While an intent is open, the outcome is in doubt: after a failure or a crash only Fedora 4 can tell. */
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
    const { catalog, writer } = this.#parts;
    await writer.fence(path);
    if (await writer.tidy(path, await this.#read(path))) await this.#read(path);
    await catalog.intents.close(path);
  }

  async #finish({ record, manifest }: Written): Promise<ObjectRecord> {
    const { catalog, writer, log } = this.#parts;
    const { path, object } = record;
    await catalog.save({ path, pid: object.pid, status: 'object', checkedAt: Date.now(), record });
    try {
      await writer.discardSnapshots(path, manifest);
      await catalog.intents.close(path);
    } catch (error) {
      // The write stands, and recovery deletes the rest.
      log.warn({ pid: object.pid, path }, `Purged versions are hidden but not yet deleted: ${messageOf(error)}`);
      await this.#settleAfter(path, error);
    }
    return record;
  }
}
