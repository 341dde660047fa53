// Projection, grouping, order and limits.
import { AGGREGATES } from '../aggregates.ts';
import { type Aggregate, isHidden, type PatternOf, type Select, unsupported } from '../algebra.ts';
import { keyOf, typed } from '../terms.ts';
import { earlyOrderOf, withOrder } from './early-sort.ts';
import { Expressions } from './expressions.ts';
import {
  agreement,
  asColumns,
  type Bindings,
  type Builder,
  cellsOf,
  isCertain,
  NONE,
  type Relation,
  restricted,
  type Subquery,
  selectFrom,
  table,
} from './relation.ts';
import type { Scope } from './scope.ts';

export const isSliced = ({ limit, offset }: Select): boolean => limit !== undefined || Boolean(offset);

export const countKey = (builder: Builder, count: string): string =>
  `(${builder.bind(keyOf(typed('integer', '')))} || ${count})`;

const ordinals = (columns: readonly string[]): string => columns.map((_, index) => index + 1).join();

/** Ties go by the terms themselves, so that pages never overlap, and a rebuilt catalog gives the same order. */
const tieBreakers = (builder: Builder, cells: readonly string[]): string[] =>
  cells.map((cell) => builder.sql.toKey(cell));

function orderBy(builder: Builder, { order = [], variables }: Select, column: (name: string) => string): string {
  const keys = order.map(({ variable, descending }) => {
    const unbound = descending === (builder.dialect === 'mulgara') ? 'FIRST' : 'LAST';
    const key = builder.sql.sortKey(builder, column(variable));
    return `${key} ${descending ? 'DESC' : 'ASC'} NULLS ${unbound}`;
  });
  return `ORDER BY ${[...keys, ...tieBreakers(builder, variables.map(column))].join(', ')}`;
}

/** The query's rows, of those that agree with `given`. */
export function compileSelect(scope: Scope, query: Select, given: Bindings): Subquery {
  const { builder } = scope;
  const { variables, order = [], distinct, limit = Number.MAX_SAFE_INTEGER, offset = 0 } = query;
  const all = [...variables, ...order.map(({ variable }) => variable).filter((name) => !variables.includes(name))];
  const isRanked = order.length > 0 && distinct && all.length > variables.length;
  const isPage = order.length > 0 && query.limit !== undefined && !isRanked && given.size === 0;
  const where = isPage && builder.sql.sortsEarly ? withOrder(query.where, order) : query.where;
  const body = scope.compile(scope, where, given);
  const relation = restricted(body, ...agreement(given, body.bindings));
  const early = earlyOrderOf(relation, order);
  const rows = builder.name('r');
  const column = (name: string): string => `${rows}.c${all.indexOf(name)}`;
  const projected = asColumns(variables.map(column)).join(', ') || '1';

  let sql = selectFrom(asColumns(cellsOf(relation, early ? variables : all)), relation);
  if (distinct) sql = sql.replace('SELECT', 'SELECT DISTINCT');
  if (early) {
    sql += ` ORDER BY ${[...early, ...tieBreakers(builder, cellsOf(relation, variables))].join(', ')}`;
  } else if (isRanked) {
    // Rows that differ only in what they are sorted by take the place of the first of them.
    const ranked = `SELECT *, row_number() OVER (${orderBy(builder, query, column)}) AS place FROM (${sql}) ${rows}`;
    sql = `SELECT ${projected} FROM (${ranked}) ${rows} GROUP BY ${ordinals(variables) || 1} ORDER BY min(place)`;
  } else if (order.length > 0) {
    sql = `SELECT ${projected} FROM (${sql}) ${rows} ${orderBy(builder, query, column)}`;
  }
  if (isSliced(query) || order.length > 0) {
    const [count, skip] = [limit, offset].map((value) => builder.bind(Math.min(value, Number.MAX_SAFE_INTEGER)));
    sql += ` LIMIT ${count} OFFSET ${skip}`;
  }
  return { sql, variables, certain: (name) => isCertain(relation, name) };
}

function aggregateKey(
  scope: Scope,
  relation: Relation,
  { name, argument, distinct, separator = ' ' }: Aggregate,
): string {
  const { builder } = scope;
  const expressions = new Expressions(scope, relation.bindings);
  if (!argument) {
    const row = cellsOf(
      relation,
      [...relation.bindings.keys()].filter((variable) => !isHidden(variable)),
    );
    return countKey(builder, distinct ? `count(DISTINCT ${builder.sql.jsonArray(row)})` : 'count(*)');
  }
  if (name === 'count') {
    return countKey(
      builder,
      `count(${distinct ? 'DISTINCT ' : ''}${expressions.cell(argument) ?? expressions.key(argument)})`,
    );
  }
  const accumulator = AGGREGATES.get(name)?.(builder.dialect, separator);
  if (!accumulator) throw unsupported(`The aggregate ${name}`);
  const ofNothing = accumulator.result();
  const key = builder.sql.aggregate(builder, { name, separator, distinct }, expressions.key(argument));
  return ofNothing ? `CASE count(*) WHEN 0 THEN ${builder.bind(keyOf(ofNothing))} ELSE ${key} END` : key;
}

export function compileGroup(scope: Scope, { left, keys, aggregates }: PatternOf<'group'>): Relation {
  const relation = scope.compile(scope, left, NONE);
  const columns = [...cellsOf(relation, keys), ...aggregates.map((each) => aggregateKey(scope, relation, each))];
  const grouping = keys.length > 0 ? ` GROUP BY ${ordinals(keys)}` : '';
  const subquery = {
    sql: selectFrom(asColumns(columns), relation) + grouping,
    variables: [...keys, ...aggregates.map(({ variable }) => variable)],
    certain: (name: string) => keys.includes(name) && isCertain(relation, name),
  };
  const groups = table(scope.builder, subquery, NONE);
  const bindings = [...groups.bindings].map(
    ([name, binding]) =>
      [name, keys.includes(name) ? binding : { ...binding, sql: scope.builder.sql.toCell(binding.sql) }] as const,
  );
  return { ...groups, bindings: new Map(bindings) };
}
