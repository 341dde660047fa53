// Runs searches on a read-only connection. This blocks, so the proxy does it in processes of their own.

import Database from 'better-sqlite3';
import { LRUCache } from 'lru-cache';
import type { ObjectFields } from '../../../translators/fedora3/search-fields.ts';
import { badArgument } from '../../../translators/model/errors.ts';
import type { Row } from '../../../translators/query/formats/format.ts';
import type { Plan } from '../../../translators/query/request.ts';
import { compileCount, compileRows } from '../../../translators/query/sql/compile.ts';
import { compileFieldQuery, type FieldQuery } from '../../../translators/query/sql/fields.ts';
import type { Probe, Statement } from '../../../translators/query/sql/relation.ts';
import { SQL_FUNCTIONS, TERM_AGGREGATE } from '../../../translators/query/sql/runtime.ts';
import { type TermKey, termOf, typed } from '../../../translators/query/terms.ts';
import { Visibility } from './visibility.ts';

export class SearchReader {
  readonly visibility: Visibility;
  readonly #database: Database.Database;
  readonly #statements = new LRUCache<string, Database.Statement>({
    maxSize: 200_000,
    sizeCalculation: (_, sql) => sql.length,
  });

  constructor(file: string) {
    this.#database = new Database(file, { readonly: true });
    this.#database.pragma('cache_size = -8000');
    this.visibility = new Visibility(file);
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

  readonly #probe: Probe = (sql, ...values) => (this.#sql(sql).get(values) as number[] | undefined)?.[0];

  /** The ids that go into a statement hold only within the snapshot that they were read from. */
  *#run<T>(compile: () => Statement): Generator<T> {
    this.#database.exec('BEGIN');
    try {
      const { sql, parameters } = compile();
      yield* this.#sql(sql).iterate(parameters) as Iterable<T>;
    } catch (error) {
      const isLimit = error instanceof Database.SqliteError && /^SQLITE_(ERROR|TOOBIG)$/.test(error.code);
      throw isLimit ? badArgument(`The query is more than SQLite can run: ${error.message}`) : error;
    } finally {
      if (this.#database.inTransaction) this.#database.exec('COMMIT');
    }
  }

  *rows({ select, dialect }: Pick<Plan, 'select' | 'dialect'>): Generator<Row> {
    for (const keys of this.#run<(TermKey | null)[]>(() =>
      compileRows(select, dialect, this.#probe, this.visibility.applies),
    )) {
      yield select.variables.map((_, index) => (keys[index] ? termOf(keys[index]) : undefined));
    }
  }

  /** The whole answer, in pieces. */
  *answer(plan: Plan): Generator<string> {
    const { select, dialect, format, counted } = plan;
    if (!counted) return yield* format.write(select.variables, this.rows(plan));
    const counts = [...this.#run<[number]>(() => compileCount(select, dialect, this.#probe, this.visibility.applies))];
    yield* format.write(
      ['count'],
      counts.map(([count]) => [typed('nonNegativeInteger', count)]),
    );
  }

  findObjects(query: FieldQuery): ObjectFields[] {
    return [...this.#run<[string]>(() => compileFieldQuery(query, this.#probe, this.visibility.applies))].map(
      ([json]) => JSON.parse(json),
    );
  }

  close(): void {
    this.visibility.close();
    this.#database.close();
  }
}
