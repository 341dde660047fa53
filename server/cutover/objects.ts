// The objects during a cutover: each call goes to the server that answers for its PID.

import type { Logger } from 'pino';
import { FedoraError } from '../../translators/model/errors.ts';
import { serialOf } from '../../translators/model/identifiers.ts';
import type { DatastreamVersion, DigitalObject } from '../../translators/model/object.ts';
import type { Backend } from '../backend.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { Original } from '../catalog/originals.ts';
import type { ObjectRecord } from '../catalog/record.ts';
import type { Body, ByteRange } from '../content/bytes.ts';
import type { Caller, Edit, Objects, WriteRequest } from '../objects/objects.ts';
import { objectExists, objectNotFound } from '../objects/objects.ts';
import type { BrokerProbe } from '../sources/fedora3/broker-probe.ts';
import { Fedora3Error } from '../sources/fedora3/connection.ts';
import { Management } from '../sources/fedora3/management.ts';
import type { Fedora3Source } from '../sources/fedora3/source.ts';
import { makeInFedora3 } from '../sources/fedora3/writes.ts';
import type { Source } from '../sources/source.ts';
import { isInFedora3, SourceError } from '../sources/source.ts';
import { whileMoving, whilePlaced } from './locks.ts';
import type { Move } from './move.ts';
import { corruptionOf } from './move.ts';
import { isAnsweredByFedora3, type Placement } from './placement.ts';

export interface CutoverObjectsParts {
  readonly catalog: Catalog;
  readonly backend: Backend;
  readonly source: Source;
  /** Without it, nothing can change an original, and an object moves before it is written to. */
  readonly live?: Fedora3Source;
  readonly move: (pid: string) => Promise<Move>;
  readonly placement: Placement;
  readonly newObjects: 'fedora3' | 'fedora4';
  /** Only if the proxy sends messages. */
  readonly probe?: BrokerProbe;
  readonly log: Logger;
}

/** Fedora 3's counter can only be moved on by asking it for that many PIDs. */
const MOST_PIDS_TO_SKIP = 10_000;

export class CutoverObjects implements Objects {
  /** The requests, each known by its credentials, that have had Fedora 3 make a write. */
  readonly #writers = new WeakSet<Caller['credentials']>();
  readonly #parts: CutoverObjectsParts;
  /** Namespaces whose counter in the store is known to have overtaken Fedora 3's. */
  readonly #overtaken = new Set<string>();

  constructor(parts: CutoverObjectsParts) {
    this.#parts = parts;
  }

  find(pid: string): Promise<ObjectRecord | undefined> {
    return this.#find(pid, () => this.#parts.backend.objects.find(pid));
  }

  findIndexed(pid: string): Promise<ObjectRecord | undefined> {
    return this.#find(pid, () => this.#parts.backend.objects.findIndexed(pid));
  }

  async salvage(pid: string, id: string): Promise<ObjectRecord | undefined> {
    const { placement, backend } = this.#parts;
    return isAnsweredByFedora3(await placement.of(pid)) ? undefined : backend.objects.salvage(pid, id);
  }

  create(object: DigitalObject, caller: Caller): Promise<ObjectRecord> {
    const { catalog, backend, live, placement, newObjects } = this.#parts;
    const { pid } = object;
    return whilePlaced(catalog, pid, async () => {
      const original = await placement.of(pid);
      // An object that was moved and then purged is still in Fedora 3, so its successor cannot go there.
      if (original ? !isAnsweredByFedora3(original) : newObjects === 'fedora4') {
        // A mark from an earlier life would hide it.
        if (!original && (await backend.marks.get(pid))) await placement.mark(pid, 'moved');
        const record = await backend.objects.create(object);
        if (original?.standing === 'purged') await placement.mark(pid, 'reused');
        return record;
      }
      if (original ? this.#recordOf(original) : await backend.objects.find(pid)) throw objectExists(pid);
      if (!live) {
        // Its file has left the storage, and the mark would hide its successor.
        if (await catalog.entryOf(pid)) await backend.objects.purge(pid);
        await placement.mark(pid, 'reused');
        return backend.objects.create(object);
      }
      await catalog.reserve(pid);
      const ingest = (): Promise<void> => new Management(live.connection, caller).ingest(object);
      return (await this.#writing(pid, caller, ingest)) ?? Promise.reject(objectNotFound(pid));
    });
  }

  /** For an object in Fedora 3, `edit` is a rehearsal: it makes every check, and Fedora 3 makes the change. */
  async update(pid: string, edit: Edit, { caller, describe }: WriteRequest): Promise<ObjectRecord> {
    const { catalog, backend, live } = this.#parts;
    if (!live) {
      await this.#moveFirst(pid);
      return whilePlaced(catalog, pid, () => backend.objects.update(pid, edit));
    }
    const { connection } = live;
    return whilePlaced(catalog, pid, async () => {
      const before = await this.#toChange(pid);
      if (!before) return backend.objects.update(pid, edit);
      if (!(await edit(before))) return before;
      await this.#outdateCopy(pid);
      const after = await this.#writing(pid, caller, () =>
        makeInFedora3(new Management(connection, caller), describe()),
      );
      return after ?? Promise.reject(objectNotFound(pid));
    });
  }

  purge(pid: string, { caller, describe }: WriteRequest): Promise<void> {
    const { catalog, backend, live, placement } = this.#parts;
    const purge = async (): Promise<void> => {
      if (await this.#toChange(pid)) {
        if (await this.#outdateCopy(pid)) await backend.objects.purge(pid);
        if (live)
          await this.#writing(pid, caller, () => makeInFedora3(new Management(live.connection, caller), describe()));
        // There is nothing to gain by copying what is to be deleted.
        else await backend.objects.retire(pid).then(() => placement.mark(pid, 'purged'));
        return;
      }
      if (!(await backend.objects.find(pid))) throw objectNotFound(pid);
      if (await placement.of(pid)) await placement.mark(pid, 'purged');
      await backend.objects.purge(pid);
    };
    return whileMoving(catalog, pid, () => whilePlaced(catalog, pid, purge));
  }

  /** Moves both counters on, so that neither server hands out what the other has. */
  async mint(namespace: string, count: number): Promise<string[]> {
    const { catalog, backend, source, live } = this.#parts;
    if (!live) {
      for (const pid of await source.lastPids(namespace)) await catalog.reserve(pid);
      return backend.objects.mint(namespace, count);
    }
    const { connection } = live;
    const lastOf = (pids: string[]): number => serialOf(pids.at(-1) ?? '')?.serial ?? 0;
    const skip = async (numPIDs: number): Promise<number> =>
      lastOf(await new Management(connection).call('getNextPID', { numPIDs, pidNamespace: namespace }));
    return catalog.locks.run(`cutover mint:${namespace}`, async () => {
      const theirs = await skip(count).catch((error) =>
        error instanceof Fedora3Error && this.#overtaken.has(namespace) ? undefined : Promise.reject(error),
      );
      if (theirs !== undefined) await catalog.reserve(`${namespace}:${theirs - count}`);
      const pids = await backend.objects.mint(namespace, count);
      this.#overtaken.add(namespace);
      const lead = lastOf(pids) - (theirs ?? Number.POSITIVE_INFINITY);
      if (lead > 0 && lead <= MOST_PIDS_TO_SKIP) await skip(lead);
      return pids;
    });
  }

  openContent(record: ObjectRecord, entry: DatastreamVersion, range?: ByteRange): Promise<Body> {
    const { source, backend } = this.#parts;
    return isInFedora3(record)
      ? this.#discreetly(record.object.pid, source.open(record.object.pid, entry, range))
      : backend.objects.openContent(record, entry, range);
  }

  rereadContent(record: ObjectRecord, entry: DatastreamVersion): Promise<Body> {
    return isInFedora3(record)
      ? this.openContent(record, entry)
      : this.#parts.backend.objects.rereadContent(record, entry);
  }

  openHeldContent(record: ObjectRecord, entry: DatastreamVersion): Promise<Body> {
    return isInFedora3(record)
      ? this.openContent(record, entry)
      : this.#parts.backend.objects.openHeldContent(record, entry);
  }

  /** Fedora 3 tells of the writes that it makes, which counts if it has the proxy's broker. */
  async hasAnnounced({ credentials }: Caller): Promise<boolean> {
    return this.#writers.has(credentials) && ((await this.#parts.probe?.isShared()) ?? false);
  }

  async #find(pid: string, inFedora4: () => Promise<ObjectRecord | undefined>): Promise<ObjectRecord | undefined> {
    const { placement, catalog } = this.#parts;
    const original = await this.#discreetly(pid, placement.of(pid));
    if (original && isAnsweredByFedora3(original)) return this.#recordOf(original);
    const record = await inFedora4();
    // It may have gone back to Fedora 3 this very moment.
    return record ?? (await catalog.originals.get(pid))?.record;
  }

  async #moveFirst(pid: string): Promise<void> {
    const original = await this.#parts.placement.of(pid);
    if (!original || !isAnsweredByFedora3(original)) return;
    if (!this.#recordOf(original)) throw objectNotFound(pid);
    const reason = corruptionOf(await this.#parts.move(pid));
    if (!reason) return;
    await this.#parts.placement.noteFailure(pid, reason);
    throw new FedoraError(
      'conflict',
      `${pid} cannot be changed until it has moved. Restore it from a backup, or run migrate with --accept. ${reason}`,
    );
  }

  #recordOf({ pid, record, reason }: Original): ObjectRecord | undefined {
    const { source, live } = this.#parts;
    // What is wrong with a file names its path, and may quote it.
    if (reason)
      throw new FedoraError(
        'backendFailed',
        `${pid} cannot be read from ${source.name}${live ? `: ${reason}` : '. The status page says why'}`,
      );
    return record;
  }

  /** A visitor is not told where the files lie. */
  #discreetly<T>(pid: string, reading: Promise<T>): Promise<T> {
    const { source, live, log } = this.#parts;
    if (live) return reading;
    return reading.catch((error) => {
      if (!(error instanceof SourceError)) throw error;
      log.warn({ pid }, error.message);
      throw new FedoraError(
        'backendFailed',
        `${source.name} cannot give that of ${pid}. The log of the proxy has the details`,
      );
    });
  }

  /** The object as Fedora 3 has it now, if that is where a write to it belongs. */
  async #toChange(pid: string): Promise<ObjectRecord | undefined> {
    const { placement } = this.#parts;
    const original = isAnsweredByFedora3(await placement.of(pid)) ? await placement.refresh(pid) : undefined;
    if (!original || !isAnsweredByFedora3(original)) return undefined;
    return this.#recordOf(original) ?? Promise.reject(objectNotFound(pid));
  }

  /** Before Fedora 3 changes, its copy must never be served again. Says whether it has one. */
  async #outdateCopy(pid: string): Promise<boolean> {
    const { catalog, backend, placement } = this.#parts;
    const hasCopy = (await catalog.entryOf(pid)) !== undefined;
    if (hasCopy && (await backend.marks.get(pid)) !== 'fedora3') await placement.mark(pid, 'fedora3');
    return hasCopy;
  }

  /** Even a write that fails may have changed Fedora 3, so the catalog follows it either way. */
  async #writing(pid: string, caller: Caller, write: () => Promise<unknown>): Promise<ObjectRecord | undefined> {
    const { placement } = this.#parts;
    await placement.expire(pid);
    await this.#parts.catalog.locks.confirm();
    await write().catch(async (error) => {
      await placement.refresh(pid).catch(() => placement.expire(pid));
      throw error;
    });
    this.#writers.add(caller.credentials);
    const after = await placement.refresh(pid);
    return after && this.#recordOf(after);
  }
}
