// Parses Mulgara's iTQL into the algebra.
import { badArgument } from '../../model/errors.ts';
import { isUri } from '../../model/triple.ts';
import {
  call,
  constant,
  type Expression,
  filter,
  hiddenVariables,
  isVariable,
  join,
  type Pattern,
  type Query,
  type Select,
  type Slot,
  type TriplePattern,
  triple,
  union,
  unsupported,
  variablesOf,
} from '../algebra.ts';
import { storedTerm } from '../terms.ts';
import { GRAPH_BASE, MULGARA } from './aliases.ts';
import { datesWhere } from './date-range.ts';
import { closure, orSelf } from './paths.ts';
import { Scanner } from './scanner.ts';

const DATE_COMPARISONS = new Map([
  ['after', '>'],
  ['before', '<'],
]);
const COUNT_COMPARISONS = new Map([
  ['occurs', '='],
  ['notOccurs', '!='],
  ['occursMoreThan', '>'],
  ['occursLessThan', '<'],
]);

const mulgaraName = (slot: Slot): string =>
  isUri(slot) && slot.uri.startsWith(MULGARA) ? slot.uri.slice(MULGARA.length) : '';

/** What a column adds to the rows of the WHERE clause. A selected variable adds nothing. */
interface Column {
  readonly names: readonly string[];
  readonly add?: (rows: Pattern) => Pattern;
}

class Parser {
  readonly #in: Scanner;
  readonly #hidden = hiddenVariables();
  readonly #constrained = new Set<string>();

  constructor(text: string) {
    this.#in = new Scanner('iTQL query', text);
  }

  query(): Query {
    const select = this.#select();
    this.#in.match(/^[;\s]+/);
    if (!this.#in.atEnd) throw this.#in.expected('the end');
    return { form: 'tuples', select };
  }

  /** A subquery sees the variables that the query around it selects, and no others. */
  #select(): Select {
    this.#in.require('select');
    const columns: Column[] = [];
    let unnamed = 0;
    do columns.push(this.#column(() => `k${unnamed++}`));
    while (!this.#in.take('from'));
    if (this.#graph() !== '#ri') throw unsupported('A graph other than <#ri>');
    this.#in.require('where');
    const body = this.#alternatives();
    const selected = columns.flatMap(({ names, add }) => (add ? [] : names));
    const loose = selected.find((name) => !this.#constrained.has(name));
    if (loose) throw badArgument(`$${loose} is selected, but is not in the where clause`);

    const variables = columns.flatMap(({ names, add }) => names.filter((name) => !add || !selected.includes(name)));
    const rows: Select = { kind: 'select', where: body, variables: [...new Set(selected)], distinct: true };
    const plain = columns.every(({ add }) => !add);
    const where = plain ? body : columns.reduce<Pattern>((left, { add }) => add?.(left) ?? left, rows);
    return this.#modifiers({ kind: 'select', where, variables, distinct: true });
  }

  #column(nextName: () => string): Column {
    const kind = this.#in.match(/^(count|subquery)\s*\(/)?.[1];
    if (kind) {
      const countAs = kind === 'count' ? nextName() : undefined;
      const query = this.#select();
      this.#in.require(')');
      return { names: countAs ? [countAs] : query.variables, add: (left) => ({ kind: 'each', left, query, countAs }) };
    }
    const slot = this.#slot();
    if (isVariable(slot)) return { names: [slot.variable] };
    const name = nextName();
    return { names: [name], add: (left) => join(left, constant(name, slot)) };
  }

  /** Mulgara wants these in one order. Islandora writes `offset` before `limit`. */
  #modifiers(select: Select): Select {
    if (this.#in.take('having')) return this.#modifiers({ ...select, where: filter(select.where, this.#having()) });
    if (this.#in.match(/^order\s+by\b/)) return this.#modifiers({ ...select, order: this.#order(select) });
    const [, name, digits] = this.#in.match(/^(limit|offset)\s+(\d+)/) ?? [];
    return name ? this.#modifiers({ ...select, [name]: Number(digits) }) : select;
  }

  #order({ variables }: Select): Select['order'] {
    const order = [];
    for (let key = this.#in.variable(); key; key = this.#in.variable()) {
      if (!variables.includes(key.variable) && !this.#constrained.has(key.variable)) {
        throw badArgument(`$${key.variable} is in order by, but is not in the where clause`);
      }
      order.push({ ...key, descending: this.#in.match(/^(asc|desc)\b/)?.[1] === 'desc' });
    }
    if (order.length === 0) throw this.#in.expected('a variable');
    return order;
  }

  #having(): Expression {
    const { subject, predicate, object } = this.#triple();
    const operator = COUNT_COMPARISONS.get(mulgaraName(predicate));
    if (!operator) throw unsupported('A having clause without one of the mulgara:occurs predicates');
    const test = operator === '!=' ? call('!', call('=', subject, object)) : call(operator, subject, object);
    return this.#in.take('and') ? call('&&', test, this.#having()) : test;
  }

  #alternatives(): Pattern {
    const parts = [this.#conjunction()];
    while (this.#in.take('or')) parts.push(this.#conjunction());
    return parts.length > 1 ? union(...parts) : join(...parts);
  }

  #conjunction(): Pattern {
    const parts = [this.#difference()];
    while (this.#in.take('and')) parts.push(this.#difference());
    return join(...parts);
  }

  #difference(): Pattern {
    let left = this.#factor();
    while (this.#in.take('minus')) {
      const [right, names] = [this.#factor(), variablesOf(left)];
      if (!variablesOf(right).some((name) => names.includes(name))) {
        throw badArgument('The two sides of minus have no variable in common');
      }
      left = { kind: 'minus', left, right };
    }
    return left;
  }

  #factor(): Pattern {
    const opening = this.#in.match(/^(walk|trans|)\s*\(/)?.[1];
    if (opening === undefined) return this.#constraint();
    const pattern = opening ? this.#traversal(opening) : this.#alternatives();
    this.#in.require(')');
    return pattern;
  }

  #constraint(): Pattern {
    const pattern = this.#triple();
    const { subject, predicate, object } = pattern;
    const graph = this.#in.take('in') ? this.#graph() : '#ri';
    const name = mulgaraName(predicate);
    const operator = DATE_COMPARISONS.get(name);
    if (graph === '#ri' && name !== 'is') return pattern;
    if (name !== 'is' && !(graph === '#xsd' && operator)) throw unsupported(`This constraint in <${graph}>`);
    if (!isVariable(subject) || isVariable(object)) {
      throw badArgument(`mulgara:${name} needs a variable on its left and a constant on its right`);
    }
    const dates = datesWhere(subject.variable, operator ?? '=', object);
    if (dates) return filter(dates, call(operator ?? '=', subject, object));
    // Nothing is before or after what is not a date.
    return operator
      ? { kind: 'values', variables: [subject.variable], rows: [] }
      : constant(subject.variable, storedTerm(object));
  }

  /** `walk` gives the edges that can be reached from an anchor, and `trans` the pairs that are only implied by them. */
  #traversal(kind: string): Pattern {
    const anchor = this.#triple();
    const edge = this.#in.take('and') ? this.#triple() : undefined;
    const { subject, predicate, object } = edge ?? anchor;
    if (!isUri(predicate) || !isUri(anchor.predicate) || predicate.uri !== anchor.predicate.uri) {
      throw badArgument(`${kind} needs one and the same URI as its predicate`);
    }
    const steps = (from: Slot, to: Slot): Pattern => closure(from, to, (a, b) => triple(a, predicate, b), this.#hidden);
    const direct = triple(subject, predicate, object);
    const pairs = kind === 'walk' ? direct : filter(steps(subject, object), call('!', { exists: direct }));
    if (!edge && kind === 'trans') return pairs;
    if (!edge || isVariable(anchor.subject) === isVariable(anchor.object)) {
      throw badArgument(`${kind} needs two patterns, the first with a fixed subject or a fixed object`);
    }
    const [from, to] = isVariable(anchor.subject) ? [object, anchor.object] : [anchor.subject, subject];
    return join(orSelf(from, to, steps(from, to)), pairs);
  }

  #triple(): TriplePattern {
    const pattern = triple(this.#slot(), this.#slot(), this.#slot());
    for (const name of variablesOf(pattern)) this.#constrained.add(name);
    return pattern;
  }

  #slot(): Slot {
    const slot = this.#in.slot();
    if (!slot) throw this.#in.expected('a variable, a URI or a literal');
    return slot;
  }

  #graph(): string {
    const uri = this.#in.uri();
    if (uri === undefined) throw this.#in.expected('<#ri>');
    return uri.replace(GRAPH_BASE, '');
  }
}

export const parseItql = (text: string): Query => new Parser(text).query();
