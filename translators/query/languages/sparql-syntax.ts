// Runs the SPARQL parser, set up to take what Mulgara takes.
import { DataFactory } from 'n3';
import sparqljs, { type ParserOptions, type Query } from 'sparqljs';
import { badArgument, messageOf } from '../../model/errors.ts';
import { NS } from '../../model/vocabulary.ts';
import type { Dialect } from '../algebra.ts';
import { GRAPH_BASE } from './aliases.ts';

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
