// A proxy's place among those that share a catalog. It renews its lease ten times within the timeout, by the database's
// clock. Once a lease has run out, any proxy deletes it, and its locks and its hold on letters go with it.
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { Peers } from '../catalog.ts';
import { Database, type DatabaseSettings, lockLost, reasonOf, type Sql } from './database.ts';
import { reasonToRebuild, TAKE_TURNS } from './schema.ts';

/** Stands on a row of `locks` or `letters` for as long as this proxy needs the row. */
export interface Claim {
  readonly holder: number;
  readonly serial: number;
}

interface Leader {
  readonly id: number;
  readonly informed_since: number | null;
  readonly silent_ms: number;
}

const BEATS = 10;
/** For how many beats the leader's word on the store's events is taken. */
const TRUSTED_BEATS = 3;

const EXTEND = "expires = clock_timestamp() + $2 * interval '1 ms'";
// Entries with an intent may have been written in the store and not here.
const REAP = `WITH dead AS (
    DELETE FROM proxies WHERE id IN (SELECT id FROM proxies WHERE expires < clock_timestamp() FOR UPDATE SKIP LOCKED)
    RETURNING name
  ), doubted AS (
    UPDATE entries e SET checked_at = 0 FROM intents i WHERE same(e.path, i.path) AND EXISTS (SELECT FROM dead)
  ) SELECT name FROM dead`;
// What could not be given back during an outage, or was granted without the answer arriving.
const FORGOTTEN = 'serial <= $2 AND serial <> ALL($3)';
const TIDY = `WITH freed AS (DELETE FROM locks WHERE holder = $1 AND ${FORGOTTEN})
  UPDATE letters SET held_by = NULL WHERE held_by = $1 AND ${FORGOTTEN}`;
const LEADER = `SELECT id, informed_since, (extract(epoch FROM clock_timestamp() - renewed) * 1000)::bigint AS silent_ms
  FROM proxies ORDER BY id LIMIT 1`;

export class Lease implements Peers {
  /** A connection of its own, so that no load of requests can keep the lease from being renewed. */
  readonly #database: Database;
  readonly #source: string;
  readonly #ms: number;
  readonly #log: Logger;
  readonly #stopping = new AbortController();
  readonly #claims = new Set<number>();
  readonly #startedAt = { wall: Date.now(), steady: performance.now() };
  #serial = 0;
  #id: number | undefined;
  #leader: (Leader & { readonly askedAt: number }) | undefined;
  #informedSince: () => number | undefined = () => undefined;
  #beating: Promise<void> = Promise.resolve();

  constructor(settings: DatabaseSettings, source: string, log: Logger) {
    // One statement that hangs must leave time for another.
    this.#database = new Database({ ...settings, timeoutSeconds: settings.timeoutSeconds / 2 }, 1);
    this.#source = source;
    this.#ms = settings.timeoutSeconds * 1000;
    this.#log = log;
  }

  async start(): Promise<void> {
    await this.#beat();
    this.#beating = this.#keepBeating();
  }

  /** Hands over at once. If the database is away, the lease runs out by itself. */
  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#beating;
    if (this.#id !== undefined) await this.#database.sql('DELETE FROM proxies WHERE id = $1', this.#id).catch(() => {});
    this.#id = undefined;
    await this.#database.close();
  }

  /** The oldest lease leads. Its proxy steps down well before another could find that it has run out. */
  isLeader(): boolean {
    const leader = this.#leader;
    return leader !== undefined && leader.id === this.#id && performance.now() - leader.askedAt < this.#ms * 0.8;
  }

  share(informedSince: () => number | undefined): void {
    this.#informedSince = informedSince;
  }

  informedSince(): number | undefined {
    if (!this.#leader) return undefined;
    const { informed_since, silent_ms, askedAt } = this.#leader;
    const age = silent_ms + performance.now() - askedAt;
    if (informed_since === null || age >= (this.#ms / BEATS) * TRUSTED_BEATS) return undefined;
    // A word from before this proxy started may be the last of one that was killed, and says nothing of the time since.
    const { wall, steady } = this.#startedAt;
    return age < performance.now() - steady ? informed_since : Math.max(informed_since, wall);
  }

  claim(): Claim {
    if (this.#id === undefined) throw lockLost();
    this.#claims.add(++this.#serial);
    return { holder: this.#id, serial: this.#serial };
  }

  /** If the row is still there, the next beat clears it away. */
  drop({ serial }: Claim): void {
    this.#claims.delete(serial);
  }

  /** Throws unless the lease is still there, and then it has its whole time before it. */
  async extend(id: number, database: Database): Promise<void> {
    const rows = await database.sql(`UPDATE proxies SET ${EXTEND} WHERE id = $1 RETURNING id`, id, this.#ms);
    if (rows.length === 0) throw lockLost();
  }

  /** Throws unless this proxy leads, and then it does until the transaction ends. */
  async confirmLeading(sql: Sql): Promise<void> {
    const [leader] = await sql<{ id: number }>('SELECT id FROM proxies ORDER BY id LIMIT 1 FOR KEY SHARE');
    if (!leader || leader.id !== this.#id) throw lockLost();
  }

  async #keepBeating(): Promise<void> {
    const { signal } = this.#stopping;
    let trouble = '';
    while (await sleep(this.#ms / BEATS, true, { signal }).catch(() => false)) {
      const before = trouble;
      trouble = await this.#beat().then(() => '', reasonOf);
      if (trouble && trouble !== before) this.#log.error(`The catalog's database cannot be used: ${trouble}`);
      if (!trouble && before) this.#log.info("The catalog's database is back");
    }
  }

  async #beat(): Promise<void> {
    const { sql } = this.#database;
    const askedAt = performance.now();
    const renew = `UPDATE proxies SET renewed = clock_timestamp(), ${EXTEND}, informed_since = $3 WHERE id = $1 RETURNING id`;
    if ((await sql(renew, this.#id, this.#ms, this.#informedSince())).length === 0) await this.#join();
    for (const { name } of await sql<{ name: string }>(REAP))
      this.#log.warn({ proxy: name }, 'Another proxy has gone silent, and its locks were freed');
    await sql(TIDY, this.#id, this.#serial, [...this.#claims]);
    const [leader] = await sql<Leader>(LEADER);
    this.#leader = leader && { ...leader, askedAt };
  }

  async #join(): Promise<void> {
    if (this.#id !== undefined)
      this.#log.warn('This proxy was out of touch with PostgreSQL for too long, and has lost its locks');
    this.#id = undefined;
    this.#id = await this.#database.transaction(async (sql) => {
      await sql(TAKE_TURNS);
      const reason = await reasonToRebuild(sql, this.#source);
      if (reason) throw new Error(`the catalog has been replaced, and ${reason}`);
      const insert = `INSERT INTO proxies (name, renewed, expires)
        VALUES ($1, clock_timestamp(), clock_timestamp() + $2 * interval '1 ms') RETURNING id`;
      return (await sql<{ id: number }>(insert, `process ${process.pid} on ${hostname()}`, this.#ms))[0]?.id;
    });
  }
}
