import { LRUCache } from 'lru-cache';
import type { ObjectRecord } from '../record.ts';
import type { Sql } from './database.ts';

export interface StoredRecord {
  record: string | null;
  digest: string | null;
}

/** Of records as JSON. In memory they take about twice as much. */
const CACHE_BYTES = 32 * 1024 * 1024;

/** The columns for a query of `RecordCache`. */
export const RECORD_COLUMNS = 'digest, CASE WHEN digest IS DISTINCT FROM $2 THEN record END AS record';

/**
 * Another proxy may have written a moment ago, so every read asks the database. What is cached only spares sending and
 * parsing a record whose digest is the same.
 */
export class RecordCache {
  readonly #sql: Sql;
  readonly #known = new LRUCache<string, { digest: string | null; record: ObjectRecord }>({ maxSize: CACHE_BYTES });

  constructor(sql: Sql) {
    this.#sql = sql;
  }

  /** The query has the key as $1. */
  async find<Row>(query: string, key: string): Promise<{ row: Row; record?: ObjectRecord } | undefined> {
    const known = this.#known.get(key);
    const [row] = await this.#sql<Row & StoredRecord>(query, key, known?.digest);
    if (!row?.record) return row && { row, record: row.digest === known?.digest ? known.record : undefined };
    const record: ObjectRecord = JSON.parse(row.record);
    this.#known.set(key, { digest: row.digest, record }, { size: 200 + row.record.length });
    return { row, record };
  }
}
