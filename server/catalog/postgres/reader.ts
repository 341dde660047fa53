// Runs searches on PostgreSQL, each as often as it takes to answer its questions: see translators/query/sql/postgres.ts.
import { badArgument } from '../../../translators/model/errors.ts';
import { PostgresDialect } from '../../../translators/query/sql/postgres.ts';
import type { Probe, Statement } from '../../../translators/query/sql/relation.ts';
import { BaseReader, type Compile } from '../search/base-reader.ts';
import { Visibility } from '../search/visibility.ts';
import { BlockingConnection, type Outcome } from './blocking.ts';
import { DatabaseFailure, type DatabaseSettings, toParameter } from './database.ts';
import { servedRecord } from './indexer.ts';
import { ASKED_ENOUGH } from './schema.ts';

const PAGE = 1000;
/** A round ends after so many questions, since a query with a limit may need no more. Each time, eight times more. */
const FIRST_QUESTIONS = 256;
/** From this round on, every other one looks beyond the limits, lest each round should find just one page more. */
const FIRST_SCOUT = 6;
const MOST_PARAMETERS = 65_535;
/** The query's own deadline ends the process. */
const UNTIMED_MS = 86_400_000;
/** SQLSTATEs: a limit of the program, a feature that it lacks, and an aggregate of another query's columns. */
const BEYOND_IT = /^(54|0A000|42803)/;

const tooMuch = (reason: string): Error => badArgument(`The query is more than PostgreSQL can run: ${reason}`);

export class PostgresReader extends BaseReader {
  readonly visibility: Visibility;
  readonly #connection: BlockingConnection;
  readonly #timeoutMs: number;

  constructor(settings: DatabaseSettings) {
    super();
    this.#connection = new BlockingConnection(settings);
    this.#timeoutMs = settings.timeoutSeconds * 1000;
    this.visibility = new Visibility(
      (pid) => this.#rows(`SELECT ${servedRecord('$1')}`, [pid])[0]?.[0] as string | null,
    );
  }

  protected *run<T>(compile: Compile): Generator<T> {
    const dialect = new PostgresDialect((pid) => this.visibility.mayView(pid));
    try {
      this.#rows('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SAVEPOINT round');
      const statement = compile(this.#newProbe(), this.visibility.applies, dialect);
      let rows = this.#settle(statement, dialect);
      for (; rows.length === PAGE; rows = this.#rows(`FETCH ${PAGE} FROM result`, [], UNTIMED_MS)) yield* rows as T[];
      yield* rows as T[];
    } finally {
      this.#connection.send({ text: 'ROLLBACK', values: [], timeoutMs: this.#timeoutMs });
    }
  }

  close(): void {
    this.#connection.close();
  }

  /** The planner asks the same at each turn of a join. */
  #newProbe(): Probe {
    const known = new Map<string, number | undefined>();
    return (sql, ...values) => {
      const question = JSON.stringify([sql, values]);
      let count = 0;
      const text = sql.replaceAll(
        '?',
        () => `$${++count}::${typeof values[count - 1] === 'number' ? 'bigint' : 'text'}`,
      );
      if (!known.has(question)) known.set(question, this.#rows(text, values)[0]?.[0] as number | undefined);
      return known.get(question);
    };
  }

  /** Gives the first page of a run that asked nothing, and leaves the rest in the cursor. */
  #settle(statement: Statement, dialect: PostgresDialect): unknown[][] {
    // RAND() must draw the same numbers in each round, or there would be no end of questions.
    const seed = Math.random();
    for (let round = 1, questions = FIRST_QUESTIONS; ; round++) {
      const isScout = round >= FIRST_SCOUT && round % 2 === 0;
      if (dialect.asks) this.#rows(`SELECT setseed(${seed}); SET LOCAL fcrepo3.questions = ${questions}`);
      const { rows, reports, failure } = this.#round(dialect, statement, isScout ? 2 ** Math.min(round, 20) : 1);
      if (reports.length === 0 && !failure && !isScout) return rows;
      if (failure) questions *= 8;
      this.#rows('ROLLBACK TO round');
      for (const report of reports) dialect.learn(report);
    }
  }

  #round(dialect: PostgresDialect, statement: Statement, widening: number): Outcome {
    const { text, values } = dialect.prepare(statement, widening);
    if (values.length > MOST_PARAMETERS) throw tooMuch('it has too many terms');
    const cursor = dialect.asks ? `SCROLL CURSOR FOR ${dialect.once(text)}` : `NO SCROLL CURSOR FOR ${text}`;
    const declared = this.#send(`DECLARE result ${cursor}`, values, UNTIMED_MS);
    if (declared.failure) return declared;
    const first = this.#send(`FETCH ${PAGE} FROM result`, [], UNTIMED_MS);
    // No row may be sent before the last has been seen to ask nothing.
    const goesOn = dialect.asks && first.rows.length === PAGE;
    const rest = goesOn ? [this.#send(`MOVE ALL IN result; MOVE ABSOLUTE ${PAGE} IN result`, [], UNTIMED_MS)] : [];
    const reports = [declared, first, ...rest].flatMap((outcome) => outcome.reports);
    return { rows: first.rows, reports, failure: first.failure ?? rest[0]?.failure };
  }

  #rows(text: string, values: readonly unknown[] = [], timeoutMs = this.#timeoutMs): unknown[][] {
    return this.#send(text, values, timeoutMs).rows;
  }

  #send(text: string, values: readonly unknown[], timeoutMs: number): Outcome {
    const outcome = this.#connection.send({ text, values: values.map(toParameter), timeoutMs });
    const { failure } = outcome;
    if (!failure || failure.code === ASKED_ENOUGH) return outcome;
    if (BEYOND_IT.test(failure.code ?? '')) throw tooMuch(failure.message);
    throw new DatabaseFailure(Object.assign(new Error(failure.message), { code: failure.code }));
  }
}
