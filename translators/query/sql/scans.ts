// The patterns that read the index itself.

import { isUri } from '../../model/triple.ts';
import { type Closure, isVariable, type PatternOf, type Slot, type TriplePattern } from '../algebra.ts';
import { spellingsOf } from '../terms.ts';
import type { SqlValue } from './dialect.ts';
import {
  agreement,
  type Binding,
  type Bindings,
  type Builder,
  cellsOf,
  joined,
  NONE,
  type Relation,
  restricted,
  selectFrom,
  table,
  UNIT,
} from './relation.ts';
import type { Scope } from './scope.ts';

export const columnsOf = ({ subject, predicate, object }: TriplePattern): [column: string, slot: Slot][] => [
  ['s', subject],
  ['p', predicate],
  ['o', object],
];

/** What the column may hold, if that is known before the query runs. */
export function knownCells(builder: Builder, slot: Slot, wanted: Bindings): SqlValue[] | undefined {
  if (isVariable(slot)) {
    const term = wanted.get(slot.variable)?.term;
    return term && [builder.cellOf(term)];
  }
  const cells = (isUri(slot) ? [slot] : spellingsOf(slot)).map((term) => builder.cellOf(term));
  return cells.filter((cell) => typeof cell === 'number');
}

/** Of the columns that are given, `s` narrows the search most and `p` least. */
export function indexFor(given: readonly string[]): string {
  if (given.includes('s') || given.length === 0) return 'sqlite_autoindex_triples_1';
  return given.includes('p') ? 'triples_pos' : 'triples_osp';
}

export const isAmong = (column: string, cells: readonly string[]): string =>
  cells.length > 0 ? `${column} IN (${cells})` : 'FALSE';

/** Lets an index serve a binding that may be NULL, and then agrees with every id. */
const matching = (column: string, { sql, certain }: Binding): string =>
  certain
    ? `${column} = ${sql}`
    : `${column} BETWEEN coalesce(${sql}, 0) AND coalesce(${sql}, ${Number.MAX_SAFE_INTEGER})`;

const isViewable = ({ sql }: Builder, subject: string): string =>
  `(SELECT ${sql.mayView(sql.pidInKey('key'))} FROM terms WHERE id = ${subject})`;

/** Says that a slot stands for this column. */
function place(builder: Builder, slot: Slot, sql: string): Relation {
  if (!isVariable(slot)) return restricted(UNIT, `${sql} = ${builder.constant(slot).sql}`);
  return { ...UNIT, bindings: new Map([[slot.variable, { sql, certain: true }]]) };
}

export function scanTriples({ builder }: Scope, pattern: TriplePattern, wanted: Bindings): Relation {
  const name = builder.name('t');
  const [sure, likely]: [string[], string[]] = [[], []];
  let relation = UNIT;
  for (const [column, slot] of columnsOf(pattern)) {
    const sql = `${name}.${column}`;
    const hint = isVariable(slot) ? wanted.get(slot.variable) : undefined;
    if (isVariable(slot)) relation = joined(relation, place(builder, slot, sql));
    else
      relation = restricted(
        relation,
        isAmong(sql, knownCells(builder, slot, NONE)?.map((id) => builder.bind(id)) ?? []),
      );
    if (hint) relation = restricted(relation, matching(sql, hint));
    if (hint || !isVariable(slot)) (hint?.certain === false ? likely : sure).push(column);
  }
  if (builder.filtered) relation = restricted(relation, isViewable(builder, `${name}.s`));
  const index = indexFor(sure.includes('o') ? sure : [...sure, ...likely]);
  return { ...relation, ...builder.sql.scan('triples', name, relation.where, index) };
}

export function scanRange({ builder }: Scope, { variable, low, high }: PatternOf<'range'>, wanted: Bindings): Relation {
  const name = builder.name('t');
  const hint = wanted.get(variable);
  const inRange = builder.sql.keyBetween(`${name}.key`, builder.bind(low), builder.bind(high));
  const where = hint?.certain ? [inRange, matching(`${name}.id`, hint)] : [inRange];
  return { ...place(builder, { variable }, `${name}.id`), ...builder.sql.scan('terms', name, where) };
}

/** The end of a path, if it is the same in every row that is wanted. */
function anchorOf(builder: Builder, slot: Slot, wanted: Bindings): Binding | undefined {
  const binding = isVariable(slot) ? wanted.get(slot.variable) : builder.constant(slot);
  return binding?.certain ? binding : undefined;
}

export function scanNodes({ builder }: Scope, { subject, object }: PatternOf<'node'>, wanted: Bindings): Relation {
  const ends = (sql: string): Relation => joined(place(builder, subject, sql), place(builder, object, sql));
  const given = [subject, object].find((slot) => !isVariable(slot));
  const anchor = anchorOf(builder, given ?? subject, wanted) ?? anchorOf(builder, object, wanted);
  // By the standard, a constant reaches itself even if no triple mentions it.
  if (given && anchor && builder.dialect === 'standard') return ends(anchor.sql);
  const name = builder.name('t');
  const seen = builder.filtered ? ` AND ${isViewable(builder, 'triples.s')}` : '';
  const isNode = `(EXISTS (SELECT 1 FROM triples WHERE s = ${name}.id${seen}) OR EXISTS (SELECT 1 FROM triples WHERE o = ${name}.id${seen}))`;
  const where = anchor ? [matching(`${name}.id`, anchor), isNode] : [isNode];
  return joined({ ...UNIT, ...builder.sql.scan('terms', name, where) }, ends(`${name}.id`));
}

/** Walks away from whichever end is known. UNION drops the pairs already seen, so a cycle ends the walk. */
export function scanClosure(scope: Scope, pattern: Closure, wanted: Bindings): Relation {
  const { builder, compile } = scope;
  const { subject, object, step, from, to } = pattern;
  const [start, end] = [anchorOf(builder, subject, wanted), anchorOf(builder, object, wanted)];
  const [near, far, anchor] = end && !start ? [to, from, end] : [from, to, start];
  const stepFrom = (binding: Binding | undefined): Relation => {
    const given: Bindings = binding ? new Map([[near, binding]]) : NONE;
    const relation = compile(scope, step, given);
    return restricted(relation, ...agreement(given, relation.bindings));
  };
  const walk = builder.name('w');
  const first = stepFrom(anchor && { ...anchor, outer: true });
  const next = joined({ ...UNIT, from: [`CROSS JOIN ${walk}`] }, stepFrom({ sql: `${walk}.c1`, certain: true }));
  const sql = `WITH RECURSIVE ${walk} (c0, c1) AS (${selectFrom(cellsOf(first, [near, far]), first)}
    UNION ${selectFrom([`${walk}.c0`, ...cellsOf(next, [far])], next)}) SELECT c0, c1 FROM ${walk}`;
  const pairs = table(
    builder,
    { sql, variables: [near, far], certain: () => true },
    anchor ? new Map([[near, anchor]]) : NONE,
  );
  const [subjectCell = '', objectCell = ''] = cellsOf(pairs, [from, to]);
  return [place(builder, subject, subjectCell), place(builder, object, objectCell)].reduce(joined, {
    ...pairs,
    bindings: NONE,
  });
}
