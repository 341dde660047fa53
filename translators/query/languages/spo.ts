// SPO, which is one triple pattern, and the templates that make triples from rows.
import { badArgument } from '../../model/errors.ts';
import {
  construct,
  isVariable,
  join,
  type Pattern,
  type Query,
  type Slot,
  TRIPLE_COLUMNS,
  type TriplePattern,
  triple,
} from '../algebra.ts';
import { spellingsOf } from '../terms.ts';
import { Scanner } from './scanner.ts';

export function parseSpo(text: string): Query {
  const scanner = new Scanner('SPO query', text);
  const given = (variable: string): Pattern[] => {
    if (scanner.take('*') || scanner.variable()) return [];
    const term = scanner.slot();
    if (!term || isVariable(term)) throw scanner.expected('a URI, a literal or "*"');
    // The answer spells a value as the index does, and not as the query did.
    return [{ kind: 'values', variables: [variable], rows: spellingsOf(term).map((spelling) => [spelling]) }];
  };
  const all = triple({ variable: 'subject' }, { variable: 'predicate' }, { variable: 'object' });
  const where = join(...TRIPLE_COLUMNS.flatMap(given), all);
  if (!scanner.atEnd) throw scanner.expected('the end');
  return { form: 'triples', select: { kind: 'select', where, variables: TRIPLE_COLUMNS } };
}

/** Fills in the template from each of the query's rows. */
export function applyTemplate(text: string, { select }: Query): Query {
  const scanner = new Scanner('template', text);
  const slot = (): Slot => {
    const next = scanner.slot();
    if (!next) throw scanner.expected('a variable, a URI or a literal');
    if (isVariable(next) && !select.variables.includes(next.variable)) {
      throw badArgument(`The template uses ${next.variable}, which the query does not select`);
    }
    return next;
  };
  const triples: TriplePattern[] = [];
  do triples.push(triple(slot(), slot(), slot()));
  while (!scanner.atEnd);
  return construct(select, triples, false);
}
