// Follows the store's events: works out which objects each one touches, and has those read again.

import { contentModels } from '../../translators/fedora3/rels.ts';
import type { ResourceEvent } from '../../translators/ldp/events.ts';
import { isWithin, nameOf, parentOf } from '../../translators/ldp/paths.ts';
import type { Catalog, Entry } from '../catalog/catalog.ts';
import type { Store, Surroundings } from '../stores/store.ts';
import type { PathIndexer, Seen } from './path-indexer.ts';

export interface FollowerParts {
  readonly store: Store;
  readonly catalog: Catalog;
  readonly indexer: PathIndexer;
  readonly signal: AbortSignal;
}

interface Job {
  readonly path: string;
  readonly heardAt: number;
  readonly done: Promise<void>;
  readonly settle: (outcome: Promise<void>) => void;
}

const WORKERS = 4;

/** All that other objects' records take from this one. */
function aspectOf(entry: Entry | undefined): string {
  const { pid = '', record } = entry ?? {};
  return JSON.stringify([pid, record && contentModels(pid, record.metadata['RELS-EXT'])]);
}

export class Follower {
  readonly #parts: FollowerParts;
  /** By path, oldest first. Events for one path that are still waiting count as one. */
  readonly #waiting = new Map<string, Job>();
  readonly #running = new Set<Job>();

  constructor(parts: FollowerParts) {
    this.#parts = parts;
  }

  /** Resolves once the catalog has the change, and only then may the event be acknowledged. */
  async follow(event: ResourceEvent): Promise<void> {
    const [{ events }, { path, isSnapshot }] = [this.#parts.store, event];
    if (!events.note(event)) return;
    // The catalog has had our own writes since before they were acknowledged.
    if (events.isOwn(event)) return;
    if (isSnapshot && (await this.#isInManifest(path))) return;
    const job = this.#waiting.get(path) ?? this.#newJob(path);
    this.#work();
    return job.done;
  }

  /** For how long the oldest event has been waiting. */
  get lagMs(): number {
    const [waiting] = this.#waiting.values();
    return Date.now() - Math.min(waiting?.heardAt ?? Date.now(), ...[...this.#running].map(({ heardAt }) => heardAt));
  }

  /** Waits for the events heard so far. */
  async settled(): Promise<void> {
    await Promise.allSettled([...this.#running, ...this.#waiting.values()].map(({ done }) => done));
  }

  /** The versions of such a binary are those that the manifest lists, whatever snapshots it gains. */
  async #isInManifest(binary: string): Promise<boolean> {
    const { record } = (await this.#parts.catalog.entryAt(parentOf(binary))) ?? {};
    if (!record || record.fingerprint) return false;
    return record.object.datastreams.some((datastream) => datastream.binary === nameOf(binary));
  }

  #newJob(path: string): Job {
    let settle: Job['settle'] = () => {};
    const done = new Promise<void>((resolve) => {
      settle = resolve;
    });
    const job = { path, heardAt: Date.now(), done, settle };
    this.#waiting.set(path, job);
    return job;
  }

  #work(): void {
    for (const job of this.#waiting.values()) {
      if (this.#running.size >= WORKERS) return;
      this.#waiting.delete(job.path);
      this.#running.add(job);
      job.settle(
        this.#handle(job).finally(() => {
          this.#running.delete(job);
          this.#work();
        }),
      );
    }
  }

  /** Each resource that is moved or deleted along with another has an event of its own. */
  async #handle({ path }: Job): Promise<void> {
    const { catalog, store } = this.#parts;
    // Outside the served container, only an access list or a file can matter.
    const inside = isWithin(path, store.root);
    const looks: Surroundings[] = [];
    const isObject = inside && (await this.#update(path, (seen) => looks.push(seen)));
    const mayGovern = inside || isWithin(store.root, path);
    for (const governed of mayGovern ? await this.#newlyGoverned(path, looks.at(-1)) : []) await this.#visit(governed);
    if (isObject) return;
    // A file or an event may lie anywhere, and a binary or a proxy is part of the nearest object around it.
    const holders = new Set(await catalog.dependentsOf(path, 'part'));
    for (let outer = path; inside && outer !== store.root; ) {
      outer = parentOf(outer);
      if (!(await catalog.entryAt(outer))) continue;
      holders.add(outer);
      break;
    }
    for (const holder of holders) await this.#update(holder);
  }

  /** The objects in a container that has an access list which no record knows of yet. */
  async #newlyGoverned(path: string, seen?: Surroundings): Promise<string[]> {
    const { catalog, store } = this.#parts;
    for (const list of seen?.accessLists ?? (await store.events.accessListsAt(path))) {
      const heirs = await catalog.dependentsOf(list, 'part');
      if (heirs.every((heir) => heir === path)) return catalog.pathsBelow(path);
    }
    return [];
  }

  /** Reads a path again, and the objects whose records rest on it. Says whether it is or was an object. */
  async #update(path: string, seen?: Seen): Promise<boolean> {
    const { catalog } = this.#parts;
    const before = await catalog.entryAt(path);
    await this.#visit(path, seen);
    const after = await catalog.entryAt(path);
    const users = aspectOf(before) === aspectOf(after) ? [] : await catalog.dependentsOf(path, 'link');
    for (const user of users) await this.#visit(user);
    return (before?.pid ?? after?.pid) !== undefined;
  }

  async #visit(path: string, seen?: Seen): Promise<void> {
    const { indexer, signal } = this.#parts;
    if (!(await indexer.visit(path, signal, undefined, seen))) throw new Error('The proxy is stopping');
  }
}
