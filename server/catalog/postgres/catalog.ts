// The catalog in PostgreSQL, which several proxies share.

import type { Logger } from 'pino';
import type { Dependencies } from '../../../translators/ldp/reading/dependencies.ts';
import { sha1 } from '../../../translators/model/content.ts';
import { serialOf } from '../../../translators/model/identifiers.ts';
import type { Catalog, CatalogSettings, Changes, Entry } from '../catalog.ts';
import type { CrawlQueue } from '../crawl-queue.ts';
import { type EntryRow, toEntry } from '../entry-row.ts';
import type { Intents } from '../intents.ts';
import type { ObjectRecord } from '../record.ts';
import { changesSince, noteChange } from './changes.ts';
import { PostgresCrawlQueue } from './crawl-queue.ts';
import { Database, type DatabaseSettings, databaseName, reasonOf, type Sql } from './database.ts';
import { CLAIMS, Indexer } from './indexer.ts';
import { PostgresIntents } from './intents.ts';
import { Lease } from './lease.ts';
import { PostgresLocks } from './locks.ts';
import { PostgresOriginals } from './originals.ts';
import { PostgresOutbox } from './outbox.ts';
import { RECORD_COLUMNS, RecordCache } from './records.ts';
import { prepareSchema } from './schema.ts';
import { postgresSettings } from './settings.ts';

const CONNECTIONS = 8;
const ENTRY = `SELECT path, pid, status, checked_at, reason, ${RECORD_COLUMNS} FROM entries`;
const CLAIMANTS = `WHERE pid = $1 AND ${CLAIMS} ORDER BY migrated, path`;

async function reserve(sql: Sql, pid: string | undefined): Promise<void> {
  const numbered = pid === undefined ? undefined : serialOf(pid);
  const upsert = `INSERT INTO serials VALUES ($1, $2)
    ON CONFLICT (namespace) DO UPDATE SET highest = $2 WHERE serials.highest < $2`;
  if (numbered) await sql(upsert, numbered.namespace, numbered.serial);
}

/** Gives the PID that was there. */
async function clear(sql: Sql, path: string): Promise<string | null | undefined> {
  await noteChange(sql, path);
  const remove = `WITH unused AS (DELETE FROM uses WHERE same(path, $1))
    DELETE FROM entries WHERE same(path, $1) RETURNING pid`;
  return (await sql<Pick<EntryRow, 'pid'>>(remove, path))[0]?.pid;
}

export class PostgresCatalog implements Catalog {
  /** No other catalog has it, and a rebuild keeps it. */
  id = '';
  readonly database: Database;
  readonly locks: PostgresLocks;
  readonly peers: Lease;
  readonly originals: PostgresOriginals;
  readonly intents: Intents;
  readonly crawl: CrawlQueue;
  readonly settings: CatalogSettings;
  readonly outbox?: PostgresOutbox;
  readonly #indexer: Indexer;
  readonly #records: RecordCache;

  /** `source` names what the catalog indexes, and how. */
  static async open(
    settings: DatabaseSettings,
    source: string,
    log: Logger,
    withOutbox = false,
  ): Promise<PostgresCatalog> {
    const catalog = new PostgresCatalog(settings, new Lease(settings, source, log), withOutbox);
    try {
      catalog.id = await catalog.database.transaction((sql) => prepareSchema(sql, source, log), { long: true });
      await catalog.peers.start();
      return catalog;
    } catch (error) {
      await catalog.close();
      throw new Error(`The catalog at ${databaseName(settings.url)} cannot be used: ${reasonOf(error)}`, {
        cause: error,
      });
    }
  }

  private constructor(settings: DatabaseSettings, lease: Lease, withOutbox: boolean) {
    this.database = new Database(settings, CONNECTIONS);
    this.peers = lease;
    this.locks = new PostgresLocks(this.database, lease);
    this.#indexer = new Indexer(this.database, this.locks);
    this.#records = new RecordCache(this.database.sql);
    this.originals = new PostgresOriginals(this.database, this.#indexer);
    this.intents = new PostgresIntents(this.database, this.locks);
    this.crawl = new PostgresCrawlQueue(this.database, lease);
    this.settings = postgresSettings(this.database);
    if (withOutbox) this.outbox = new PostgresOutbox(this.database, lease);
  }

  isLeader(): boolean {
    return this.peers.isLeader();
  }

  indexBuiltIn(records: ReadonlyMap<string, ObjectRecord>): Promise<void> {
    this.#indexer.builtIn = records;
    return this.#indexer.change(async () => [...records.keys()]);
  }

  async entryOf(pid: string): Promise<Entry | undefined> {
    const found = await this.#records.find<EntryRow>(`${ENTRY} ${CLAIMANTS} LIMIT 1`, pid);
    return found && toEntry(found.row, found.record);
  }

  async entryAt(path: string): Promise<Entry | undefined> {
    const found = await this.#records.find<EntryRow>(`${ENTRY} WHERE same(path, $1)`, path);
    return found && toEntry(found.row, found.record);
  }

  async pidAt(path: string): Promise<string | undefined> {
    return (
      (await this.database.column<string | null>('SELECT pid FROM entries WHERE same(path, $1)', path))[0] ?? undefined
    );
  }

  pathsOf(pid: string): Promise<string[]> {
    return this.database.column(`SELECT path FROM entries ${CLAIMANTS}`, pid);
  }

  pids(after: string, limit: number): Promise<string[]> {
    const query = `SELECT DISTINCT pid FROM entries WHERE pid > $1 AND ${CLAIMS} ORDER BY pid LIMIT $2`;
    return this.database.column(query, after, limit);
  }

  dependentsOf(path: string, use: keyof Dependencies): Promise<string[]> {
    return this.database.column('SELECT DISTINCT path FROM uses WHERE same(target, $1) AND use = $2', path, use);
  }

  pathsBelow(path: string): Promise<string[]> {
    // '0' follows '/'.
    const query = 'SELECT path FROM entries WHERE ranges(path, $1, $2) AND path <> $2';
    return this.database.column(query, `${path}/`, `${path}0`);
  }

  async save({ path, pid, status, checkedAt, reason, record }: Entry): Promise<void> {
    const json = record && JSON.stringify(record);
    const digest = sha1(`${JSON.stringify([pid, status, reason])}${json}`);
    // Most saves only say that nothing has changed, and need not wait their turn.
    const touch = 'UPDATE entries SET checked_at = $3 WHERE same(path, $1) AND digest = $2 AND confirm($4) RETURNING 1';
    if ((await this.database.sql(touch, path, digest, checkedAt, this.locks.holders())).length > 0) return;
    await this.#indexer.change(async (sql) => {
      const before = await clear(sql, path);
      const values = [path, pid, status, Boolean(record?.fingerprint), checkedAt, reason, json, digest];
      await sql('INSERT INTO entries VALUES ($1, $2, $3, $4, $5, $6, $7, $8)', ...values);
      await reserve(sql, pid);
      for (const [use, targets] of Object.entries(record?.uses ?? {}))
        if (targets.length > 0) await sql('INSERT INTO uses SELECT unnest($1::text[]), $2, $3', targets, use, path);
      return [before, pid];
    });
  }

  remove(path: string): Promise<void> {
    return this.#indexer.change(async (sql) => [await clear(sql, path)]);
  }

  async expire(path: string): Promise<void> {
    await this.database.sql('UPDATE entries SET checked_at = 0 WHERE same(path, $1)', path);
  }

  async expireAfter(time: number): Promise<void> {
    const expire = 'UPDATE entries SET checked_at = 0 WHERE checked_at > $1';
    await this.database.transaction((sql) => sql(expire, time), { long: true });
  }

  changesSince(position: number | undefined): Promise<Changes> {
    return changesSince(this.database, position);
  }

  async highestSerial(namespace: string): Promise<number> {
    return (await this.database.column<number>('SELECT highest FROM serials WHERE namespace = $1', namespace))[0] ?? 0;
  }

  reserve(pid: string): Promise<void> {
    return reserve(this.database.sql, pid);
  }

  async close(): Promise<void> {
    await this.peers.stop();
    await this.database.close();
  }
}
