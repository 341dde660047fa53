// PostgreSQL cannot call JavaScript, and SPARQL's functions must not exist twice. So a statement asks questions:
// the SQL function `answer` looks each call up among the answers that were sent with the statement, and reports those
// that it lacks. The statement is then run again with more answers, and counts once it has asked nothing new.
//
// Every cell is a BIGINT. A term that the index lacks has a negative number, which holds for one statement.
import type { TermKey } from '../terms.ts';
import type { AggregateCall, Join, Joined, SqlDialect } from './dialect.ts';
import { fromStored, indexedPart, sortBytes, toStored } from './postgres-text.ts';
import { type Builder, combine, type Relation, type Statement } from './relation.ts';
import { SQL_FUNCTIONS, TERM_AGGREGATE } from './runtime.ts';

type Answer = string | number | null;

/** A place in the statement that asks. */
interface Asker {
  readonly reply: (values: (string | null)[]) => Answer;
  /** By question, both as PostgreSQL spells them. */
  readonly answers: Map<string, string | null>;
}

/** OFFSET 0 keeps the planner from merging a subquery into the join, and so keeps the compiler's order. */
const fenced = (select: string): string => `(SELECT * FROM (${select}) fenced OFFSET 0)`;

const toLike = (pattern: string): string =>
  pattern.replace(/\\(.?)|./gs, (character, escaped?: string) => {
    if (escaped === undefined && '*?'.includes(character)) return character === '*' ? '%' : '_';
    return (escaped ?? character).replace(/[%_\\]/, '\\$&');
  });

const listOf = (texts: readonly string[]): string => `to_json(ARRAY[${texts}]::text[])`;

/** Serves one statement. */
export class PostgresDialect implements SqlDialect {
  readonly #askers: Asker[] = [];
  readonly #absent = new Map<TermKey, number>();
  readonly #viewing: Asker;

  constructor(mayView: (pid: string) => boolean) {
    this.#viewing = { reply: ([pid]) => Number(mayView(pid ?? '')), answers: new Map() };
  }

  get asks(): boolean {
    return this.#askers.length > 0;
  }

  /** Works out the answer to what `answer` has reported: the asker's number, a space and the question. */
  learn(report: string): void {
    const space = report.indexOf(' ');
    const [asker, question] = [this.#askers[Number(report.slice(0, space))], report.slice(space + 1)];
    if (!asker || asker.answers.has(question)) return;
    const reply = asker.reply((JSON.parse(question) as (string | null)[]).map((text) => text && fromStored(text)));
    asker.answers.set(question, reply === null ? null : toStored(String(reply)));
  }

  /** With numbered parameters, all that has been learnt so far, and each limit multiplied by `widening`. */
  prepare({ sql, parameters }: Statement, widening: number): { text: string; values: (string | bigint)[] } {
    const numbers = new Map<string, number>();
    const values: (string | bigint)[] = [];
    const widened = widening > 1 ? sql.replace(/(?<=LIMIT ):p\d+/g, `${widening} * least($&, 1000000000)`) : sql;
    const text = widened.replace(/(?<!:):(p\d+|answers\d+|absent)/g, (_, name: string) => {
      const value = parameters[name];
      if (!numbers.has(name)) numbers.set(name, values.push(value ?? this.#json(name)));
      return `$${numbers.get(name)}::${value === undefined ? 'jsonb' : typeof value === 'string' ? 'text' : 'bigint'}`;
    });
    return { text, values };
  }

  #json(name: string): string {
    const answers = this.#askers[Number(name.replace('answers', ''))]?.answers;
    return JSON.stringify(Object.fromEntries(answers ?? [...this.#absent].map(([key, cell]) => [cell, toStored(key)])));
  }

  #ask(question: string, reply: Asker['reply'], asker: Asker = { reply, answers: new Map() }): string {
    const known = asker === this.#viewing ? this.#askers.indexOf(asker) : -1;
    const number = known < 0 ? this.#askers.push(asker) - 1 : known;
    return `answer(:answers${number}, ${number}, ${question}::text)`;
  }

  absentCell(key: TermKey): number {
    const cell = this.#absent.get(key) ?? -1 - this.#absent.size;
    this.#absent.set(key, cell);
    return cell;
  }

  toKey(cell: string): string {
    return `(coalesce((SELECT key FROM terms WHERE id = ${cell}), :absent ->> (${cell})::text) COLLATE "C")`;
  }

  toCell(key: string): string {
    const absent = this.#ask(listOf([key]), ([given]) => (given ? this.absentCell(given) : null));
    return `coalesce((SELECT id FROM terms WHERE ${this.keyIs(key)}), ${absent}::bigint)`;
  }

  keyIs(key: string): string {
    return `same(key, ${key})`;
  }

  keyBetween(column: string, low: string, high: string): string {
    return `ranges(${column}, ${low}, ${high})`;
  }

  indexedBy(): string {
    return '';
  }

  scan(table: string, name: string, where: readonly string[]): Pick<Relation, 'from' | 'where'> {
    const select = `SELECT * FROM ${table} ${name} WHERE ${combine('AND', where)} OFFSET 0`;
    return { from: [`CROSS JOIN LATERAL (${select}) ${name}`], where: [] };
  }

  once(select: string): string {
    return `WITH once AS MATERIALIZED (${select}) SELECT * FROM once`;
  }

  lateral(select: string, _columns: number, name: string, join: Join): Joined {
    const from = `${join} JOIN LATERAL ${fenced(select)} ${name}${join === 'LEFT' ? ' ON TRUE' : ''}`;
    return { from, cell: (index) => `${name}.c${index}` };
  }

  jsonRows(json: string, name: string): Joined {
    const from = `CROSS JOIN LATERAL jsonb_array_elements(${json}::jsonb) ${name}`;
    return { from, cell: (index) => `(${name}.value ->> ${index})::bigint` };
  }

  jsonArray(items: readonly string[]): string {
    return items.length > 0 ? `to_jsonb(ARRAY[${items}])` : "'[]'::jsonb";
  }

  computed(key: string, name: string): Joined {
    const select = `SELECT ${this.toCell('made.atom')} AS c0 FROM (SELECT (${key})::text AS atom OFFSET 0) made`;
    return this.lateral(select, 1, name, 'CROSS');
  }

  random(cells: readonly string[]): string {
    return `(random() + 0 * cardinality(ARRAY[${cells}]::bigint[]))`;
  }

  value({ dialect }: Builder, call: string, keys: readonly string[]): string {
    return this.#ask(listOf(keys), (values) => SQL_FUNCTIONS.term_value(dialect, call, ...values));
  }

  test({ dialect }: Builder, call: string, keys: readonly string[]): string {
    return `${this.#ask(listOf(keys), (values) => SQL_FUNCTIONS.term_test(dialect, call, ...values))}::boolean`;
  }

  aggregate({ dialect }: Builder, { name, separator, distinct }: AggregateCall, key: string): string {
    const { start, step, result } = TERM_AGGREGATE;
    return this.#ask(`json_agg((${key})::text)`, (values) =>
      result(values.reduce((group, value) => step(group, dialect, name, separator, Number(distinct), value), start())),
    );
  }

  /** Mulgara's order is what sites wait for, so the index has it ready. */
  sortKey({ dialect }: Builder, cell: string): string {
    const asked = this.#ask(listOf([this.toKey(cell)]), ([key]) =>
      key ? sortBytes(key, dialect).toString('hex') : null,
    );
    const stored = dialect === 'mulgara' ? `(SELECT mulgara_order FROM terms WHERE id = ${cell})` : 'NULL';
    return `CASE WHEN ${cell} IS NOT NULL THEN coalesce(${stored}, decode(${asked}, 'hex')) END`;
  }

  /** What has no answer yet is not viewable. */
  mayView(pid: string): string {
    return `${this.#ask(listOf([pid]), this.#viewing.reply, this.#viewing)}::boolean`;
  }

  pidInKey(key: string): string {
    return `split_part(substr(${key}, 14), '/', 1)`;
  }

  matches(builder: Builder, column: string, pattern: string): string {
    return `${column} LIKE ${builder.bind(toLike(pattern))}`;
  }

  numbers(json: string): string {
    return `(SELECT value::bigint FROM json_array_elements_text(${json}::json)) numbers`;
  }

  indexedWord(word: string): string {
    return indexedPart(word);
  }
}
