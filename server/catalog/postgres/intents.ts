import type { Intents } from '../intents.ts';
import type { Database } from './database.ts';
import type { PostgresLocks } from './locks.ts';
export class PostgresIntents implements Intents {
  readonly #database: Database;
  readonly #locks: PostgresLocks;

  constructor(database: Database, locks: PostgresLocks) {
    this.#database = database;
    this.#locks = locks;
  }

  /** Whoever gets the lock next ends the transaction that is named here, so none may be named without the lock. */
  async open(path: string, transaction?: string): Promise<void> {
    const upsert = `WITH named AS (
        UPDATE intents SET tx = coalesce($2, tx) WHERE path = $1 AND confirm($3) RETURNING 1
      ) INSERT INTO intents SELECT $1, $2 WHERE NOT EXISTS (SELECT FROM named) AND confirm($3) ON CONFLICT DO NOTHING`;
    await this.#database.sql(upsert, path, transaction, this.#locks.holders());
  }

  async transactionOf(path: string): Promise<string | undefined> {
    const query = 'SELECT tx FROM intents WHERE path = $1 AND confirm($2)';
    return (await this.#database.column<string | null>(query, path, this.#locks.holders()))[0] ?? undefined;
  }

  async close(path: string): Promise<void> {
    await this.#database.sql('DELETE FROM intents WHERE path = $1 AND confirm($2)', path, this.#locks.holders());
  }

  paths(): Promise<string[]> {
    return this.#database.column('SELECT path FROM intents');
  }
}
