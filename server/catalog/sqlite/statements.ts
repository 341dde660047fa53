import type Database from 'better-sqlite3';
import type { DamageWatch } from './damage.ts';

/** Prepares each statement once, and has every failure looked at for a sign of damage. */
export class Statements {
  readonly database: Database.Database;
  readonly #damage: DamageWatch;
  readonly #prepared = new Map<string, Database.Statement>();

  constructor(database: Database.Database, damage: DamageWatch) {
    this.database = database;
    this.#damage = damage;
  }

  prepared(text: string): Database.Statement {
    const statement = this.#prepared.get(text) ?? this.#damage.prepare(this.database, text);
    this.#prepared.set(text, statement);
    return statement;
  }

  column<T>(text: string, ...values: unknown[]): T[] {
    return this.prepared(text)
      .pluck()
      .all(...values) as T[];
  }
}
