// Locks among proxies. Each is a queue of rows that belong to leases, so holding one takes no connection.
import { AsyncLocalStorage } from 'node:async_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { KeyedLock, type Locks } from '../../common/lock.ts';
import { type Database, lockLost } from './database.ts';
import type { Claim, Lease } from './lease.ts';

const LONGEST_PAUSE_MS = 100;
const PLACE = `SELECT NOT EXISTS (SELECT FROM locks other WHERE other.key = mine.key AND other.ticket < mine.ticket)
  FROM locks mine WHERE holder = $1 AND serial = $2`;

export class PostgresLocks implements Locks {
  readonly #database: Database;
  readonly #lease: Lease;
  /** Only the first of this proxy's tasks for a key queues in the database. */
  readonly #local = new KeyedLock();
  readonly #around = new AsyncLocalStorage<readonly Claim[]>();
  readonly #held = new Set<Claim>();

  constructor(database: Database, lease: Lease) {
    this.#database = database;
    this.#lease = lease;
  }

  run<T>(key: string, task: () => Promise<T>): Promise<T> {
    const outer = this.#claims();
    const cameAt = performance.now();
    return this.#local.run(key, async () => {
      this.#database.failIfSilentSince(cameAt);
      const claim = this.#lease.claim();
      try {
        await this.#take(key, claim);
        this.#held.add(claim);
        return await this.#around.run([...outer, claim], task);
      } finally {
        this.#lease.drop(claim);
        if (this.#held.delete(claim)) await this.#release(claim);
      }
    });
  }

  async confirm(): Promise<void> {
    for (const holder of this.holders()) await this.#lease.extend(holder, this.#database);
  }

  /** The leases that the calling task's locks rest on. A statement passes them to the SQL function `confirm`. */
  holders(): number[] {
    return [...new Set(this.#claims().map(({ holder }) => holder))];
  }

  async isTaken(key: string): Promise<boolean> {
    return (await this.#database.sql('SELECT FROM locks WHERE key = $1 LIMIT 1', key)).length > 0;
  }

  idle(): Promise<void> {
    return this.#local.idle();
  }

  /** Work that a task has left running no longer has the task's locks. */
  #claims(): Claim[] {
    return (this.#around.getStore() ?? []).filter((claim) => this.#held.has(claim));
  }

  async #take(key: string, { holder, serial }: Claim): Promise<void> {
    let [isFirst] = await this.#database.column<boolean>('SELECT queue($1, $2, $3)', key, holder, serial);
    for (let pause = 4; !isFirst; pause = Math.min(pause * 1.3, LONGEST_PAUSE_MS)) {
      await sleep(pause);
      [isFirst] = await this.#database.column<boolean>(PLACE, holder, serial);
      if (isFirst === undefined) throw lockLost();
    }
  }

  /** The task's outcome stands if this fails. */
  async #release({ holder, serial }: Claim): Promise<void> {
    await this.#database.sql('DELETE FROM locks WHERE holder = $1 AND serial = $2', holder, serial).catch(() => {});
  }
}
