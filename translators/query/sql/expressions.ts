// Expressions as SQL. A type error is NULL, which gives AND, OR and NOT the very logic that SPARQL asks for.
import { isUri } from '../../model/triple.ts';
import { type Call, type Expression, isVariable, operandsOf, unsupported } from '../algebra.ts';
import { FUNCTIONS } from '../functions.ts';
import { keyOf, typed } from '../terms.ts';
import { agreement, type Bindings, combine, enclosing, merge, restricted, selectFrom, UNBOUND } from './relation.ts';
import type { Scope } from './scope.ts';

const LOGICAL = ['&&', '||', '!', 'bound', 'sameterm'];
const IN_SQL = ['if', 'coalesce', 'rand'];

/** Compiles expressions over one row. */
export class Expressions {
  readonly #scope: Scope;
  readonly #row: Bindings;

  constructor(scope: Scope, bindings: Bindings) {
    this.#scope = scope;
    this.#row = merge(bindings, scope.tested);
  }

  /** True, false or NULL. */
  test(expression: Expression): string {
    if ('exists' in expression) {
      const tested = enclosing(this.#row);
      const inner = this.#scope.compile({ ...this.#scope, tested }, expression.exists, tested);
      return `EXISTS (${selectFrom([], restricted(inner, ...agreement(tested, inner.bindings)))} LIMIT 1)`;
    }
    if (!('call' in expression) || IN_SQL.includes(expression.call)) {
      return this.#invoke('test', { call: 'truth', args: [expression] });
    }
    const { call, args } = expression;
    const tests = (operands: readonly Expression[]): string[] => operands.map((operand) => this.test(operand));
    if (call === '&&' || call === '||')
      return combine(call === '&&' ? 'AND' : 'OR', tests(operandsOf(call, expression)));
    if (call === '!') return `(NOT ${tests(args)})`;
    if (call === 'bound') return `(${args.map((operand) => this.cell(operand))} IS NOT NULL)`;
    // A URI equals only itself, so ids will do.
    if (call === 'sameterm' || (call === '=' && args.some(isUri))) {
      const cells = args.map((operand) => this.cell(operand));
      return `(${(cells.includes(undefined) ? args.map((operand) => this.key(operand)) : cells).join(' = ')})`;
    }
    return this.#invoke('test', expression);
  }

  /** A term's key, or NULL. */
  key(expression: Expression): string {
    const { builder } = this.#scope;
    if ('exists' in expression || ('call' in expression && LOGICAL.includes(expression.call))) {
      const [yes, no] = [true, false].map((value) => builder.bind(keyOf(typed('boolean', value))));
      return `CASE ${this.test(expression)} WHEN TRUE THEN ${yes} WHEN FALSE THEN ${no} END`;
    }
    if (isVariable(expression)) return builder.sql.toKey(this.#row.get(expression.variable)?.sql ?? UNBOUND);
    if (!('call' in expression)) return builder.bind(keyOf(expression));
    if (expression.call === 'rand') {
      const number = builder.sql.random([...this.#row.values()].map(({ sql }) => sql));
      return `(${builder.bind(keyOf(typed('double', '')))} || ${number})`;
    }
    const [first, ...rest] = expression.args;
    if (expression.call === 'if' && first) {
      const [yes, no] = rest.map((operand) => this.key(operand));
      return `CASE ${this.test(first)} WHEN TRUE THEN ${yes} WHEN FALSE THEN ${no} END`;
    }
    if (expression.call !== 'coalesce') return this.#invoke('value', expression);
    return `coalesce(${[...expression.args.map((operand) => this.key(operand)), 'NULL', 'NULL']})`;
  }

  /** What a column would hold, if the expression is a variable or a constant. */
  cell(expression: Expression): string | undefined {
    if ('call' in expression || 'exists' in expression) return undefined;
    if (isVariable(expression)) return this.#row.get(expression.variable)?.sql ?? UNBOUND;
    return this.#scope.builder.constant(expression).sql;
  }

  #invoke(wanted: 'test' | 'value', { call, args }: Call): string {
    const { builder } = this.#scope;
    if (!FUNCTIONS[builder.dialect].has(call)) throw unsupported(`The function ${call}`);
    const keys = args.map((operand) => this.key(operand));
    return builder.sql[wanted](builder, call, keys);
  }
}
