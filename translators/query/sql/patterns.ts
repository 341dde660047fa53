// Compiles each operator of the algebra.
import { isUri } from '../../model/triple.ts';
import {
  type Expression,
  isVariable,
  operandsOf,
  type Pattern,
  type PatternOf,
  type Select,
  TRIPLE_COLUMNS,
  variablesOf,
} from '../algebra.ts';
import { sortedEarly, towardsOrder } from './early-sort.ts';
import { Expressions } from './expressions.ts';
import { cheapest } from './planner.ts';
import {
  agreement,
  asColumns,
  type Bindings,
  cellsOf,
  combine,
  enclosing,
  isCertain,
  joined,
  jsonTable,
  lateral,
  merge,
  NONE,
  only,
  type Relation,
  restricted,
  selectFrom,
  table,
  UNIT,
} from './relation.ts';
import { scanClosure, scanNodes, scanRange, scanTriples } from './scans.ts';
import type { Scope } from './scope.ts';
import { compileGroup, compileSelect, countKey, isSliced } from './select.ts';

function compileJoin(scope: Scope, { parts, order }: PatternOf<'join'>, wanted: Bindings): Relation {
  const waiting = [...parts];
  let relation = UNIT;
  while (waiting.length > 0) {
    const known = merge(wanted, relation.bindings);
    const index = (order && towardsOrder(waiting, relation, order)) ?? cheapest(scope.builder, waiting, known);
    const [next] = waiting.splice(index, 1) as [Pattern];
    relation = joined(relation, compilePattern(scope, next, known));
    if (order) relation = sortedEarly(scope.builder, relation, order);
  }
  return relation;
}

/** SQLite takes at most 500 SELECTs in one UNION. */
function unionAll(selects: readonly string[]): string {
  if (selects.length < 500) return selects.join(' UNION ALL ');
  const halves = [selects.slice(0, selects.length >> 1), selects.slice(selects.length >> 1)];
  return unionAll(halves.map((half) => `SELECT * FROM (${unionAll(half)}) half`));
}

function compileUnion(scope: Scope, pattern: PatternOf<'union'>, wanted: Bindings): Relation {
  const variables = variablesOf(pattern);
  const uses = only(wanted, variables);
  const branches = pattern.parts.map((part) => compilePattern(scope, part, enclosing(uses)));
  const sql = unionAll(branches.map((branch) => selectFrom(asColumns(cellsOf(branch, variables)), branch)));
  const certain = (name: string): boolean => branches.every((branch) => isCertain(branch, name));
  return table(scope.builder, { sql, variables, certain }, uses);
}

function compileValues({ builder }: Scope, { variables, rows }: PatternOf<'values'>): Relation {
  const [first] = rows;
  if (first && rows.length === 1) {
    const bindings = variables.flatMap((name, i) => (first[i] ? [[name, builder.constant(first[i])] as const] : []));
    return { ...UNIT, bindings: new Map(bindings) };
  }
  const sql = builder.bind(JSON.stringify(rows.map((row) => row.map((term) => term && builder.cellOf(term)))));
  return jsonTable(builder, { sql, variables, certain: (name) => rows.every((row) => row[variables.indexOf(name)]) });
}

/** The rows of a pattern that agree with the row of `left` at hand, for use in a subquery. */
function matches(scope: Scope, left: Relation, pattern: Pattern): Relation {
  const right = compilePattern(scope, pattern, enclosing(left.bindings));
  return restricted(right, ...agreement(left.bindings, right.bindings));
}

function beside(left: Relation, right: Relation): Relation {
  return { ...left, from: [...left.from, ...right.from], bindings: merge(left.bindings, right.bindings) };
}

function compileOptional(scope: Scope, left: Relation, pattern: PatternOf<'optional'>): Relation {
  const right = matches(scope, left, pattern.right);
  const condition = new Expressions(scope, merge(left.bindings, right.bindings)).test(pattern.condition);
  const variables = [...right.bindings.keys()].filter((name) => !isCertain(left, name));
  const sql = selectFrom(asColumns(cellsOf(right, variables)), restricted(right, condition));
  return beside(left, lateral(scope.builder, { sql, variables, certain: () => false }, 'LEFT'));
}

function compileMinus(scope: Scope, left: Relation, pattern: PatternOf<'minus'>): Relation {
  const right = matches(scope, left, pattern.right);
  const shared = [...right.bindings].flatMap(([name, { sql }]) =>
    left.bindings.has(name) ? `${sql} = ${left.bindings.get(name)?.sql}` : [],
  );
  return restricted(left, `NOT EXISTS (${selectFrom([], restricted(right, combine('OR', shared)))})`);
}

/** A filter such as `?s = <uri>` keeps only one value, which an index can then look for. */
function impliedBy({ builder }: Scope, condition: Expression): Bindings {
  const implied = operandsOf('&&', condition).flatMap((operand) => {
    if (!('call' in operand) || !['=', 'sameterm'].includes(operand.call)) return [];
    const [name, uri] = [operand.args.find(isVariable)?.variable, operand.args.find(isUri)];
    return name && uri ? [[name, builder.constant(uri)] as const] : [];
  });
  return new Map(implied);
}

/** Works out a key once for each row, however often the variable is used. */
function withKey({ builder }: Scope, left: Relation, variable: string, key: string): Relation {
  const { from, cell } = builder.sql.computed(key, builder.name('b'));
  return beside(left, { ...UNIT, from: [from], bindings: new Map([[variable, { sql: cell(0), certain: false }]]) });
}

function compileEach(scope: Scope, left: Relation, { query, countAs }: PatternOf<'each'>): Relation {
  const rows = compileSelect(scope, query, enclosing(left.bindings));
  if (countAs)
    return withKey(scope, left, countAs, countKey(scope.builder, `(SELECT count(*) FROM (${rows.sql}) counted)`));
  return beside(left, lateral(scope.builder, { ...rows, certain: () => false }, 'LEFT'));
}

function compileTemplate(scope: Scope, left: Relation, { triples }: PatternOf<'template'>): Relation {
  const expressions = new Expressions(scope, left.bindings);
  const { jsonArray } = scope.builder.sql;
  const rows = triples.map(({ subject, predicate, object }) =>
    jsonArray([subject, predicate, object].flatMap((slot) => expressions.cell(slot) ?? [])),
  );
  const made = jsonTable(scope.builder, {
    sql: jsonArray(rows),
    variables: TRIPLE_COLUMNS,
    certain: () => false,
  });
  return beside({ ...left, bindings: NONE }, made);
}

function compileSubselect(scope: Scope, query: Select, wanted: Bindings): Relation {
  // What a limit keeps depends on all the rows before it.
  const uses = isSliced(query) || query.order?.length ? NONE : only(wanted, query.variables);
  const inner = { ...scope, tested: only(scope.tested, query.variables) };
  return table(scope.builder, compileSelect(inner, query, enclosing(uses)), uses);
}

export function compilePattern(scope: Scope, pattern: Pattern, wanted: Bindings): Relation {
  switch (pattern.kind) {
    case 'triple':
      return scanTriples(scope, pattern, wanted);
    case 'range':
      return scanRange(scope, pattern, wanted);
    case 'node':
      return scanNodes(scope, pattern, wanted);
    case 'closure':
      return scanClosure(scope, pattern, wanted);
    case 'values':
      return compileValues(scope, pattern);
    case 'join':
      return compileJoin(scope, pattern, wanted);
    case 'union':
      return compileUnion(scope, pattern, wanted);
    case 'optional':
      return compileOptional(scope, compilePattern(scope, pattern.left, wanted), pattern);
    case 'minus':
      return compileMinus(scope, compilePattern(scope, pattern.left, wanted), pattern);
    case 'filter': {
      const left = compilePattern(scope, pattern.left, merge(wanted, impliedBy(scope, pattern.condition)));
      return restricted(left, new Expressions(scope, left.bindings).test(pattern.condition));
    }
    case 'bind': {
      const left = compilePattern(scope, pattern.left, wanted);
      return withKey(scope, left, pattern.variable, new Expressions(scope, left.bindings).key(pattern.expression));
    }
    case 'each':
      return compileEach(scope, compilePattern(scope, pattern.left, wanted), pattern);
    case 'template':
      return compileTemplate(scope, compilePattern(scope, pattern.left, NONE), pattern);
    case 'group':
      return compileGroup(scope, pattern);
    case 'select':
      return compileSubselect(scope, pattern, wanted);
  }
}
