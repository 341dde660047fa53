// Decides which server answers for a PID, and keeps that in the catalog together with Fedora 3's record.
import type { Logger } from 'pino';
import { hasOwnChanges } from '../../translators/cutover/compare.ts';
import { FedoraError } from '../../translators/model/errors.ts';
import type { Catalog, Entry, ObjectRecord } from '../catalog/catalog.ts';
import type { Original } from '../catalog/originals.ts';
import { Fedora3Error } from '../fedora3/connection.ts';
import type { Fedora3Reader, Listed } from '../fedora3/reader.ts';
import type { Backend } from '../fedora4/backend.ts';
import type { Mark } from '../fedora4/cutover-marks.ts';

export interface PlacementParts {
  readonly catalog: Catalog;
  readonly backend: Backend;
  readonly reader: Fedora3Reader;
  readonly shadow: boolean;
  readonly maxAgeSeconds: number;
  readonly log: Logger;
}

/** When all of Fedora 3 had last been read. */
export const INDEXED = 'fedora3 indexed';
const MODE = 'fedora3 mode';

export const isAnsweredByFedora3 = (original: Original | undefined): boolean =>
  original?.standing === 'waiting' || original?.standing === 'leading';

/** Whether the fault may lie in this one object, and not in the server or the way to it. */
const mayBeDamage = (error: unknown): error is FedoraError =>
  error instanceof Fedora3Error ? [404, 500].includes(error.status ?? 0) : error instanceof FedoraError;

export class Placement {
  readonly #parts: PlacementParts;
  readonly #startedAt = Date.now();
  #isIndexed = false;
  #modeSince = this.#startedAt;

  constructor(parts: PlacementParts) {
    this.#parts = parts;
  }

  /** A change to or from shadow mode outdates what was decided before it. */
  async open(): Promise<void> {
    const { catalog, shadow } = this.#parts;
    const mode = shadow ? 'shadow' : 'cutover';
    const [last, since] = (await catalog.setting(MODE))?.split(' ') ?? [];
    this.#modeSince = last === mode ? Number(since) : this.#startedAt;
    await catalog.saveSetting(MODE, `${mode} ${this.#modeSince}`);
  }

  /** Whether every object of Fedora 3 has been entered in the catalog. */
  async isIndexed(): Promise<boolean> {
    this.#isIndexed ||= (await this.indexedAt()) !== undefined;
    return this.#isIndexed;
  }

  async indexedAt(): Promise<number | undefined> {
    return Number(await this.#parts.catalog.setting(INDEXED)) || undefined;
  }

  /** Undefined if Fedora 3 has no part in this PID. */
  async of(pid: string): Promise<Original | undefined> {
    const { catalog } = this.#parts;
    const [known, isIndexed] = [await catalog.originals.get(pid), await this.isIndexed()];
    if (known) return (await this.#holds(known, this.#parts.maxAgeSeconds * 1000)) ? known : this.refresh(pid);
    if (isIndexed && (await catalog.entryOf(pid))) return undefined;
    // It may have been ingested behind the proxy's back. If Fedora 3 is down, a complete index will do.
    return this.refresh(pid).catch((error) =>
      isIndexed && error instanceof Fedora3Error ? undefined : Promise.reject(error),
    );
  }

  /** Asks both servers. */
  refresh(pid: string): Promise<Original | undefined> {
    return this.#locked(pid, () => this.#refresh(pid));
  }

  /** Asks again unless the catalog already has what Fedora 3 listed at that time. */
  confirm({ pid, modified }: Listed, listedAt: number): Promise<unknown> {
    const { originals } = this.#parts.catalog;
    return this.#locked(pid, async () => {
      const known = await originals.get(pid);
      if (!known || !(await this.#holds(known))) return this.#refresh(pid);
      if (!isAnsweredByFedora3(known) || known.checkedAt >= listedAt) return;
      if (known.record?.object.lastModifiedDate !== modified) return this.#refresh(pid);
      return originals.save({ ...known, checkedAt: listedAt });
    });
  }

  /** The switch from one server to the other. Whatever becomes of the catalog, the mark decides. */
  mark(pid: string, mark: Mark): Promise<unknown> {
    return this.#locked(pid, async () => {
      await this.#expire(pid);
      await this.#parts.catalog.locks.confirm();
      await this.#parts.backend.marks.set(pid, mark);
      return this.#refresh(pid);
    });
  }

  /** Makes the next caller ask both servers. */
  expire(pid: string): Promise<void> {
    return this.#locked(pid, () => this.#expire(pid));
  }

  noteFailure(pid: string, failure: string | undefined): Promise<void> {
    const { originals } = this.#parts.catalog;
    return this.#locked(pid, async () => {
      const known = (await originals.get(pid)) ?? (failure ? await this.#refresh(pid) : undefined);
      if (known && known.failure !== failure) await originals.save({ ...known, failure });
    });
  }

  /** What Fedora 4 has under the PID. Until the first crawl has ended, only finding something is an answer. */
  async copyOf(pid: string): Promise<Entry | undefined> {
    const { catalog, backend } = this.#parts;
    if (!(await catalog.isComplete()) && !(await catalog.entryOf(pid))) await backend.store.find(pid);
    return catalog.entryOf(pid);
  }

  #locked<T>(pid: string, task: () => Promise<T>): Promise<T> {
    return this.#parts.catalog.locks.run(`original:${pid}`, task);
  }

  async #expire(pid: string): Promise<void> {
    const { originals } = this.#parts.catalog;
    await originals.save({ pid, standing: 'waiting', ...(await originals.get(pid)), checkedAt: 0 });
  }

  async #holds(known: Original, maxAgeMs?: number): Promise<boolean> {
    const { pid, standing, checkedAt } = known;
    if (checkedAt < this.#modeSince) return false;
    // Another tool's copy has no mark, so its deletion leaves the PID to Fedora 3 again.
    if (standing === 'moved') return (await this.#parts.catalog.entryOf(pid)) !== undefined;
    if (standing === 'purged') return true;
    if (maxAgeMs !== undefined && checkedAt < Math.max(this.#startedAt, Date.now() - maxAgeMs + 1)) return false;
    // Another tool may have migrated it meanwhile.
    return standing === 'leading' || !(await this.#parts.catalog.entryOf(pid));
  }

  async #refresh(pid: string): Promise<Original | undefined> {
    const { catalog, log } = this.#parts;
    const checkedAt = Date.now();
    const [known, found] = [await catalog.originals.get(pid), await this.#place(pid)];
    if (!found) return void (known && (await catalog.originals.remove(pid)));
    if (found.reason && !known?.reason) log.error({ pid }, `Fedora 3's object cannot be read: ${found.reason}`);
    const original = { pid, checkedAt, failure: known?.failure, ...found };
    await catalog.originals.save(original);
    return original;
  }

  async #place(pid: string): Promise<Pick<Original, 'standing' | 'record' | 'reason'> | undefined> {
    const { backend, reader, shadow } = this.#parts;
    const mark = await backend.marks.get(pid);
    if (mark === 'purged') return { standing: 'purged' };
    if (mark === 'returning' || mark === 'reused' || (mark === 'moved' && !shadow)) return { standing: 'moved' };
    const copy = await this.copyOf(pid);
    if (mark === 'moved' && !copy) return { standing: 'moved' };
    const standing = copy ? 'leading' : 'waiting';
    const isSuperseded = (original?: ObjectRecord): boolean =>
      copy !== undefined && mark !== 'fedora3' && (!shadow || isEdited(copy, mark, original));
    try {
      const record = await reader.record(pid);
      if (!record && !mark) return undefined;
      if (isSuperseded(record)) return { standing: 'moved' };
      // With no record it is absent, and a copy that is not to be served must not take its place.
      return record || copy ? { standing, record } : undefined;
    } catch (error) {
      // Only the original can tell whether a copy that was moved has been edited.
      if (mark !== 'moved' && isSuperseded()) return { standing: 'moved' };
      if (!mayBeDamage(error)) throw error;
      await reader.baseUrl();
      return { standing, reason: error.message };
    }
  }
}

/** Even in shadow mode, what was written to Fedora 4's copy must not drop out of sight. */
function isEdited({ record }: Entry, mark: Mark | undefined, original?: ObjectRecord): boolean {
  if (!record || record.fingerprint) return false;
  return mark !== 'moved' || !original || hasOwnChanges(record.object, original.object);
}
