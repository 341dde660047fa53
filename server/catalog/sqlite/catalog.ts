import type Database from 'better-sqlite3';
import type { Logger } from 'pino';
import type { Uses } from '../../../translators/ldp/reading/dependencies.ts';
import { serialOf } from '../../../translators/model/identifiers.ts';
import { KeyedLock } from '../../common/lock.ts';
import type { Catalog, CrawlProgress, Entry, ObjectRecord } from '../catalog.ts';
import { EntryCache } from '../entry-cache.ts';
import { type EntryRow as Row, toEntry } from '../entry-row.ts';
import { lockFolder } from '../folder-lock.ts';
import { DamageWatch, isDamage, removeDatabase } from './damage.ts';
import { openDatabase } from './file.ts';
import { SqliteOriginals } from './originals.ts';
import { SqliteOutbox } from './outbox.ts';
import { SearchTables } from './search-tables.ts';

const CLAIMANTS = "FROM entries WHERE pid = ? AND status IN ('object', 'damaged') ORDER BY migrated, path";

const parseEntry = (row: Row, damage: DamageWatch): Entry =>
  toEntry(row, row.record ? damage.parse(row.record) : undefined);

export class SqliteCatalog implements Catalog {
  readonly locks = new KeyedLock();
  readonly outbox?: SqliteOutbox;
  readonly originals: SqliteOriginals;
  /** A catalog that was found damaged is deleted when it is closed. */
  readonly damage = new DamageWatch();
  readonly #lock: Database.Database;
  readonly #database: Database.Database;
  readonly #statements = new Map<string, Database.Statement>();
  readonly #byPid = new EntryCache();
  readonly #search = new SearchTables((text) => this.#sql(text));
  #builtIn: ReadonlyMap<string, ObjectRecord> = new Map();
  #complete: boolean;

  constructor(folder: string, source: string, log: Logger, withOutbox = false) {
    this.#lock = lockFolder(folder);
    if (withOutbox) this.outbox = new SqliteOutbox(folder, log);
    this.#database = openDatabase(folder, source, log);
    this.originals = new SqliteOriginals(
      this.#database,
      (text) => this.#sql(text),
      (pid) => this.#index(pid),
    );
    this.#complete = this.#sql("SELECT 1 FROM settings WHERE name = 'complete'").get() !== undefined;
  }

  #sql(text: string): Database.Statement {
    const statement = this.#statements.get(text) ?? this.damage.prepare(this.#database, text);
    this.#statements.set(text, statement);
    return statement;
  }

  #column<T>(text: string, ...values: unknown[]): T[] {
    return this.#sql(text)
      .pluck()
      .all(...values) as T[];
  }

  #forget(path: string): void {
    for (const pid of this.#column<string>('SELECT pid FROM entries WHERE path = ?', path)) this.#byPid.delete(pid);
  }

  #reserve(pid: string): void {
    const numbered = serialOf(pid);
    const upsert =
      'INSERT INTO serials VALUES (:namespace, :serial) ON CONFLICT DO UPDATE SET highest = max(highest, :serial)';
    if (numbered) this.#sql(upsert).run(numbered);
  }

  /** Makes the search tables show what is served under the PID. */
  #index(pid: string): void {
    const original = this.originals.recordOf(pid);
    const served = this.#sql(`SELECT * ${CLAIMANTS} LIMIT 1`).get(pid) as Row | undefined;
    const stored = served ? parseEntry(served, this.damage).record : this.#builtIn.get(pid);
    this.#search.update(pid, original ? this.damage.parse(original) : stored);
  }

  /** Changes the entry at a path, and the search tables with it, in one transaction. */
  #change(path: string, write: () => void): void {
    const claim = this.#sql("SELECT pid, record FROM entries WHERE path = ? AND status IN ('object', 'damaged')");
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
    const row = this.#sql(`SELECT * ${CLAIMANTS} LIMIT 1`).get(pid) as Row | undefined;
    if (!row) return undefined;
    const entry = parseEntry(row, this.damage);
    this.#byPid.offer(pid, entry, 200 + (row.record?.length ?? 0));
    return entry;
  }

  async entryAt(path: string): Promise<Entry | undefined> {
    const row = this.#sql('SELECT * FROM entries WHERE path = ?').get(path) as Row | undefined;
    return row && parseEntry(row, this.damage);
  }

  async pidAt(path: string): Promise<string | undefined> {
    return this.#column<string | null>('SELECT pid FROM entries WHERE path = ?', path)[0] ?? undefined;
  }

  async pathsOf(pid: string): Promise<string[]> {
    return this.#column(`SELECT path ${CLAIMANTS}`, pid);
  }

  async pids(after: string, limit: number): Promise<string[]> {
    const query =
      "SELECT DISTINCT pid FROM entries WHERE pid > ? AND status IN ('object', 'damaged') ORDER BY pid LIMIT ?";
    return this.#column(query, after, limit);
  }

  async usersOf(path: string, use: keyof Uses): Promise<string[]> {
    return this.#column('SELECT path FROM uses WHERE target = ? AND use = ?', path, use);
  }

  async pathsBelow(path: string): Promise<string[]> {
    // '0' follows '/'.
    return this.#column('SELECT path FROM entries WHERE path > ? AND path < ?', `${path}/`, `${path}0`);
  }

  #saveUses(path: string, uses: Uses | undefined): void {
    this.#sql('DELETE FROM uses WHERE path = ?').run(path);
    for (const [use, targets] of Object.entries(uses ?? {}))
      this.#sql('INSERT INTO uses SELECT value, ?, ? FROM json_each(?)').run(use, path, JSON.stringify(targets));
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
      this.#sql('INSERT OR REPLACE INTO entries VALUES (?, ?, ?, ?, ?, ?, ?)').run(values);
      if (pid !== undefined) this.#reserve(pid);
      this.#saveUses(path, record?.uses);
    });
  }

  async remove(path: string): Promise<void> {
    this.#forget(path);
    this.#change(path, () => {
      this.#sql('DELETE FROM entries WHERE path = ?').run(path);
      this.#saveUses(path, undefined);
    });
  }

  async expire(path: string): Promise<void> {
    this.#forget(path);
    this.#sql('UPDATE entries SET checked_at = 0 WHERE path = ?').run(path);
  }

  async highestSerial(namespace: string): Promise<number> {
    return this.#column<number>('SELECT highest FROM serials WHERE namespace = ?', namespace)[0] ?? 0;
  }

  async reserve(pid: string): Promise<void> {
    this.#reserve(pid);
  }

  async openIntent(path: string, transaction?: string): Promise<void> {
    const upsert = 'INSERT INTO intents VALUES (?, ?) ON CONFLICT DO UPDATE SET tx = coalesce(excluded.tx, tx)';
    this.#sql(upsert).run(path, transaction);
  }

  async transactionOf(path: string): Promise<string | undefined> {
    return this.#column<string | null>('SELECT tx FROM intents WHERE path = ?', path)[0] ?? undefined;
  }

  async closeIntent(path: string): Promise<void> {
    this.#sql('DELETE FROM intents WHERE path = ?').run(path);
  }

  async openIntents(): Promise<string[]> {
    return this.#column('SELECT path FROM intents');
  }

  async startCrawl(root: string): Promise<void> {
    this.#database.transaction(() => {
      this.#sql('DELETE FROM crawl').run();
      this.#sql('INSERT INTO crawl (path) VALUES (?)').run(root);
    })();
  }

  async enqueueEntries(): Promise<void> {
    this.#sql('INSERT OR IGNORE INTO crawl (path) SELECT path FROM entries').run();
  }

  async enqueue(paths: readonly string[]): Promise<void> {
    if (paths.length > 0)
      this.#sql('INSERT OR IGNORE INTO crawl (path) SELECT value FROM json_each(?)').run(JSON.stringify(paths));
  }

  async waiting(limit: number): Promise<string[]> {
    return this.#column('SELECT path FROM crawl WHERE NOT visited ORDER BY id LIMIT ?', limit);
  }

  async markVisited(path: string): Promise<void> {
    this.#sql('UPDATE crawl SET visited = 1 WHERE path = ?').run(path);
  }

  async crawlProgress(): Promise<CrawlProgress> {
    const [objects = 0] = this.#column<number>("SELECT count(*) FROM entries WHERE status IN ('object', 'damaged')");
    const [queued = 0] = this.#column<number>('SELECT count(*) FROM crawl');
    const [waiting = 0] = this.#column<number>('SELECT count(*) FROM crawl WHERE NOT visited');
    return { objects, visited: queued - waiting, waiting };
  }

  async finishCrawl(): Promise<void> {
    this.#database.transaction(() => {
      this.#sql('DELETE FROM crawl').run();
      this.#set('complete', String(Date.now()));
    })();
    this.#complete = true;
  }

  async isComplete(): Promise<boolean> {
    return this.#complete;
  }

  async completedAt(): Promise<number | undefined> {
    return this.#complete ? Number(this.#setting('complete')) : undefined;
  }

  async setting(name: string): Promise<string | undefined> {
    return this.#setting(name);
  }

  async saveSetting(name: string, value: string | undefined): Promise<void> {
    if (value === undefined) this.#sql('DELETE FROM settings WHERE name = ?').run(name);
    else this.#set(name, value);
  }

  #setting(name: string): string | undefined {
    return this.#column<string>('SELECT value FROM settings WHERE name = ?', name)[0];
  }

  #set(name: string, value: string): void {
    this.#sql('INSERT OR REPLACE INTO settings VALUES (?, ?)').run(name, value);
  }

  async close(): Promise<void> {
    this.outbox?.close();
    this.#database.close();
    if (this.damage.isFound) removeDatabase(this.#database.name);
    this.#lock.close();
  }
}
