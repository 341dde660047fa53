// The functions that compiled SQL calls. They take and give terms as keys.
import type { Term } from '../../model/triple.ts';
import { type Accumulator, AGGREGATES } from '../aggregates.ts';
import type { Dialect } from '../algebra.ts';
import { FUNCTIONS, type Result } from '../functions.ts';
import { keyOf, type TermKey, termOf, typed, typeOf } from '../terms.ts';
import { sortKey, truthOf } from '../values.ts';

type Argument = TermKey | null;

function apply(dialect: Dialect, name: string, keys: Argument[]): Result {
  if (keys.includes(null)) return undefined;
  return FUNCTIONS[dialect].get(name)?.(...(keys as TermKey[]).map(termOf));
}

/** RDF 1.1 has one term for a plain literal and an xsd:string. Mulgara has two. */
export const inDialect = (term: Term, dialect: Dialect): Term =>
  dialect === 'standard' && 'text' in term && typeOf(term) === 'string' ? { text: term.text } : term;

export const SQL_FUNCTIONS = {
  term_value(dialect: Dialect, name: string, ...keys: Argument[]): Argument {
    const result = apply(dialect, name, keys);
    if (result === undefined) return null;
    return keyOf(typeof result === 'boolean' ? typed('boolean', result) : inDialect(result, dialect));
  },

  term_test(dialect: Dialect, name: string, ...keys: Argument[]): number | null {
    const result = apply(dialect, name, keys);
    const truth = typeof result === 'object' ? truthOf(result) : result;
    return truth === undefined ? null : Number(truth);
  },

  term_order(dialect: Dialect, key: Argument): number | string | Uint8Array | null {
    return key === null ? null : sortKey(termOf(key), dialect);
  },
};

interface Group {
  accumulator?: Accumulator;
  seen?: Set<Argument>;
}

/** `term_aggregate` is NULL for a group with no rows. */
export const TERM_AGGREGATE = {
  start: (): Group => ({}),

  step(group: Group, dialect: Dialect, name: string, separator: string, distinct: number, key: Argument): Group {
    group.accumulator ??= AGGREGATES.get(name)?.(dialect, separator);
    if (distinct) group.seen ??= new Set();
    if (group.seen?.has(key)) return group;
    group.seen?.add(key);
    group.accumulator?.add(key === null ? undefined : termOf(key));
    return group;
  },

  result({ accumulator }: Group): Argument {
    const term = accumulator?.result();
    return term ? keyOf(term) : null;
  },
};
