// Chooses the order of a join: at each turn, the part that gives the fewest rows for each row so far.

import { isVariable, type Pattern, type Slot, type TriplePattern } from '../algebra.ts';
import type { SqlValue } from './dialect.ts';
import type { Bindings, Builder } from './relation.ts';
import { columnsOf, indexFor, isAmong, knownCells } from './scans.ts';

/** Rows are counted only this far, and further only while no part is smaller, so planning costs less than running. */
const COUNT_LIMITS = [100, 1000, 10_000, 100_000];

/** Guesses, for where a count would depend on the row. */
const ROWS = { check: 0.5, valuesOfProperty: 2, triplesOfSubject: 30, subjectsOfValue: 99, pathFromNode: 98 };

class Estimator {
  readonly #builder: Builder;
  readonly #limit: number;

  constructor(builder: Builder, limit: number) {
    this.#builder = builder;
    this.#limit = limit;
  }

  rows(pattern: Pattern, known: Bindings): number {
    const isKnown = (slot: Slot): boolean => !isVariable(slot) || (known.get(slot.variable)?.certain ?? false);
    switch (pattern.kind) {
      case 'triple':
        return this.#triples(pattern, known, isKnown);
      case 'range':
        return isKnown(pattern)
          ? ROWS.check
          : this.#count(`terms WHERE ${this.#builder.sql.keyBetween('key', '?', '?')}`, [pattern.low, pattern.high]);
      case 'node':
        return isKnown(pattern.subject) || isKnown(pattern.object) ? 1 : Number.POSITIVE_INFINITY;
      case 'closure':
        return isKnown(pattern.subject) || isKnown(pattern.object)
          ? ROWS.pathFromNode
          : 10 * this.rows(pattern.step, known);
      case 'values':
        return pattern.rows.length;
      case 'join':
        return pattern.parts.length === 0 ? 1 : Math.min(...pattern.parts.map((part) => this.rows(part, known)));
      case 'union':
        return pattern.parts.reduce((total, part) => total + this.rows(part, known), 0);
      case 'select':
        // One that is grouped or cut cannot be asked for single rows, so it is best run once, at the start.
        return pattern.limit === undefined ? this.rows(pattern.where, known) : 0;
      case 'group':
        return 0;
      default:
        return this.rows(pattern.left, known);
    }
  }

  #triples(pattern: TriplePattern, known: Bindings, isKnown: (slot: Slot) => boolean): number {
    const { subject, predicate, object } = pattern;
    if (isKnown(subject)) {
      return isKnown(object) ? ROWS.check : isKnown(predicate) ? ROWS.valuesOfProperty : ROWS.triplesOfSubject;
    }
    if (isKnown(object) && !knownCells(this.#builder, object, known)) return ROWS.subjectsOfValue;
    const given = columnsOf(pattern).flatMap(([column, slot]) => {
      const cells = knownCells(this.#builder, slot, known);
      return cells ? [{ column, cells }] : [];
    });
    if (given.length === 0) return Number.POSITIVE_INFINITY;
    const where = given
      .map(({ column, cells }) =>
        isAmong(
          column,
          cells.map(() => '?'),
        ),
      )
      .join(' AND ');
    const index = this.#builder.sql.indexedBy(indexFor(given.map(({ column }) => column)));
    return this.#count(
      `triples ${index} WHERE ${where}`,
      given.flatMap(({ cells }) => cells),
    );
  }

  #count(source: string, values: SqlValue[]): number {
    const { probe } = this.#builder;
    // Skipping rows is several times as fast as counting them.
    if (probe(`SELECT 1 FROM ${source} LIMIT 1 OFFSET ${this.#limit - 1}`, ...values)) return this.#limit;
    return probe(`SELECT count(*) FROM ${source}`, ...values) ?? 0;
  }
}

/** The index of the part to join next. */
export function cheapest(builder: Builder, parts: readonly Pattern[], known: Bindings): number {
  let best = 0;
  for (const limit of parts.length > 1 ? COUNT_LIMITS : []) {
    const estimator = new Estimator(builder, limit);
    const rows = parts.map((part) => estimator.rows(part, known));
    const fewest = Math.min(...rows);
    best = rows.indexOf(fewest);
    if (fewest < limit) break;
  }
  return best;
}
