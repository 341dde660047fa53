import type { CatalogSettings } from '../catalog.ts';
import type { Statements } from './statements.ts';
export class SqliteSettings implements CatalogSettings {
  readonly #sql: Statements;

  constructor(sql: Statements) {
    this.#sql = sql;
  }

  async get(name: string): Promise<string | undefined> {
    return this.#sql.column<string>('SELECT value FROM settings WHERE name = ?', name)[0];
  }

  async save(name: string, value: string | undefined): Promise<void> {
    if (value === undefined) this.#sql.prepared('DELETE FROM settings WHERE name = ?').run(name);
    else this.#sql.prepared('INSERT OR REPLACE INTO settings VALUES (?, ?)').run(name, value);
  }
}
