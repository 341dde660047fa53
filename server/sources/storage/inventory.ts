// Every file of the storage, in a SQLite file of our own. It stands in for the tables by which Fedora 3 found its
// files, and tells when one has changed. Delete it, and a scan makes it again.

import { rmSync } from 'node:fs';
import Database from 'better-sqlite3';
import type { FileKind } from './classify.ts';
import type { StoreFolder } from './layout.ts';

export interface FileRow extends FileKind {
  readonly folder: string;
  readonly name: string;
  readonly size: number;
  readonly mtime: number;
  readonly link?: string;
}

export interface FileChange {
  readonly path: string;
  readonly pid: string;
  readonly what: 'added' | 'changed' | 'removed';
  readonly at: number;
}

export interface Changed {
  readonly pid: string;
  readonly changedAt: number;
}

const FORMAT = 1;
const SCHEMA = `
  CREATE TABLE IF NOT EXISTS notes (name TEXT PRIMARY KEY, value TEXT NOT NULL);
  CREATE TABLE IF NOT EXISTS files (
    folder TEXT, name TEXT, size INTEGER, mtime INTEGER, link TEXT, kind TEXT, pid TEXT, token TEXT, layout TEXT,
    modified INTEGER, note TEXT, seen_at INTEGER, UNIQUE (folder, name)
  );
  CREATE INDEX IF NOT EXISTS files_by_pid ON files (pid, kind, token) WHERE pid IS NOT NULL;
  CREATE INDEX IF NOT EXISTS files_without_pid ON files (kind, token) WHERE pid IS NULL;
  CREATE TABLE IF NOT EXISTS changes (path TEXT PRIMARY KEY, pid TEXT, what TEXT, at INTEGER);
  CREATE INDEX IF NOT EXISTS changes_by_time ON changes (at);
`;
const COLUMNS = [
  'folder',
  'name',
  'size',
  'mtime',
  'link',
  'kind',
  'pid',
  'token',
  'layout',
  'modified',
  'note',
] as const;

export const pathOf = ({ folder, name }: Pick<FileRow, 'folder' | 'name'>): string => `${folder}/${name}`;

export function removeInventory(file: string): void {
  for (const suffix of ['', '-wal', '-shm']) rmSync(file + suffix, { force: true });
}

/** One that is damaged, or is of other folders, is begun anew. */
function openDatabase(file: string, identity: string, isFresh = false): Database.Database {
  const database = new Database(file, { timeout: 0 });
  try {
    database.exec(`PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; ${SCHEMA}`);
    database.prepare("INSERT OR IGNORE INTO notes VALUES ('identity', ?)").run(identity);
    if (database.prepare("SELECT value FROM notes WHERE name = 'identity'").pluck().get() === identity) return database;
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    if (isFresh || !/^SQLITE_(CORRUPT|NOTADB|ERROR)/.test(code)) {
      database.close();
      throw code === 'SQLITE_BUSY' ? new Error(`Another process is using ${file}`) : error;
    }
  }
  database.close();
  removeInventory(file);
  return openDatabase(file, identity, true);
}

export class Inventory {
  readonly #database: Database.Database;
  readonly #statements = new Map<string, Database.Statement>();
  #isComplete: boolean;

  constructor(file: string, stores: readonly StoreFolder[]) {
    this.#database = openDatabase(file, JSON.stringify([FORMAT, stores]));
    this.#isComplete = this.rows("SELECT 1 FROM notes WHERE name = 'complete'").length > 0;
    // They were told of by the process that found them.
    this.run('DELETE FROM changes');
  }

  /** Whether a scan has ever come to its end. */
  get isComplete(): boolean {
    return this.#isComplete;
  }

  rows<T = FileRow>(query: string, ...values: unknown[]): T[] {
    const rows = this.#prepared(query).all(values) as Record<string, unknown>[];
    for (const row of rows) for (const name in row) row[name] ??= undefined;
    return rows as T[];
  }

  run(query: string, ...values: unknown[]): void {
    this.#prepared(query).run(values);
  }

  together(work: () => void): void {
    this.#database.transaction(work)();
  }

  inFolder(folder: string): FileRow[] {
    return this.rows('SELECT * FROM files WHERE folder = ?', folder);
  }

  objectsOf(pid: string): FileRow[] {
    return this.rows("SELECT * FROM files WHERE pid = ? AND kind = 'object'", pid);
  }

  contentOf(token: string): FileRow[] {
    return this.rows(
      "SELECT * FROM files WHERE pid = ? AND kind = 'content' AND token = ?",
      token.split('+')[0],
      token,
    );
  }

  straysLike(token: string): FileRow[] {
    return this.rows("SELECT * FROM files WHERE pid IS NULL AND kind = 'stray' AND token = ?", token);
  }

  unseen(): FileRow[] {
    return this.rows("SELECT * FROM files WHERE pid IS NULL AND kind = 'unseen' ORDER BY folder, name LIMIT 1000");
  }

  /** A page of the objects, in order of PID, each with the time at which any of its files last differed. */
  objects(after: string, limit: number): Changed[] {
    const query = `SELECT pid, max(seen_at) AS changedAt FROM files WHERE pid > ?
      GROUP BY pid HAVING sum(kind = 'object') > 0 ORDER BY pid LIMIT ?`;
    return this.rows(query, after, limit);
  }

  changedSince(time: number): Changed[] {
    return this.rows("SELECT pid, max(at) AS changedAt FROM changes WHERE at >= ? AND pid <> '' GROUP BY pid", time);
  }

  /** How many files have changed since the storage was last opened, or while it was closed, and the last of them. */
  changes(): { count: number; latest?: FileChange } {
    const [{ count = 0 } = {}] = this.rows<{ count: number }>('SELECT count(*) AS count FROM changes');
    return { count, latest: this.rows<FileChange>('SELECT * FROM changes ORDER BY at DESC LIMIT 1')[0] };
  }

  save(row: FileRow, isNew: boolean): void {
    this.run(
      `INSERT OR REPLACE INTO files VALUES (${COLUMNS.map(() => '?')}, ?)`,
      ...COLUMNS.map((name) => row[name]),
      Date.now(),
    );
    this.#noteChange(row, isNew ? 'added' : 'changed');
  }

  /** For a file that a reader has found to differ. The next scan looks at what it has become. */
  noteDifference(row: FileRow): void {
    this.run("INSERT OR IGNORE INTO changes VALUES (?, ?, 'changed', ?)", pathOf(row), row.pid ?? '', Date.now());
  }

  remove(row: FileRow): void {
    this.run('DELETE FROM files WHERE folder = ? AND name = ?', row.folder, row.name);
    this.run('UPDATE files SET seen_at = ? WHERE pid = ?', Date.now(), row.pid);
    this.#noteChange(row, 'removed');
  }

  complete(): void {
    if (!this.#isComplete) this.run("INSERT OR IGNORE INTO notes VALUES ('complete', 'yes')");
    this.#isComplete = true;
  }

  close(): void {
    this.#database.close();
  }

  #noteChange(row: FileRow, what: FileChange['what']): void {
    if (!this.#isComplete || (row.kind !== 'object' && row.kind !== 'content')) return;
    this.run('INSERT OR REPLACE INTO changes VALUES (?, ?, ?, ?)', pathOf(row), row.pid, what, Date.now());
  }

  #prepared(query: string): Database.Statement {
    const statement = this.#statements.get(query) ?? this.#database.prepare(query);
    this.#statements.set(query, statement);
    return statement;
  }
}
