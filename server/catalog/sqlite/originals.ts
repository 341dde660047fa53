import type Database from 'better-sqlite3';
import { LRUCache } from 'lru-cache';
import type { Original, Originals, OriginalsQuery, Standing } from '../originals.ts';
import { type OriginalRow, toOriginal } from '../originals.ts';

export const ORIGINALS_SCHEMA = `
  CREATE TABLE originals (
    pid TEXT PRIMARY KEY, standing TEXT NOT NULL, checked_at INTEGER NOT NULL, reason TEXT, failure TEXT, record TEXT
  ) STRICT;
  CREATE INDEX originals_by_standing ON originals (standing);
  CREATE INDEX originals_failed ON originals (pid) WHERE failure IS NOT NULL;
`;

const CACHE_BYTES = 8 * 1024 * 1024;

export class SqliteOriginals implements Originals {
  readonly #database: Database.Database;
  readonly #sql: (text: string) => Database.Statement;
  readonly #index: (pid: string) => void;
  readonly #cache = new LRUCache<string, Original>({ maxSize: CACHE_BYTES });

  /** `index` brings a PID's rows in the search tables up to date. */
  constructor(database: Database.Database, sql: (text: string) => Database.Statement, index: (pid: string) => void) {
    this.#database = database;
    this.#sql = sql;
    this.#index = index;
  }

  recordOf(pid: string): string | undefined {
    return (this.#sql('SELECT record FROM originals WHERE pid = ?').pluck().get(pid) as string | null) ?? undefined;
  }

  #change(pid: string, write: () => void): void {
    this.#cache.delete(pid);
    this.#database.transaction(() => {
      const before = this.recordOf(pid);
      write();
      if (this.recordOf(pid) !== before) this.#index(pid);
    })();
  }

  async get(pid: string): Promise<Original | undefined> {
    const cached = this.#cache.get(pid);
    if (cached) return cached;
    const row = this.#sql('SELECT * FROM originals WHERE pid = ?').get(pid) as OriginalRow | undefined;
    if (!row) return undefined;
    const original = toOriginal(row);
    this.#cache.set(pid, original, { size: 200 + (row.record?.length ?? 0) });
    return original;
  }

  async save({ pid, standing, checkedAt, reason, failure, record }: Original): Promise<void> {
    const values = [pid, standing, checkedAt, reason, failure, record && JSON.stringify(record)];
    this.#change(pid, () => this.#sql('INSERT OR REPLACE INTO originals VALUES (?, ?, ?, ?, ?, ?)').run(values));
  }

  async remove(pid: string): Promise<void> {
    this.#change(pid, () => this.#sql('DELETE FROM originals WHERE pid = ?').run(pid));
  }

  async clear(): Promise<void> {
    this.#cache.clear();
    this.#database.transaction(() => {
      const indexed = this.#sql('SELECT pid FROM originals WHERE record IS NOT NULL').pluck().all() as string[];
      this.#sql('DELETE FROM originals').run();
      for (const pid of indexed) this.#index(pid);
    })();
  }

  async list({ after, limit, checkedBefore = Number.MAX_SAFE_INTEGER, failed }: OriginalsQuery): Promise<Original[]> {
    const query = `SELECT pid, standing, checked_at, reason, failure FROM originals
      WHERE pid > ? AND checked_at < ? ${failed ? 'AND failure IS NOT NULL' : ''} ORDER BY pid LIMIT ?`;
    return (this.#sql(query).all(after, checkedBefore, limit) as OriginalRow[]).map(toOriginal);
  }

  async counts(): Promise<Record<Standing | 'failed', number>> {
    const rows = this.#sql(`SELECT standing, count(*) FROM originals GROUP BY standing
      UNION ALL SELECT 'failed', count(*) FROM originals WHERE failure IS NOT NULL`)
      .raw()
      .all() as [string, number][];
    return { waiting: 0, leading: 0, moved: 0, purged: 0, failed: 0, ...Object.fromEntries(rows) };
  }
}
