// Runs searches on a read-only connection to SQLite.

import Database from 'better-sqlite3';
import { LRUCache } from 'lru-cache';
import { badArgument } from '../../../translators/model/errors.ts';
import type { Probe } from '../../../translators/query/sql/relation.ts';
import { SQL_FUNCTIONS, TERM_AGGREGATE } from '../../../translators/query/sql/runtime.ts';
import { SQLITE } from '../../../translators/query/sql/sqlite.ts';
import { BaseReader, type Compile } from '../search/base-reader.ts';
import { Visibility } from '../search/visibility.ts';

const RECORD = `SELECT coalesce(
  (SELECT record FROM originals WHERE pid = :pid),
  (SELECT record FROM entries WHERE pid = :pid AND status IN ('object', 'damaged') ORDER BY migrated, path LIMIT 1))`;

export class SearchReader extends BaseReader {
  readonly visibility: Visibility;
  readonly #database: Database.Database;
  /** Visibility has a connection of its own, since the other is in the middle of the query that asks. */
  readonly #records: Database.Database;
  readonly #begin: Database.Statement;
  readonly #commit: Database.Statement;
  readonly #statements = new LRUCache<string, Database.Statement>({
    maxSize: 200_000,
    sizeCalculation: (_, sql) => sql.length,
  });
  /** The ids and counts that the planner has asked for since the catalog last changed. */
  readonly #probed = new LRUCache<string, number[]>({ maxSize: 200_000, sizeCalculation: (_, key) => key.length });
  #version: number | undefined;

  constructor(file: string) {
    super();
    this.#database = new Database(file, { readonly: true });
    this.#database.pragma('cache_size = -8000');
    this.#begin = this.#database.prepare('BEGIN');
    this.#commit = this.#database.prepare('COMMIT');
    this.#records = new Database(file, { readonly: true });
    const record = this.#records.prepare<{ pid: string }, string | null>(RECORD).pluck();
    this.visibility = new Visibility((pid) => record.get({ pid }));
    this.#database.function('may_view', (pid) => Number(this.visibility.mayView(String(pid))));
    const options = { deterministic: true, varargs: true };
    for (const [name, body] of Object.entries(SQL_FUNCTIONS))
      this.#database.function(name, options, body as () => unknown);
    this.#database.aggregate('term_aggregate', { ...options, ...TERM_AGGREGATE } as Database.AggregateOptions);
  }

  #sql(text: string): Database.Statement {
    const statement = this.#statements.get(text) ?? this.#database.prepare(text).raw();
    this.#statements.set(text, statement);
    return statement;
  }

  readonly #probe: Probe = (sql, ...values) => {
    const key = JSON.stringify([sql, values]);
    const known = this.#probed.get(key);
    const row = known ?? (this.#sql(sql).get(values) as number[] | undefined) ?? [];
    if (!known) this.#probed.set(key, row);
    return row[0];
  };

  protected *run<T>(compile: Compile): Generator<T> {
    this.#begin.run();
    try {
      const [version] = this.#sql('PRAGMA data_version').get() as number[];
      if (version !== this.#version) this.#probed.clear();
      this.#version = version;
      const { sql, parameters } = compile(this.#probe, this.visibility.applies, SQLITE);
      yield* this.#sql(sql).iterate(parameters) as Iterable<T>;
    } catch (error) {
      const isLimit = error instanceof Database.SqliteError && /^SQLITE_(ERROR|TOOBIG)$/.test(error.code);
      throw isLimit ? badArgument(`The query is more than SQLite can run: ${error.message}`) : error;
    } finally {
      if (this.#database.inTransaction) this.#commit.run();
    }
  }

  close(): void {
    this.#records.close();
    this.#database.close();
  }
}
