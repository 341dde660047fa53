import { sha1 } from '../../../translators/model/content.ts';
import type { Original, Originals, OriginalsQuery, Standing } from '../originals.ts';
import { type OriginalRow, toOriginal } from '../originals.ts';
import type { Database } from './database.ts';
import type { Indexer } from './indexer.ts';
import { RECORD_COLUMNS, RecordCache } from './records.ts';

const COLUMNS = 'pid, standing, checked_at, reason, failure';
/** Clearing goes in steps, since writes wait for each. */
const BATCH = 20;

export class PostgresOriginals implements Originals {
  readonly #database: Database;
  readonly #indexer: Indexer;
  readonly #records: RecordCache;

  constructor(database: Database, indexer: Indexer) {
    this.#database = database;
    this.#indexer = indexer;
    this.#records = new RecordCache(database.sql);
  }

  async get(pid: string): Promise<Original | undefined> {
    const query = `SELECT ${COLUMNS}, ${RECORD_COLUMNS} FROM originals WHERE pid = $1`;
    const found = await this.#records.find<OriginalRow>(query, pid);
    return found && { ...toOriginal({ ...found.row, record: null }), record: found.record };
  }

  save({ pid, standing, checkedAt, reason, failure, record }: Original): Promise<void> {
    const json = record && JSON.stringify(record);
    const digest = json === undefined ? null : sha1(json);
    return this.#indexer.change(async (sql) => {
      const [before] = await sql<{ digest: string | null }>(
        'DELETE FROM originals WHERE pid = $1 RETURNING digest',
        pid,
      );
      const values = [pid, standing, checkedAt, reason, failure, json, digest];
      await sql('INSERT INTO originals VALUES ($1, $2, $3, $4, $5, $6, $7)', ...values);
      return (before?.digest ?? null) === digest ? [] : [pid];
    });
  }

  remove(pid: string): Promise<void> {
    return this.#remove([pid]);
  }

  async clear(): Promise<void> {
    const indexed = `SELECT pid FROM originals WHERE pid > $1 AND record IS NOT NULL ORDER BY pid LIMIT ${BATCH}`;
    await this.#database.transaction((sql) => sql('DELETE FROM originals WHERE record IS NULL'), { long: true });
    for (let pids = ['']; pids.length > 0; await this.#remove(pids))
      pids = await this.#database.column<string>(indexed, pids.at(-1));
  }

  async list({ after, limit, checkedBefore = Number.MAX_SAFE_INTEGER, failed }: OriginalsQuery): Promise<Original[]> {
    const query = `SELECT ${COLUMNS} FROM originals
      WHERE pid > $1 AND checked_at < $2 ${failed ? 'AND failure IS NOT NULL' : ''} ORDER BY pid LIMIT $3`;
    return (await this.#database.sql<OriginalRow>(query, after, checkedBefore, limit)).map(toOriginal);
  }

  async counts(): Promise<Record<Standing | 'failed', number>> {
    const rows = await this.#database.sql<{ standing: string; count: number }>(
      `SELECT standing, count(*) FROM originals GROUP BY standing
       UNION ALL SELECT 'failed', count(*) FROM originals WHERE failure IS NOT NULL`,
    );
    const found = Object.fromEntries(rows.map(({ standing, count }) => [standing, count]));
    return { waiting: 0, leading: 0, moved: 0, purged: 0, failed: 0, ...found };
  }

  #remove(pids: readonly string[]): Promise<void> {
    const remove =
      'DELETE FROM originals WHERE pid = ANY($1) RETURNING CASE WHEN digest IS NOT NULL THEN pid END AS pid';
    return this.#indexer.change(async (sql) => (await sql<{ pid: string | null }>(remove, pids)).map(({ pid }) => pid));
  }
}
