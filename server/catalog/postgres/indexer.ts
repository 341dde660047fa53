// Changes what is served under PIDs, and the search tables with it, in one transaction.

import { KeyedLock } from '../../common/lock.ts';
import type { ObjectRecord } from '../record.ts';
import { type Database, SCHEMA_NAME, type Sql } from './database.ts';
import type { PostgresLocks } from './locks.ts';
import { updateSearchTables } from './search-tables.ts';

export const CLAIMS = "status IN ('object', 'damaged')";

/** The record that searches show for the PID in `pid`, if a container or Fedora 3 has one. */
export const servedRecord = (pid: string): string => `coalesce(
  (SELECT record FROM originals WHERE originals.pid = ${pid}),
  (SELECT coalesce(record, '') FROM entries WHERE entries.pid = ${pid} AND ${CLAIMS} ORDER BY migrated, path LIMIT 1))`;

/** Objects share terms, which come and go with them, so these transactions take turns among all proxies. */
const TAKE_TURN = `SELECT pg_advisory_xact_lock(hashtext('${SCHEMA_NAME} index'), 0), confirm($1)`;

export class Indexer {
  /** These are searchable for as long as no container claims their PIDs. */
  builtIn: ReadonlyMap<string, ObjectRecord> = new Map();
  readonly #database: Database;
  readonly #locks: PostgresLocks;
  /** So that those who wait hold no connection. */
  readonly #queue = new KeyedLock();

  constructor(database: Database, locks: PostgresLocks) {
    this.#database = database;
    this.#locks = locks;
  }

  /** `write` gives the PIDs that it has touched. Nothing is changed by a task that has lost a lock. */
  change(write: (sql: Sql) => Promise<readonly (string | null | undefined)[]>): Promise<void> {
    const [cameAt, holders] = [performance.now(), this.#locks.holders()];
    return this.#queue.run('', () => {
      this.#database.failIfSilentSince(cameAt);
      return this.#database.transaction(async (sql) => {
        await sql(TAKE_TURN, holders);
        for (const pid of new Set(await write(sql))) if (pid) await this.#index(sql, pid);
      });
    });
  }

  async #index(sql: Sql, pid: string): Promise<void> {
    const [{ json = null } = {}] = await sql<{ json: string | null }>(`SELECT ${servedRecord('$1')} AS json`, pid);
    await updateSearchTables(sql, pid, json === null ? this.builtIn.get(pid) : json ? JSON.parse(json) : undefined);
  }
}
