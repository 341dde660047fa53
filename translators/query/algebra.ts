// The one form that SPARQL, iTQL and SPO are lowered to, and that is compiled to SQL.
import { badArgument, type FedoraError } from '../model/errors.ts';
import type { Term } from '../model/triple.ts';

/** Whose rules hold where the two disagree: Mulgara's at /risearch, and SPARQL 1.1's at /sparql. */
export type Dialect = 'mulgara' | 'standard';

export interface Variable {
  readonly variable: string;
}

export type Slot = Term | Variable;

export interface Call {
  readonly call: string;
  readonly args: readonly Expression[];
}

export type Expression = Slot | Call | { readonly exists: Pattern };

export interface Aggregate extends Variable {
  readonly name: string;
  /** Absent in `COUNT(*)`. */
  readonly argument?: Expression;
  readonly distinct: boolean;
  readonly separator?: string;
}

export interface TriplePattern {
  readonly kind: 'triple';
  readonly subject: Slot;
  readonly predicate: Slot;
  readonly object: Slot;
}

/** The pairs that `step` joins, from its variable `from` to its variable `to`, in any number of steps but 0. */
export interface Closure {
  readonly kind: 'closure';
  readonly subject: Slot;
  readonly object: Slot;
  readonly step: Pattern;
  readonly from: string;
  readonly to: string;
}

export type Pattern =
  | TriplePattern
  | Closure
  /** Any subject or object in the index, at both ends: the path of no steps. */
  | { readonly kind: 'node'; readonly subject: Slot; readonly object: Slot }
  /** Any term in the index whose key is in the range. */
  | { readonly kind: 'range'; readonly variable: string; readonly low: string; readonly high: string }
  | { readonly kind: 'values'; readonly variables: readonly string[]; readonly rows: readonly (Term | undefined)[][] }
  /** `order` is the compiler's note that a page of the rows is wanted in that order. */
  | { readonly kind: 'join'; readonly parts: readonly Pattern[]; readonly order?: Order }
  | { readonly kind: 'union'; readonly parts: readonly Pattern[] }
  | { readonly kind: 'optional'; readonly left: Pattern; readonly right: Pattern; readonly condition: Expression }
  | { readonly kind: 'minus'; readonly left: Pattern; readonly right: Pattern }
  | { readonly kind: 'filter'; readonly left: Pattern; readonly condition: Expression }
  | { readonly kind: 'bind'; readonly left: Pattern; readonly variable: string; readonly expression: Expression }
  | { readonly kind: 'group'; readonly left: Pattern; readonly keys: string[]; readonly aggregates: Aggregate[] }
  /** Runs a query anew for each row, and adds its columns, or only its number of rows. */
  | { readonly kind: 'each'; readonly left: Pattern; readonly query: Select; readonly countAs?: string }
  /** Makes one row of TRIPLE_COLUMNS from each row and each triple of the template. */
  | { readonly kind: 'template'; readonly left: Pattern; readonly triples: readonly TriplePattern[] }
  | Select;

export type Order = readonly { readonly variable: string; readonly descending: boolean }[];

export interface Select {
  readonly kind: 'select';
  readonly where: Pattern;
  readonly variables: readonly string[];
  readonly distinct?: boolean;
  readonly order?: Order;
  readonly limit?: number;
  readonly offset?: number;
}

export type PatternOf<Kind> = Extract<Pattern, { readonly kind: Kind }>;

/** An ASK has one row, with one boolean. Triples are rows of TRIPLE_COLUMNS. */
export interface Query {
  readonly form: 'tuples' | 'boolean' | 'triples';
  readonly select: Select;
}

export const TRIPLE_COLUMNS: readonly string[] = ['subject', 'predicate', 'object'];

export const unsupported = (what: string): FedoraError => badArgument(`${what} is not supported`);

export const isVariable = (value: object): value is Variable => 'variable' in value;
export const call = (name: string, ...args: Expression[]): Call => ({ call: name, args });
export const triple = (subject: Slot, predicate: Slot, object: Slot): TriplePattern => ({
  kind: 'triple',
  subject,
  predicate,
  object,
});

export function join(...patterns: Pattern[]): Pattern {
  const parts = patterns.flatMap((pattern) => (pattern.kind === 'join' ? pattern.parts : [pattern]));
  return parts[0] && parts.length === 1 ? parts[0] : { kind: 'join', parts };
}

export const union = (...parts: Pattern[]): Pattern => ({ kind: 'union', parts });
export const filter = (left: Pattern, condition: Expression): Pattern => ({ kind: 'filter', left, condition });
export const constant = (variable: string, term: Term): Pattern => ({
  kind: 'values',
  variables: [variable],
  rows: [[term]],
});

/** Makes variables whose names no query can spell. */
export function hiddenVariables(): () => Variable {
  let count = 0;
  return () => ({ variable: `#${count++}` });
}

export const isHidden = (name: string): boolean => name.startsWith('#');

/** The triples that a template makes of a query's rows, less those that would not be RDF. */
export function construct(rows: Select, triples: readonly TriplePattern[], distinct: boolean): Query {
  const whole = call(
    '&&',
    call('isiri', { variable: 'subject' }),
    call('isiri', { variable: 'predicate' }),
    call('bound', { variable: 'object' }),
  );
  const where = filter({ kind: 'template', left: rows, triples }, whole);
  return { form: 'triples', select: { kind: 'select', where, variables: TRIPLE_COLUMNS, distinct } };
}

const namesIn = (...slots: Slot[]): string[] => slots.filter(isVariable).map(({ variable }) => variable);

function variableList(pattern: Pattern): readonly string[] {
  switch (pattern.kind) {
    case 'triple':
      return namesIn(pattern.subject, pattern.predicate, pattern.object);
    case 'closure':
    case 'node':
      return namesIn(pattern.subject, pattern.object);
    case 'range':
      return [pattern.variable];
    case 'values':
    case 'select':
      return pattern.variables;
    case 'join':
    case 'union':
      return pattern.parts.flatMap(variableList);
    case 'optional':
      return [pattern.left, pattern.right].flatMap(variableList);
    case 'minus':
    case 'filter':
      return variableList(pattern.left);
    case 'bind':
      return [...variableList(pattern.left), pattern.variable];
    case 'group':
      return [...pattern.keys, ...namesIn(...pattern.aggregates)];
    case 'each':
      return [...variableList(pattern.left), ...(pattern.countAs ? [pattern.countAs] : pattern.query.variables)];
    case 'template':
      return TRIPLE_COLUMNS;
  }
}

/** The variables that a pattern's rows may bind, in order of appearance. */
export const variablesOf = (pattern: Pattern): string[] => [...new Set(variableList(pattern))];

/** The operands of nested calls of `&&`, or of `||`. */
export function operandsOf(operator: string, expression: Expression): Expression[] {
  const nested = 'call' in expression && expression.call === operator;
  return nested ? expression.args.flatMap((operand) => operandsOf(operator, operand)) : [expression];
}
