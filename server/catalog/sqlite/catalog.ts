import type Database from 'better-sqlite3';
import type { Logger } from 'pino';
import type { Dependencies } from '../../../translators/ldp/reading/dependencies.ts';
import { serialOf } from '../../../translators/model/identifiers.ts';
import { KeyedLock } from '../../common/lock.ts';
import type { Catalog, CatalogSettings, Entry } from '../catalog.ts';
import type { CrawlQueue } from '../crawl-queue.ts';
import { EntryCache } from '../entry-cache.ts';
import { type EntryRow as Row, toEntry } from '../entry-row.ts';
import { lockFolder } from '../folder-lock.ts';
import type { Intents } from '../intents.ts';
import type { ObjectRecord } from '../record.ts';
import { SqliteCrawlQueue } from './crawl-queue.ts';
import { DamageWatch, isDamage, removeDatabase } from './damage.ts';
import { openDatabase } from './file.ts';
import { SqliteIntents } from './intents.ts';
import { SqliteOriginals } from './originals.ts';
import { SqliteOutbox } from './outbox.ts';
import { SearchTables } from './search-tables.ts';
import { SqliteSettings } from './settings.ts';
import { Statements } from './statements.ts';

const CLAIMANTS = "FROM entries WHERE pid = ? AND status IN ('object', 'damaged') ORDER BY migrated, path";

const parseEntry = (row: Row, damage: DamageWatch): Entry =>
  toEntry(row, row.record ? damage.parse(row.record) : undefined);

export class SqliteCatalog implements Catalog {
  readonly locks = new KeyedLock();
  readonly outbox?: SqliteOutbox;
  readonly originals: SqliteOriginals;
  readonly intents: Intents;
  readonly crawl: CrawlQueue;
  readonly settings: CatalogSettings;
  /** A catalog that was found damaged is deleted when it is closed. */
  readonly damage = new DamageWatch();
  readonly #lock: Database.Database;
  readonly #database: Database.Database;
  readonly #sql: Statements;
  readonly #byPid = new EntryCache();
  readonly #search = new SearchTables((text) => this.#sql.prepared(text));
  #builtIn: ReadonlyMap<string, ObjectRecord> = new Map();

  constructor(folder: string, source: string, log: Logger, withOutbox = false) {
    this.#lock = lockFolder(folder);
    if (withOutbox) this.outbox = new SqliteOutbox(folder, log);
    this.#database = openDatabase(folder, source, log);
    this.#sql = new Statements(this.#database, this.damage);
    this.originals = new SqliteOriginals(
      this.#database,
      (text) => this.#sql.prepared(text),
      (pid) => this.#index(pid),
    );
    this.intents = new SqliteIntents(this.#sql);
    this.crawl = new SqliteCrawlQueue(this.#sql);
    this.settings = new SqliteSettings(this.#sql);
  }

  #forget(path: string): void {
    for (const pid of this.#sql.column<string>('SELECT pid FROM entries WHERE path = ?', path)) this.#byPid.delete(pid);
  }

  #reserve(pid: string): void {
    const numbered = serialOf(pid);
    const upsert =
      'INSERT INTO serials VALUES (:namespace, :serial) ON CONFLICT DO UPDATE SET highest = max(highest, :serial)';
    if (numbered) this.#sql.prepared(upsert).run(numbered);
  }

  /** Makes the search tables show what is served under the PID. */
  #index(pid: string): void {
    const original = this.originals.recordOf(pid);
    const served = this.#sql.prepared(`SELECT * ${CLAIMANTS} LIMIT 1`).get(pid) as Row | undefined;
    const stored = served ? parseEntry(served, this.damage).record : this.#builtIn.get(pid);
    this.#search.update(pid, original ? this.damage.parse(original) : stored);
  }

  /** Changes the entry at a path, and the search tables with it, in one transaction. */
  #change(path: string, write: () => void): void {
    const claim = this.#sql.prepared(
      "SELECT pid, record FROM entries WHERE path = ? AND status IN ('object', 'damaged')",
    );
    const read = (): Partial<Row> => claim.get(path) ?? {};
    this.#database.transaction(() => {
      const before = read();
      write();
      const after = read();
      if (before.pid === after.pid && before.record === after.record) return;
      for (const pid of new Set([before.pid, after.pid])) if (pid) this.#index(pid);
    })();
  }

  /** These objects are searchable for as long as no container claims their PIDs. */
  indexBuiltIn(records: ReadonlyMap<string, ObjectRecord>): void {
    this.#builtIn = records;
    try {
      this.#database.transaction(() => {
        for (const pid of records.keys()) this.#index(pid);
      })();
    } catch (error) {
      // That has been noted, and leads to a rebuild.
      if (!isDamage(error)) throw error;
    }
  }

  /** Puts many saves in one transaction, for a benchmark that fills a catalog of its own. */
  async inBulk(work: () => Promise<void>): Promise<void> {
    this.#database.exec('PRAGMA cache_size = -500000; PRAGMA temp_store = MEMORY; BEGIN');
    await work();
    this.#database.exec('COMMIT');
  }

  isLeader(): boolean {
    return true;
  }

  async entryOf(pid: string): Promise<Entry | undefined> {
    const cached = this.#byPid.get(pid);
    if (cached) return cached;
    const row = this.#sql.prepared(`SELECT * ${CLAIMANTS} LIMIT 1`).get(pid) as Row | undefined;
    if (!row) return undefined;
    const entry = parseEntry(row, this.damage);
    this.#byPid.offer(pid, entry, 200 + (row.record?.length ?? 0));
    return entry;
  }

  async entryAt(path: string): Promise<Entry | undefined> {
    const row = this.#sql.prepared('SELECT * FROM entries WHERE path = ?').get(path) as Row | undefined;
    return row && parseEntry(row, this.damage);
  }

  async pidAt(path: string): Promise<string | undefined> {
    return this.#sql.column<string | null>('SELECT pid FROM entries WHERE path = ?', path)[0] ?? undefined;
  }

  async pathsOf(pid: string): Promise<string[]> {
    return this.#sql.column(`SELECT path ${CLAIMANTS}`, pid);
  }

  async pids(after: string, limit: number): Promise<string[]> {
    const query =
      "SELECT DISTINCT pid FROM entries WHERE pid > ? AND status IN ('object', 'damaged') ORDER BY pid LIMIT ?";
    return this.#sql.column(query, after, limit);
  }

  async dependentsOf(path: string, use: keyof Dependencies): Promise<string[]> {
    return this.#sql.column('SELECT path FROM uses WHERE target = ? AND use = ?', path, use);
  }

  async pathsBelow(path: string): Promise<string[]> {
    // '0' follows '/'.
    return this.#sql.column('SELECT path FROM entries WHERE path > ? AND path < ?', `${path}/`, `${path}0`);
  }

  #saveUses(path: string, uses: Dependencies | undefined): void {
    this.#sql.prepared('DELETE FROM uses WHERE path = ?').run(path);
    for (const [use, targets] of Object.entries(uses ?? {}))
      this.#sql
        .prepared('INSERT INTO uses SELECT value, ?, ? FROM json_each(?)')
        .run(use, path, JSON.stringify(targets));
  }

  async save({ path, pid, status, checkedAt, reason, record }: Entry): Promise<void> {
    this.#forget(path);
    if (pid !== undefined) this.#byPid.delete(pid);
    const values = [
      path,
      pid,
      status,
      record?.fingerprint ? 1 : 0,
      checkedAt,
      reason,
      record && JSON.stringify(record),
    ];
    this.#change(path, () => {
      this.#sql.prepared('INSERT OR REPLACE INTO entries VALUES (?, ?, ?, ?, ?, ?, ?)').run(values);
      if (pid !== undefined) this.#reserve(pid);
      this.#saveUses(path, record?.uses);
    });
  }

  async remove(path: string): Promise<void> {
    this.#forget(path);
    this.#change(path, () => {
      this.#sql.prepared('DELETE FROM entries WHERE path = ?').run(path);
      this.#saveUses(path, undefined);
    });
  }

  async expire(path: string): Promise<void> {
    this.#forget(path);
    this.#sql.prepared('UPDATE entries SET checked_at = 0 WHERE path = ?').run(path);
  }

  async expireAfter(time: number): Promise<void> {
    this.#byPid.clear();
    this.#sql.prepared('UPDATE entries SET checked_at = 0 WHERE checked_at > ?').run(time);
  }

  async highestSerial(namespace: string): Promise<number> {
    return this.#sql.column<number>('SELECT highest FROM serials WHERE namespace = ?', namespace)[0] ?? 0;
  }

  async reserve(pid: string): Promise<void> {
    this.#reserve(pid);
  }

  async close(): Promise<void> {
    this.outbox?.close();
    this.#database.close();
    if (this.damage.isFound) removeDatabase(this.#database.name);
    this.#lock.close();
  }
}
