// The objects during a cutover: each call goes to the server that answers for its PID.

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
import { type Fedora3Connection, Fedora3Error } from '../sources/fedora3/connection.ts';
import { Management } from '../sources/fedora3/management.ts';
import { type Fedora3Reader, isInFedora3 } from '../sources/fedora3/reader.ts';
import { makeInFedora3 } from '../sources/fedora3/writes.ts';
import { isAnsweredByFedora3, type Placement } from './placement.ts';

export interface CutoverObjectsParts {
  readonly catalog: Catalog;
  readonly backend: Backend;
  readonly connection: Fedora3Connection;
  readonly reader: Fedora3Reader;
  readonly placement: Placement;
  readonly newObjects: 'fedora3' | 'fedora4';
  /** Only if the proxy sends messages. */
  readonly probe?: BrokerProbe;
}

/** Fedora 3's counter can only be moved on by asking it for that many PIDs. */
const MOST_PIDS_TO_SKIP = 10_000;

/** No write to the object runs, and it stays with its server, until the task has ended. */
export const whilePlaced = <T>(catalog: Catalog, pid: string, task: () => Promise<T>): Promise<T> =>
  catalog.locks.run(`cutover:${pid}`, task);

/** No other move or purge of the object runs. It is taken before `whilePlaced`. */
export const whileMoving = <T>(catalog: Catalog, pid: string, task: () => Promise<T>): Promise<T> =>
  catalog.locks.run(`move:${pid}`, task);

function recordOf({ pid, record, reason }: Original): ObjectRecord | undefined {
  if (reason) throw new FedoraError('backendFailed', `${pid} cannot be read from Fedora 3: ${reason}`);
  return record;
}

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
    const { catalog, backend, placement, newObjects } = this.#parts;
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
      if (original ? recordOf(original) : await backend.objects.find(pid)) throw objectExists(pid);
      await catalog.reserve(pid);
      const ingest = (): Promise<void> => new Management(this.#parts.connection, caller).ingest(object);
      return (await this.#writing(pid, caller, ingest)) ?? Promise.reject(objectNotFound(pid));
    });
  }

  /** For an object in Fedora 3, `edit` is a rehearsal: it makes every check, and Fedora 3 makes the change. */
  update(pid: string, edit: Edit, { caller, describe }: WriteRequest): Promise<ObjectRecord> {
    const { catalog, backend, connection } = this.#parts;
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
    const { catalog, backend, connection, placement } = this.#parts;
    const purge = async (): Promise<void> => {
      if (await this.#toChange(pid)) {
        if (await this.#outdateCopy(pid)) await backend.objects.purge(pid);
        await this.#writing(pid, caller, () => makeInFedora3(new Management(connection, caller), describe()));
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
    const { catalog, backend, connection } = this.#parts;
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
    const { reader, backend } = this.#parts;
    return isInFedora3(record)
      ? reader.open(record.object.pid, entry, range)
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
    const original = await placement.of(pid);
    if (original && isAnsweredByFedora3(original)) return recordOf(original);
    const record = await inFedora4();
    // It may have gone back to Fedora 3 this very moment.
    return record ?? (await catalog.originals.get(pid))?.record;
  }

  /** The object as Fedora 3 has it now, if that is where a write to it belongs. */
  async #toChange(pid: string): Promise<ObjectRecord | undefined> {
    const { placement } = this.#parts;
    const original = isAnsweredByFedora3(await placement.of(pid)) ? await placement.refresh(pid) : undefined;
    if (!original || !isAnsweredByFedora3(original)) return undefined;
    return recordOf(original) ?? Promise.reject(objectNotFound(pid));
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
    return after && recordOf(after);
  }
}
