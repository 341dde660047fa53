// Lowers SPARQL to the algebra, as section 18.2 of the SPARQL 1.1 query specification lays out.
import type * as Syntax from 'sparqljs';
import { formatShortDate, type Instant } from '../../model/dates.ts';
import { badArgument } from '../../model/errors.ts';
import type { Term } from '../../model/triple.ts';
import { NS } from '../../model/vocabulary.ts';
import {
  type Aggregate,
  call,
  constant,
  construct,
  type Dialect,
  type Expression,
  filter,
  hiddenVariables,
  isHidden,
  isVariable,
  join,
  type Pattern,
  type Query,
  type Select,
  type Slot,
  TRIPLE_COLUMNS,
  type TriplePattern,
  triple,
  union,
  unsupported,
  variablesOf,
} from '../algebra.ts';
import { inDialect } from '../sql/runtime.ts';
import { typed } from '../terms.ts';
import { type Aliases, expandUri, INDEX_GRAPH } from './aliases.ts';
import { withDateRanges } from './date-range.ts';
import { lowerPath } from './paths.ts';
import { parseShaped } from './sparql-shapes.ts';
import { bracketAliases, chainOf } from './sparql-syntax.ts';

export interface SparqlSettings {
  readonly dialect: Dialect;
  readonly aliases: Aliases;
  readonly now: Instant;
}

/** Every form of query takes the modifiers of a SELECT. */
type Body = Omit<Syntax.SelectQuery, 'queryType' | 'variables'>;

const NEGATIONS = new Map([
  ['!=', '='],
  ['notin', 'in'],
  ['notexists', 'exists'],
]);
/** The parser counts the arguments of all other functions. */
const ARITIES = new Map(Object.entries({ if: [3], regex: [2, 3], substr: [2, 3], replace: [3, 4] }));
const NO_ROWS: Pattern = { kind: 'values', variables: [], rows: [] };

const isTerm = (value: object): value is Syntax.Term | Syntax.Wildcard => 'termType' in value;

function bind(left: Pattern, variable: string, expression: Expression): Pattern {
  if (variablesOf(left).includes(variable)) throw badArgument(`?${variable} is already in use where it is assigned`);
  return { kind: 'bind', left, variable, expression };
}

class Lowering {
  readonly #settings: SparqlSettings;
  readonly #uris: ReadonlyMap<string, string>;
  readonly #hidden = hiddenVariables();

  constructor(settings: SparqlSettings, uris: ReadonlyMap<string, string>) {
    this.#settings = settings;
    this.#uris = uris;
  }

  query(query: Syntax.Query): Query {
    const graphs = [...(query.from?.default ?? []), ...(query.from?.named ?? [])];
    const foreign = graphs.find(({ value }) => value !== INDEX_GRAPH);
    // Fedora 3 takes any FROM for the whole index.
    if (foreign && this.#settings.dialect === 'standard') throw unsupported(`The graph <${this.#uri(foreign.value)}>`);
    switch (query.queryType) {
      case 'SELECT':
        return { form: 'tuples', select: this.#select(query, query.variables) };
      case 'ASK': {
        const where = bind(join(), 'k0', { exists: this.#select(query) });
        return { form: 'boolean', select: { kind: 'select', where, variables: ['k0'] } };
      }
      case 'CONSTRUCT':
        return construct(
          this.#select(query),
          (query.template ?? []).map((each) => this.#templateTriple(each)),
          true,
        );
      case 'DESCRIBE':
        return this.#describe(query);
    }
  }

  #templateTriple({ subject, predicate, object }: Syntax.Triple): TriplePattern {
    if ([subject, object].some(({ termType }) => termType === 'BlankNode'))
      throw unsupported('A blank node in CONSTRUCT');
    return triple(this.#slot(subject), this.#slot(predicate as Syntax.Term), this.#slot(object));
  }

  /** Every triple whose subject is one of the resources. */
  #describe(query: Syntax.DescribeQuery): Query {
    const rows = this.#select(query);
    const resources = query.variables.flatMap((term) =>
      term.termType === 'Wildcard' ? rows.variables.map((variable) => ({ variable })) : [this.#slot(term)],
    );
    const [subject, predicate, object] = [{ variable: 'subject' }, { variable: 'predicate' }, { variable: 'object' }];
    const named = resources.map((resource): Pattern => {
      if (!isVariable(resource)) return constant('subject', resource);
      const where = filter(
        { kind: 'template', left: rows, triples: [triple(resource, resource, resource)] },
        call('bound', subject),
      );
      return { kind: 'select', where, variables: ['subject'], distinct: true };
    });
    const where = join(union(NO_ROWS, ...named), triple(subject, predicate, object));
    return { form: 'triples', select: { kind: 'select', where, variables: TRIPLE_COLUMNS, distinct: true } };
  }

  #select(query: Body, selection: readonly (Syntax.Variable | Syntax.Wildcard)[] = []): Select {
    let where = this.#group(query.where ?? []);
    const aggregates: Aggregate[] = [];
    const lower = (expression: Syntax.Expression): Expression => this.#expression(expression, aggregates);
    /** A variable that holds the value of the expression. */
    const named = (expression: Expression, variable?: string): string => {
      if (isVariable(expression) && variable === undefined) return expression.variable;
      const name = variable ?? this.#hidden().variable;
      where = bind(where, name, expression);
      return name;
    };

    const keys = (query.group ?? []).map((key) => named(this.#expression(key.expression), key.variable?.value));
    const columns = selection.flatMap((column): { name: string; value?: Expression }[] => {
      if (!isTerm(column)) return [{ name: column.variable.value, value: lower(column.expression) }];
      return column.termType === 'Wildcard' ? [] : [{ name: column.value }];
    });
    const having = (query.having ?? []).map(lower);
    const sorting = (query.order ?? []).map(({ expression, descending = false }) => ({
      key: lower(expression),
      descending,
    }));

    if (keys.length > 0 || aggregates.length > 0) {
      const loose = columns.find(({ name, value }) => !value && !keys.includes(name));
      if (loose) throw badArgument(`?${loose.name} is selected, but is not in GROUP BY`);
      where = { kind: 'group', left: where, keys, aggregates };
    }
    if (query.values) where = join(where, this.#values(query.values));
    for (const { name, value } of columns) if (value) named(value, name);
    // Later than the standard has it, so that HAVING sees the names that SELECT gives, as it does in Blazegraph.
    if (having.length > 0) where = filter(where, call('&&', ...having));
    const order = sorting.map(({ key, descending }) => ({ variable: named(key), descending }));
    const variables =
      columns.length > 0
        ? [...new Set(columns.map(({ name }) => name))]
        : variablesOf(where).filter((name) => !isHidden(name));
    const { distinct, limit, offset } = query;
    return { kind: 'select', where, variables, order, distinct, limit, offset };
  }

  /** A filter holds for its whole group, wherever in it it stands. */
  #split(patterns: readonly Syntax.Pattern[]): { body: Pattern; condition: Expression; filtered: boolean } {
    const tests = patterns.flatMap((pattern) =>
      pattern.type === 'filter' ? [this.#expression(pattern.expression)] : [],
    );
    const condition = call('&&', ...tests);
    const body = patterns.reduce<Pattern>((left, pattern) => this.#extend(left, pattern), join());
    return { body: withDateRanges(body, condition), condition, filtered: tests.length > 0 };
  }

  #group(patterns: readonly Syntax.Pattern[]): Pattern {
    const { body, condition, filtered } = this.#split(patterns);
    return filtered ? filter(body, condition) : body;
  }

  #extend(left: Pattern, pattern: Syntax.Pattern): Pattern {
    switch (pattern.type) {
      case 'filter':
        return left;
      case 'bgp':
        return join(left, ...pattern.triples.map((each) => this.#triple(each)));
      case 'group':
        return join(left, this.#group(pattern.patterns));
      case 'union':
        return join(left, union(...pattern.patterns.map((branch) => this.#group([branch]))));
      case 'optional': {
        const { body, condition } = this.#split(pattern.patterns);
        return { kind: 'optional', left, right: body, condition };
      }
      case 'minus':
        return { kind: 'minus', left, right: this.#group(pattern.patterns) };
      case 'bind':
        return bind(left, pattern.variable.value, this.#expression(pattern.expression));
      case 'values':
        return join(left, this.#values(pattern.values));
      case 'query':
        return join(left, this.#select(pattern, pattern.variables));
      case 'graph': {
        const { termType, value } = pattern.name;
        const graph =
          termType === 'Variable' ? constant(value, { uri: INDEX_GRAPH }) : value === INDEX_GRAPH ? join() : NO_ROWS;
        return join(left, graph, this.#group(pattern.patterns));
      }
      case 'service':
        throw unsupported('SERVICE');
    }
  }

  #triple({ subject, predicate, object }: Syntax.Triple): Pattern {
    const [from, to] = [this.#slot(subject), this.#slot(object)];
    if (isTerm(predicate)) return triple(from, this.#slot(predicate), to);
    return lowerPath(from, predicate, to, { hidden: this.#hidden, uriOf: (iri) => this.#slot(iri) });
  }

  #values(rows: readonly Syntax.ValuePatternRow[]): Pattern {
    const names = Object.keys(rows[0] ?? {});
    const terms = rows.map((row) => names.map((name) => row[name] && (this.#slot(row[name]) as Term)));
    return { kind: 'values', variables: names.map((name) => name.slice(1)), rows: terms };
  }

  /** `aggregates` gathers those that the expression holds, where it may hold any. */
  #expression(expression: Syntax.Expression, aggregates?: Aggregate[]): Expression {
    if (Array.isArray(expression)) throw unsupported('A list outside IN');
    if (isTerm(expression)) return this.#slot(expression);
    const lower = (operands: readonly unknown[]): Expression[] =>
      operands.map((operand) => this.#expression(operand as Syntax.Expression, aggregates));
    if (expression.type === 'aggregate') {
      if (!aggregates) throw badArgument('An aggregate may stand only in SELECT, HAVING and ORDER BY');
      const { aggregation: name, expression: operand, distinct = false, separator } = expression;
      const argument = isTerm(operand) && operand.termType === 'Wildcard' ? undefined : this.#expression(operand);
      const result = this.#hidden();
      aggregates.push({ ...result, name: name.toLowerCase(), argument, distinct, separator });
      return result;
    }
    if (expression.type === 'functionCall') {
      const name = this.#uri(typeof expression.function === 'string' ? expression.function : expression.function.value);
      if (name.startsWith(NS.xsd) && expression.args.length !== 1) throw badArgument(`<${name}> takes one argument`);
      const cast = call(name, ...lower(expression.args));
      const [operand] = cast.args;
      // A date that is known now can be looked for in an index.
      const isDate = name === `${NS.xsd}dateTime` && operand && 'text' in operand && operand.text.includes('T');
      return isDate && !operand.datatype ? typed('dateTime', operand.text) : cast;
    }
    const [operator, args] = [expression.operator.toLowerCase(), expression.args];
    const arity = ARITIES.get(operator);
    if (arity && !arity.includes(args.length))
      throw badArgument(`${operator.toUpperCase()} takes ${arity.join(' or ')} arguments`);
    if (operator === '||' || operator === '&&') return call(operator, ...lower(chainOf(expression)));
    const positive = NEGATIONS.get(operator);
    if (positive) return call('!', this.#expression({ ...expression, operator: positive }, aggregates));
    if (operator === 'exists') return { exists: this.#group(args as Syntax.Pattern[]) };
    if (operator === 'now') return typed('dateTime', formatShortDate(this.#settings.now));
    if (operator !== 'in') return call(operator, ...lower(args));
    const [value, ...members] = lower(args.flat()) as [Expression, ...Expression[]];
    return call('||', ...members.map((member) => call('=', value, member)));
  }

  #uri(uri: string): string {
    return expandUri(this.#uris.get(uri) ?? uri, this.#settings.aliases);
  }

  #slot(term: Syntax.Term | Syntax.Wildcard): Slot {
    switch (term.termType) {
      case 'Variable':
        return { variable: term.value };
      case 'BlankNode':
        return { variable: `#_${term.value}` };
      case 'NamedNode':
        return { uri: this.#uri(term.value) };
      case 'Literal': {
        const datatype = term.datatype && this.#uri(term.datatype.value);
        return inDialect(
          { text: term.value, language: term.language?.toLowerCase(), datatype },
          this.#settings.dialect,
        );
      }
      default:
        throw unsupported('A quoted triple');
    }
  }
}

export function parseSparql(text: string, settings: SparqlSettings): Query {
  const { syntax, uris } = parseShaped(text, settings.dialect);
  const aliases = settings.dialect === 'mulgara' ? bracketAliases(syntax) : settings.aliases;
  return new Lowering({ ...settings, aliases }, uris).query(syntax);
}
