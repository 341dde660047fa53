// The outbox has a file of its own. No crawl could make it again, so it must outlive a rebuild of the catalog.

import { renameSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import type { Logger } from 'pino';
import type { Outbox, OutboxItem } from '../outbox.ts';
import { DamageWatch, isDamage, removeDatabase } from './damage.ts';

const SCHEMA = `CREATE TABLE IF NOT EXISTS letters (
  id INTEGER PRIMARY KEY AUTOINCREMENT, held INTEGER NOT NULL, letter TEXT NOT NULL
) STRICT`;

/** A damaged outbox would otherwise refuse every write. */
function setAside(file: string, log?: Logger): void {
  renameSync(file, `${file}.damaged`);
  removeDatabase(file);
  log?.error(
    { file: `${file}.damaged` },
    'The file of unsent messages is damaged and was set aside. Run announce to send them again',
  );
}

function openOutbox(file: string, log?: Logger): Database.Database {
  const database = new Database(file);
  try {
    database.exec(`PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; ${SCHEMA}`);
    database.exec('UPDATE letters SET held = 0 WHERE held');
    return database;
  } catch (error) {
    database.close();
    if (!isDamage(error)) throw error;
  }
  setAside(file, log);
  return openOutbox(file, log);
}

export class SqliteOutbox implements Outbox {
  readonly openedAt = Date.now();
  readonly damage = new DamageWatch();
  readonly #log: Logger | undefined;
  readonly #database: Database.Database;
  readonly #insert: Database.Statement;
  readonly #delete: Database.Statement;
  readonly #select: Database.Statement;

  constructor(folder: string, log?: Logger) {
    this.#log = log;
    this.#database = openOutbox(join(folder, 'outbox.sqlite'), log);
    this.#insert = this.damage.prepare(this.#database, 'INSERT INTO letters (held, letter) VALUES (?, ?)');
    this.#delete = this.damage.prepare(
      this.#database,
      'DELETE FROM letters WHERE id IN (SELECT value FROM json_each(?))',
    );
    this.#select = this.damage.prepare(
      this.#database,
      'SELECT id, letter FROM letters WHERE NOT held ORDER BY id LIMIT ?',
    );
  }

  async hold(letter: OutboxItem): Promise<number> {
    return Number(this.#insert.run(1, JSON.stringify(letter)).lastInsertRowid);
  }

  async post(letters: readonly OutboxItem[], held?: number): Promise<void> {
    this.#database.transaction(() => {
      for (const letter of letters) this.#insert.run(0, JSON.stringify(letter));
      if (held !== undefined) this.#delete.run(`[${held}]`);
    })();
  }

  async oldest(limit: number): Promise<Map<number, OutboxItem>> {
    const rows = this.#select.all(limit) as { id: number; letter: string }[];
    return new Map(rows.map(({ id, letter }) => [id, this.damage.parse(letter)]));
  }

  async remove(ids: readonly number[]): Promise<void> {
    this.#delete.run(JSON.stringify(ids));
  }

  close(): void {
    this.#database.close();
    if (this.damage.isFound) setAside(this.#database.name, this.#log);
  }
}
