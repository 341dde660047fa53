// Opens the catalog's database, and starts it afresh whenever it cannot be trusted.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import type { Logger } from 'pino';
import { SCHEMA_VERSION } from '../catalog.ts';
import { isDamage, removeDatabase } from './damage.ts';
import { ORIGINALS_SCHEMA } from './originals.ts';
import { SEARCH_SCHEMA } from './search-tables.ts';

const SCHEMA = `
  CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;
  CREATE TABLE entries (
    path TEXT PRIMARY KEY, pid TEXT, status TEXT NOT NULL, migrated INTEGER NOT NULL,
    checked_at INTEGER NOT NULL, reason TEXT, record TEXT
  ) STRICT;
  CREATE INDEX entries_by_pid ON entries (pid, migrated, path) WHERE status IN ('object', 'damaged');
  CREATE TABLE uses (target TEXT, use TEXT, path TEXT, PRIMARY KEY (target, use, path)) STRICT, WITHOUT ROWID;
  CREATE INDEX uses_by_path ON uses (path);
  CREATE TABLE serials (namespace TEXT PRIMARY KEY, highest INTEGER NOT NULL) STRICT;
  CREATE TABLE intents (path TEXT PRIMARY KEY, tx TEXT) STRICT;
  CREATE TABLE crawl (id INTEGER PRIMARY KEY, path TEXT NOT NULL UNIQUE, visited INTEGER NOT NULL DEFAULT 0) STRICT;
  CREATE INDEX crawl_waiting ON crawl (id) WHERE NOT visited;
`;

export const catalogFile = (folder: string): string => join(folder, 'catalog.sqlite');

function reasonToRebuild(database: Database.Database, source: string): string | undefined {
  try {
    if (database.pragma('user_version', { simple: true }) !== SCHEMA_VERSION) return 'it was made by another release';
    const madeFrom = database.prepare("SELECT value FROM settings WHERE name = 'source'").pluck().get();
    if (madeFrom !== source) return 'it was made for another repository or other layouts';
    // Their writes may have been made in the store and not here.
    database.exec('UPDATE entries SET checked_at = 0 WHERE path IN (SELECT path FROM intents)');
    return undefined;
  } catch (error) {
    if (isDamage(error)) return 'it is damaged';
    throw error;
  }
}

/** `source` names what the catalog indexes, and how. */
export function openDatabase(folder: string, source: string, log: Logger): Database.Database {
  const file = catalogFile(folder);
  const existed = existsSync(file);
  let database = new Database(file);
  const reason = reasonToRebuild(database, source);
  if (reason) {
    if (existed) log.warn(`The catalog is rebuilt, since ${reason}`);
    database.close();
    removeDatabase(file);
    database = new Database(file);
    database.transaction(() => {
      database.exec(`${SCHEMA} ${SEARCH_SCHEMA} ${ORIGINALS_SCHEMA} PRAGMA user_version = ${SCHEMA_VERSION};`);
      database.prepare("INSERT INTO settings VALUES ('source', ?)").run(source);
    })();
  }
  database.pragma('journal_mode = WAL');
  database.pragma('synchronous = NORMAL');
  // Each object touches a hundred pages, most of them the same as the last did, so rarer checkpoints write far less.
  database.pragma('wal_autocheckpoint = 8000');
  return database;
}
