// Decides which server answers for a PID, and keeps that in the catalog together with Fedora 3's record.

import type { Logger } from 'pino';
import { hasOwnChanges } from '../../translators/cutover/compare.ts';
import { FedoraError, messageOf } from '../../translators/model/errors.ts';
import type { Backend } from '../backend.ts';
import type { Catalog, Entry } from '../catalog/catalog.ts';
import type { Original } from '../catalog/originals.ts';
import type { ObjectRecord } from '../catalog/record.ts';
import type { Listed, Source } from '../sources/source.ts';
import { SourceError } from '../sources/source.ts';
import type { Mark } from '../stores/store.ts';

export interface PlacementParts {
  readonly catalog: Catalog;
  readonly backend: Backend;
  readonly source: Source;
  readonly shadow: boolean;
  readonly maxAgeSeconds: number;
  readonly log: Logger;
}

/** When all of Fedora 3 had last been read. */
export const INDEXED = 'fedora3 indexed';
const MODE = 'fedora3 mode';

export const isAnsweredByFedora3 = (original: Original | undefined): boolean =>
  original?.standing === 'waiting' || original?.standing === 'leading';

/** How the reason starts where a policy keeps the proxy out. Fedora 3 may well be able to read such an object itself. */
export const LOCKED = "Fedora 3's policies do not let the login in --fedora3 read it";

function reasonFor(error: unknown): string {
  const isLocked = error instanceof SourceError && [401, 403].includes(error.status ?? 0);
  return isLocked
    ? `${LOCKED}. Remove the rule that denies that, in its POLICY or the repository's. If there is none, its FOXML is damaged, which Fedora 3 reports in the same way`
    : messageOf(error);
}

/** An object's mark or its lack of one, where the store need not be asked. */
interface Marked {
  readonly mark?: Mark;
}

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
    const [last, since] = (await catalog.settings.get(MODE))?.split(' ') ?? [];
    this.#modeSince = last === mode ? Number(since) : this.#startedAt;
    await catalog.settings.save(MODE, `${mode} ${this.#modeSince}`);
  }

  /** Whether every object of Fedora 3 has been entered in the catalog. */
  async isIndexed(): Promise<boolean> {
    this.#isIndexed ||= (await this.indexedAt()) !== undefined;
    return this.#isIndexed;
  }

  async indexedAt(): Promise<number | undefined> {
    return Number(await this.#parts.catalog.settings.get(INDEXED)) || undefined;
  }

  /** Undefined if Fedora 3 has no part in this PID. */
  async of(pid: string): Promise<Original | undefined> {
    const { catalog } = this.#parts;
    const [known, isIndexed] = [await catalog.originals.get(pid), await this.isIndexed()];
    if (known) return (await this.#holds(known, this.#parts.maxAgeSeconds * 1000)) ? known : this.refresh(pid);
    if (isIndexed && (await catalog.entryOf(pid))) return undefined;
    // It may have been ingested behind the proxy's back. If Fedora 3 is down, a complete index will do.
    return this.refresh(pid).catch((error) =>
      isIndexed && error instanceof SourceError ? undefined : Promise.reject(error),
    );
  }

  /** Asks both servers. */
  refresh(pid: string): Promise<Original | undefined> {
    return this.#locked(pid, () => this.#refresh(pid));
  }

  /**
   * Asks again unless the catalog already has what Fedora 3 listed at that time. An object is entered before it gets a
   * mark, so if the store `hadNoMarks` when the listing began, it need not be asked about one that is still unknown.
   */
  confirm(listed: Listed, listedAt: number, hadNoMarks = false): Promise<unknown> {
    const [{ originals }, { pid }] = [this.#parts.catalog, listed];
    return this.#locked(pid, async () => {
      const known = await originals.get(pid);
      if (!known || !(await this.#holds(known))) return this.#refresh(pid, true, hadNoMarks && !known ? {} : undefined);
      if (!isAnsweredByFedora3(known) || known.checkedAt >= listedAt) return;
      const isCurrent =
        'modified' in listed
          ? known.record?.object.lastModifiedDate === listed.modified
          : known.checkedAt > listed.changedAt;
      return isCurrent ? originals.save({ ...known, checkedAt: listedAt }) : this.#refresh(pid);
    });
  }

  /** For an object whose mark or copy cannot be read, so that it is not known which server answers for it. */
  noteUnplaced(pid: string, reason: string): Promise<void> {
    const { catalog, log } = this.#parts;
    log.error({ pid }, `It is not known which server has this object: ${reason}`);
    const original = { pid, standing: 'waiting', checkedAt: 0, reason, failure: reason } as const;
    return this.#locked(pid, () => catalog.originals.save(original));
  }

  /** The switch from one server to the other. Whatever becomes of the catalog, the mark decides. */
  mark(pid: string, mark: Mark, accepted?: readonly string[]): Promise<unknown> {
    return this.#locked(pid, async () => {
      await this.#expire(pid);
      await this.#parts.catalog.locks.confirm();
      await this.#parts.backend.marks.set(pid, mark, accepted);
      return this.#refresh(pid, false, { mark });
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

  /** What the store has under the PID. Until the first crawl has ended, only finding something is an answer. */
  async copyOf(pid: string): Promise<Entry | undefined> {
    const { catalog, backend } = this.#parts;
    if (!(await catalog.crawl.isComplete()) && !(await catalog.entryOf(pid))) await backend.objects.find(pid);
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

  async #refresh(pid: string, isListed = false, marked?: Marked): Promise<Original | undefined> {
    const { catalog, log } = this.#parts;
    const checkedAt = Date.now();
    const known = await catalog.originals.get(pid);
    const found = await this.#place(pid, isListed || isAnsweredByFedora3(known), marked);
    if (!found) return void (known && (await catalog.originals.remove(pid)));
    if (found.reason && !known?.reason) log.error({ pid }, `Fedora 3's object cannot be read: ${found.reason}`);
    // One that cannot be read cannot be moved, so it counts as failed for as long as that lasts.
    const failure = found.reason ?? (known?.failure === known?.reason ? undefined : known?.failure);
    const original = { pid, checkedAt, failure, ...found };
    await catalog.originals.save(original);
    return original;
  }

  async #place(
    pid: string,
    wasThere: boolean,
    marked?: Marked,
  ): Promise<Pick<Original, 'standing' | 'record' | 'reason'> | undefined> {
    const { backend, source, shadow } = this.#parts;
    const mark = marked ? marked.mark : await backend.marks.get(pid);
    if (mark === 'purged') return { standing: 'purged' };
    if (mark === 'returning' || mark === 'reused' || (mark === 'moved' && !shadow)) return { standing: 'moved' };
    const copy = await this.copyOf(pid);
    if (mark === 'moved' && !copy) return { standing: 'moved' };
    const standing = copy ? 'leading' : 'waiting';
    const isSuperseded = (original?: ObjectRecord): boolean =>
      copy !== undefined && mark !== 'fedora3' && (!shadow || isEdited(copy, mark, original));
    try {
      const record = await source.record(pid, wasThere && !isSuperseded());
      if (!record && !mark) return undefined;
      if (isSuperseded(record)) return { standing: 'moved' };
      // With no record it is absent, and a copy that is not to be served must not take its place.
      return record || copy ? { standing, record } : undefined;
    } catch (error) {
      // Only the original can tell whether a copy that was moved has been edited.
      if (mark !== 'moved' && isSuperseded()) return { standing: 'moved' };
      if (error instanceof FedoraError && error.kind === 'unavailable') throw error;
      // The fault lies in this one object only if another can be read.
      await source.check();
      return { standing, reason: reasonFor(error) };
    }
  }
}

/** Even in shadow mode, what was written to the store's copy must not drop out of sight. */
function isEdited({ record }: Entry, mark: Mark | undefined, original?: ObjectRecord): boolean {
  if (!record || record.fingerprint) return false;
  return mark !== 'moved' || !original || hasOwnChanges(record.object, original.object);
}
