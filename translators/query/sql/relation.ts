// The pieces that SQL is built from.
//
// A column holds a term as its id in `terms`, or as the SQL dialect has it if the index lacks the term, or NULL for
// unbound. Each term thus has one spelling, and `=` compares terms.

import type { Term } from '../../model/triple.ts';
import type { Dialect } from '../algebra.ts';
import { keyOf, type TermKey } from '../terms.ts';
import type { Binder, Join, Joined, SqlDialect, SqlValue } from './dialect.ts';

export interface Statement {
  readonly sql: string;
  readonly parameters: Readonly<Record<string, string | bigint>>;
}

/** Runs a statement that gives one number, or none. The planner asks within the snapshot that the query will read. */
export type Probe = (sql: string, ...values: SqlValue[]) => number | undefined;

export interface Binding {
  readonly sql: string;
  /** Whether it is bound in every row. */
  readonly certain: boolean;
  /** Its value, where that is known before the query runs. */
  readonly term?: Term;
  /** Whether it comes from an enclosing SELECT, and not from a table beside this one. */
  readonly outer?: boolean;
}

export type Bindings = ReadonlyMap<string, Binding>;

/** Part of a SELECT. Its tables are joined in the order given, and each may refer to those before it. */
export interface Relation {
  readonly from: readonly string[];
  readonly where: readonly string[];
  readonly bindings: Bindings;
}

export const NONE: Bindings = new Map();
/** With a type, since PostgreSQL would take a bare NULL for text. */
export const UNBOUND = 'CAST(NULL AS BIGINT)';
/** One row, which binds nothing. */
export const UNIT: Relation = { from: [], where: [], bindings: NONE };

/** The names and parameters of one statement. */
export class Builder implements Binder {
  readonly parameters: Record<string, string | bigint> = {};
  readonly dialect: Dialect;
  readonly probe: Probe;
  /** Whether only those objects count that the caller may view. */
  readonly filtered: boolean;
  readonly sql: SqlDialect;
  readonly #ids = new Map<TermKey, number | undefined>();
  #names = 0;

  constructor(dialect: Dialect, probe: Probe, filtered: boolean, sql: SqlDialect) {
    this.sql = sql;
    this.filtered = filtered;
    this.dialect = dialect;
    this.probe = probe;
  }

  name(prefix: string): string {
    return prefix + this.#names++;
  }

  bind(value: SqlValue): string {
    const name = this.name('p');
    // Every number here is whole, and the driver would bind it as a real.
    this.parameters[name] = typeof value === 'number' ? BigInt(value) : value;
    return `:${name}`;
  }

  /** What a column holds for this term. */
  cellOf(term: Term): SqlValue {
    const key = keyOf(term);
    if (!this.#ids.has(key)) this.#ids.set(key, this.probe(`SELECT id FROM terms WHERE ${this.sql.keyIs('?')}`, key));
    return this.#ids.get(key) ?? this.sql.absentCell(key);
  }

  constant(term: Term): Binding {
    return { sql: this.bind(this.cellOf(term)), certain: true, term };
  }
}

/** Balanced, since SQL limits the depth of an expression and a role filter may have hundreds of terms. */
export function combine(operator: 'AND' | 'OR', conditions: readonly string[]): string {
  if (conditions.length < 2) return conditions[0] ?? (operator === 'AND' ? 'TRUE' : 'FALSE');
  const half = conditions.length >> 1;
  return `(${combine(operator, conditions.slice(0, half))} ${operator} ${combine(operator, conditions.slice(half))})`;
}

export function selectFrom(columns: readonly string[], { from, where }: Relation): string {
  const [first = '', ...rest] = from;
  const tables = first.startsWith('CROSS') ? [first.replace('CROSS JOIN ', ''), ...rest] : ['(SELECT 1) one', ...from];
  return `SELECT ${columns.join(', ') || '1'} FROM ${tables.join(' ')} WHERE ${combine('AND', where)}`;
}

export const cellsOf = ({ bindings }: Relation, variables: readonly string[]): string[] =>
  variables.map((name) => bindings.get(name)?.sql ?? UNBOUND);
export const asColumns = (cells: readonly string[]): string[] => cells.map((cell, index) => `${cell} AS c${index}`);
export const isCertain = ({ bindings }: Relation, name: string): boolean => bindings.get(name)?.certain ?? false;

export const only = (bindings: Bindings, variables: readonly string[]): Bindings =>
  new Map([...bindings].filter(([name]) => variables.includes(name)));

/** The same bindings, as a subquery sees them. */
export const enclosing = (bindings: Bindings): Bindings =>
  new Map([...bindings].map(([name, binding]) => [name, { ...binding, outer: true }]));

export function merge(left: Bindings, right: Bindings): Bindings {
  const merged = new Map(left);
  for (const [name, b] of right) {
    const a = left.get(name);
    if (a?.certain) continue;
    merged.set(name, !a || b.certain ? b : { sql: `coalesce(${a.sql}, ${b.sql})`, certain: false });
  }
  return merged;
}

/** The conditions under which two rows agree wherever both are bound. */
export function agreement(left: Bindings, right: Bindings): string[] {
  return [...right].flatMap(([name, b]) => {
    const a = left.get(name);
    if (!a) return [];
    return a.certain && b.certain ? `${a.sql} = ${b.sql}` : `(${a.sql} = ${b.sql}) IS NOT FALSE`;
  });
}

export function joined(left: Relation, right: Relation): Relation {
  return {
    from: [...left.from, ...right.from],
    where: [...left.where, ...right.where, ...agreement(left.bindings, right.bindings)],
    bindings: merge(left.bindings, right.bindings),
  };
}

export const restricted = (relation: Relation, ...conditions: string[]): Relation => ({
  ...relation,
  where: [...relation.where, ...conditions],
});

/** A SELECT whose columns c0, c1… hold the variables. */
export interface Subquery {
  readonly sql: string;
  readonly variables: readonly string[];
  readonly certain: (name: string) => boolean;
}

function columnsIn({ from, cell }: Joined, { variables, certain }: Subquery): Relation {
  const bindings = variables.map((name, i) => [name, { sql: cell(i), certain: certain(name) }] as const);
  return { from: [from], where: [], bindings: new Map(bindings) };
}

/** The rows of a JSON array of arrays. */
export const jsonTable = (builder: Builder, json: Subquery): Relation =>
  columnsIn(builder.sql.jsonRows(json.sql, builder.name('j')), json);

/** A subquery that is run again for each row before it, so that an OPTIONAL is not worked out for every object. */
export const lateral = (builder: Builder, subquery: Subquery, join: Join = 'CROSS'): Relation =>
  columnsIn(builder.sql.lateral(subquery.sql, subquery.variables.length, builder.name('j'), join), subquery);

/** A subquery as a table. `uses` are the bindings that it refers to. */
export function table(builder: Builder, subquery: Subquery, uses: Bindings): Relation {
  if ([...uses.values()].some(({ outer, term }) => !outer && !term)) return lateral(builder, subquery);
  const name = builder.name('q');
  const from = `CROSS JOIN (${builder.sql.once(subquery.sql)}) ${name}`;
  return columnsIn({ from, cell: (index) => `${name}.c${index}` }, subquery);
}
