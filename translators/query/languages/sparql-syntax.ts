// Runs the SPARQL parser, set up to take what Mulgara takes.
import { DataFactory } from 'n3';
import sparqljs, { type OperationExpression, type ParserOptions, type Query } from 'sparqljs';
import { badArgument, messageOf } from '../../model/errors.ts';
import { NS } from '../../model/vocabulary.ts';
import type { Dialect } from '../algebra.ts';
import { type Aliases, GRAPH_BASE } from './aliases.ts';

/** Leaves a plain literal without a datatype, since Mulgara tells it from an xsd:string. */
const factory = {
  ...DataFactory,
  literal: (value: string, tag?: string | object) => ({
    termType: 'Literal',
    value,
    ...(typeof tag === 'string' ? { language: tag } : { datatype: tag }),
  }),
} as unknown as ParserOptions['factory'];

/** Mulgara reads a name with an undeclared prefix as a URI, which then matches nothing. */
function undeclaredPrefixes(text: string): Record<string, string> {
  return Object.fromEntries([...text.matchAll(/(?<![\w.-])[\w.-]+(?=:)/g)].map(([name]) => [name, `${name}:`]));
}

/** The parser's message draws the place of the error, and lists every token of the grammar. */
function inOneLine(message: string): string {
  const [first = '', excerpt, pointer, expectation] = message.split('\n');
  if (!excerpt || !pointer) return first;
  const found = /got (.*)$/.exec(expectation ?? '')?.[1];
  const place = `after "${excerpt.slice(0, pointer.length - 1)}"`;
  return `${first.replace(/[:.]$/, '')}, ${place}${found ? `: ${found} was not expected` : ''}`;
}

export function parseSyntax(text: string, dialect: Dialect): Query {
  const prefixes = { ...(dialect === 'mulgara' && undeclaredPrefixes(text)), xsd: NS.xsd };
  let parsed: sparqljs.SparqlQuery;
  try {
    parsed = new sparqljs.Parser({ baseIRI: GRAPH_BASE, prefixes, factory }).parse(text);
  } catch (error) {
    throw badArgument(`The SPARQL query cannot be read. ${inOneLine(messageOf(error))}`);
  }
  if (parsed.type !== 'query') throw badArgument('The index is read-only: send a SELECT, ASK, CONSTRUCT or DESCRIBE');
  return parsed;
}

/** Mulgara expands a declared prefix in angle brackets too. One named like the scheme of a namespace would apply twice. */
export function bracketAliases({ prefixes }: Query): Aliases {
  const schemes = Object.values(prefixes).map((namespace) => namespace.split(':')[0]);
  return { xsd: NS.xsd, ...Object.fromEntries(Object.entries(prefixes).filter(([name]) => !schemes.includes(name))) };
}

/** The operands of `a || b || c`. The parser nests them to the left, too deep for recursion in a long filter. */
export function chainOf(operation: OperationExpression): OperationExpression['args'] {
  const [first, ...rest] = operation.args;
  const reversed = rest.reverse();
  let left = first;
  while (left && 'operator' in left && left.operator === operation.operator) {
    reversed.push(...left.args.slice(1).reverse());
    left = left.args[0];
  }
  return left ? [left, ...reversed.reverse()] : [];
}
