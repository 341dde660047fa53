import type { Intents } from '../intents.ts';
import type { Statements } from './statements.ts';
export class SqliteIntents implements Intents {
  readonly #sql: Statements;

  constructor(sql: Statements) {
    this.#sql = sql;
  }

  async open(path: string, transaction?: string): Promise<void> {
    const upsert = 'INSERT INTO intents VALUES (?, ?) ON CONFLICT DO UPDATE SET tx = coalesce(excluded.tx, tx)';
    this.#sql.prepared(upsert).run(path, transaction);
  }

  async transactionOf(path: string): Promise<string | undefined> {
    return this.#sql.column<string | null>('SELECT tx FROM intents WHERE path = ?', path)[0] ?? undefined;
  }

  async close(path: string): Promise<void> {
    this.#sql.prepared('DELETE FROM intents WHERE path = ?').run(path);
  }

  async paths(): Promise<string[]> {
    return this.#sql.column('SELECT path FROM intents');
  }
}
