// SPARQL's aggregates but COUNT, which SQL has. Each takes the values of a group one by one.
import type { Term } from '../model/triple.ts';
import type { Dialect } from './algebra.ts';
import { lexicalForm, typed } from './terms.ts';
import { arithmetic, sortKey } from './values.ts';

export interface Accumulator {
  /** An unbound value spoils a sum or an average, and the others pass over it. */
  add(term: Term | undefined): void;
  result(): Term | undefined;
}

function sum(finish: (total: Term, count: number) => Term | undefined): Accumulator {
  let total: Term | undefined = typed('integer', 0);
  let count = 0;
  return {
    add(term) {
      total = total && term && arithmetic('+', total, term);
      count++;
    },
    result: () => (total && count > 0 ? finish(total, count) : total),
  };
}

function precedes(left: Term, right: Term, dialect: Dialect): boolean {
  const [a, b] = [sortKey(left, dialect), sortKey(right, dialect)];
  if (typeof a !== typeof b) return typeof a === 'number' || typeof b === 'object';
  return typeof a === 'number' || typeof b === 'number' ? a < b : Buffer.compare(Buffer.from(a), Buffer.from(b)) < 0;
}

function best(beats: (term: Term, held: Term) => boolean): Accumulator {
  let held: Term | undefined;
  return {
    add(term) {
      if (term && (!held || beats(term, held))) held = term;
    },
    result: () => held,
  };
}

function concatenation(separator: string): Accumulator {
  const texts: string[] = [];
  return { add: (term) => term && texts.push(lexicalForm(term)), result: () => ({ text: texts.join(separator) }) };
}

export const AGGREGATES = new Map<string, (dialect: Dialect, separator: string) => Accumulator>([
  ['sum', () => sum((total) => total)],
  ['avg', () => sum((total, count) => arithmetic('/', total, typed('integer', count)))],
  ['min', (dialect) => best((term, held) => precedes(term, held, dialect))],
  ['max', (dialect) => best((term, held) => precedes(held, term, dialect))],
  ['sample', () => best(() => false)],
  ['group_concat', (_, separator) => concatenation(separator)],
]);
