// Notices that a database file is damaged, wherever that first shows.
import { rmSync } from 'node:fs';
import type Database from 'better-sqlite3';

export const isDamage = (error: unknown): boolean =>
  /^SQLITE_(CORRUPT|NOTADB|IOERR_SHORT_READ)/.test(String((error as { code?: string } | undefined)?.code));

export function removeDatabase(file: string): void {
  for (const suffix of ['', '-wal', '-shm']) rmSync(file + suffix, { force: true });
}

export class DamageWatch {
  /** Resolves with the first sign of damage. */
  readonly found: Promise<unknown>;
  isFound = false;
  #resolve: (sign: unknown) => void = () => {};

  constructor() {
    this.found = new Promise((resolve) => {
      this.#resolve = resolve;
    });
  }

  /** Gives the error back, to be thrown. */
  readonly note = (error: unknown): unknown => {
    if (!isDamage(error)) return error;
    this.isFound = true;
    this.#resolve(error);
    return error;
  };

  /** SQLite does not look into a value, so damage there shows only now. */
  parse<T>(json: string): T {
    try {
      return JSON.parse(json);
    } catch (cause) {
      throw this.note(Object.assign(new Error('A record is not JSON', { cause }), { code: 'SQLITE_CORRUPT' }));
    }
  }

  prepare(database: Database.Database, text: string): Database.Statement {
    const statement = this.#watched(() => database.prepare(text))();
    return Object.assign(statement, {
      run: this.#watched(statement.run.bind(statement)),
      get: this.#watched(statement.get.bind(statement)),
      all: this.#watched(statement.all.bind(statement)),
    });
  }

  #watched<T>(call: (...values: unknown[]) => T): (...values: unknown[]) => T {
    return (...values) => {
      try {
        return call(...values);
      } catch (error) {
        throw this.note(error);
      }
    };
  }
}
