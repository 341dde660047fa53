// Answers searches, whichever database runs them. This blocks, so the proxy does it in processes of their own.
import type { ObjectFields } from '../../../translators/fedora3/search/fields.ts';
import type { Row } from '../../../translators/query/formats/format.ts';
import type { Plan } from '../../../translators/query/request.ts';
import { compileCount, compileRows } from '../../../translators/query/sql/compile.ts';
import type { SqlDialect } from '../../../translators/query/sql/dialect.ts';
import { compileFieldQuery, type FieldQuery } from '../../../translators/query/sql/fields.ts';
import type { Probe, Statement } from '../../../translators/query/sql/relation.ts';
import { type TermKey, termOf, typed } from '../../../translators/query/terms.ts';
import type { Visibility } from './visibility.ts';

export type Compile = (probe: Probe, filtered: boolean, sql: SqlDialect) => Statement;

export abstract class BaseReader {
  abstract readonly visibility: Visibility;

  /** Compiles and runs in one snapshot, since the ids that go into a statement hold only there. */
  protected abstract run<T>(compile: Compile): Generator<T>;

  abstract close(): void;

  *rows({ select, dialect }: Pick<Plan, 'select' | 'dialect'>): Generator<Row> {
    for (const keys of this.run<(TermKey | null)[]>((...target) => compileRows(select, dialect, ...target)))
      yield select.variables.map((_, index) => (keys[index] ? termOf(keys[index]) : undefined));
  }

  /** The whole answer, in pieces. */
  *answer(plan: Plan): Generator<string> {
    const { select, dialect, format, counted } = plan;
    if (!counted) return yield* format.write(select.variables, this.rows(plan));
    const counts = [...this.run<[number]>((...target) => compileCount(select, dialect, ...target))];
    yield* format.write(
      ['count'],
      counts.map(([count]) => [typed('nonNegativeInteger', count)]),
    );
  }

  findObjects(query: FieldQuery): ObjectFields[] {
    return [...this.run<[string]>((...target) => compileFieldQuery(query, ...target))].map(([json]) =>
      JSON.parse(json),
    );
  }
}
