// All that the compiler spells differently for each database. Arguments and results are pieces of SQL.

import type { Dialect } from '../algebra.ts';
import type { TermKey } from '../terms.ts';

export type SqlValue = string | number;

/** Takes the parameters of one statement, which is in that query language. */
export interface Binder {
  readonly dialect: Dialect;
  bind(value: SqlValue): string;
}

export type Join = 'CROSS' | 'LEFT';

export interface AggregateCall {
  readonly name: string;
  readonly separator: string;
  readonly distinct: boolean;
}

export interface SqlDialect {
  /** What a column holds for a term that the index lacks. */
  absentCell(key: TermKey): SqlValue;
  toKey(cell: string): string;
  toCell(key: string): string;
  /** Tests of `terms.key` that an index serves. */
  keyIs(key: string): string;
  keyBetween(column: string, low: string, high: string): string;

  indexedBy(index: string): string;
  /** Reads a table for each row before it. The conditions may refer to those rows. */
  scan(
    table: string,
    name: string,
    where: readonly string[],
    index?: string,
  ): Record<'from' | 'where', readonly string[]>;
  /** A subquery that is run once. */
  once(select: string): string;
  /** A subquery that is run for each row before it, and how to read its columns c0, c1… */
  lateral(select: string, columns: number, name: string, join: Join): Joined;
  /** The rows of a JSON array of arrays. */
  jsonRows(json: string, name: string): Joined;
  jsonArray(items: readonly string[]): string;
  /** One row, whose only column is the cell for this key. */
  computed(key: string, name: string): Joined;
  /** From 0 to 1, and drawn anew for each row of these cells. */
  random(cells: readonly string[]): string;

  /** SPARQL's functions take keys, and give a key or a truth value. */
  value(builder: Binder, call: string, keys: readonly string[]): string;
  test(builder: Binder, call: string, keys: readonly string[]): string;
  aggregate(builder: Binder, call: AggregateCall, key: string): string;
  sortKey(builder: Binder, cell: string): string;
  /** Whether it follows the order of a subquery through a join, and stops at the limit. */
  readonly sortsEarly?: true;
  mayView(pid: string): string;
  /** A subject's key is `<info:fedora/`, the PID, and perhaps a slash and a datastream's id. */
  pidInKey(key: string): string;

  /** For findObjects, whose patterns have `*`, `?` and a backslash to escape them. */
  matches(builder: Binder, column: string, pattern: string): string;
  /** A table of the numbers in a JSON array, in the column `value`. */
  numbers(json: string): string;
  /** As much of a word as the index of words holds. */
  indexedWord(word: string): string;
}

export interface Joined {
  readonly from: string;
  readonly cell: (index: number) => string;
}
