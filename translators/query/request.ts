// From what a client asks of /risearch or /sparql to a query and the format of its answer.
import type { Instant } from '../model/dates.ts';
import { badArgument, FedoraError } from '../model/errors.ts';
import type { Dialect, Query, Select } from './algebra.ts';
import { type Format, format } from './formats/format.ts';
import { negotiate, STANDARD_FORMATS } from './formats/standard.ts';
import { TRIPLE_FORMATS } from './formats/triples.ts';
import { TUPLE_FORMATS } from './formats/tuples.ts';
import { type Aliases, expandText } from './languages/aliases.ts';
import { parseItql } from './languages/itql.ts';
import { parseSparql } from './languages/sparql.ts';
import { applyTemplate, parseSpo } from './languages/spo.ts';
import { lexicalForm } from './terms.ts';

export interface RisearchRequest {
  readonly endpoint: 'risearch';
  readonly type: string;
  readonly lang: string;
  readonly query: string;
  readonly template?: string;
  readonly format?: string;
  readonly limit?: number;
  readonly distinct?: boolean;
}

export interface SparqlRequest {
  readonly endpoint: 'sparql';
  readonly query: string;
  readonly accept: string;
}

export type QueryRequest = RisearchRequest | SparqlRequest;

export interface Circumstances {
  readonly aliases: Aliases;
  readonly now: Instant;
}

export interface Plan {
  readonly select: Select;
  readonly dialect: Dialect;
  readonly format: Format;
  /** Whether the format is given one row, `count`, in place of the query's rows. */
  readonly counted: boolean;
}

const DIGITS = format('text/plain', { row: ([count]) => (count ? lexicalForm(count) : '') });
const COUNT_FORMATS = { count: DIGITS, 'count/json': TUPLE_FORMATS.json, 'count/Sparql': TUPLE_FORMATS.Sparql };
const SHORT_NAMES = new Map([
  ['nt', 'ntriples'],
  ['n3', 'notation3'],
  ['ttl', 'turtle'],
  ['rdf', 'rdfxml'],
]);

const simplified = (name: string): string => name.toLowerCase().replace(/[ /-]/g, '');

const offering = (formats: Record<string, Format>): [name: string, found: Format, simplified: string][] =>
  Object.entries({ ...formats, ...COUNT_FORMATS } as Record<string, Format>).map(([name, found]) => [
    name,
    found,
    simplified(name),
  ]);
const [FOR_TUPLES, FOR_TRIPLES] = [offering(TUPLE_FORMATS), offering(TRIPLE_FORMATS)];

function formatOf({ type, format: given }: RisearchRequest): Pick<Plan, 'format' | 'counted'> {
  const offered = type === 'tuples' ? FOR_TUPLES : FOR_TRIPLES;
  const wanted = given && (SHORT_NAMES.get(simplified(given)) ?? simplified(given));
  const [name = '', found] = offered.find(([, , candidate]) => !wanted || candidate === wanted) ?? [];
  if (!found)
    throw badArgument(`Unrecognized format: ${given}. For ${type}, use ${offered.map(([each]) => each).join(', ')}`);
  return { format: found, counted: name in COUNT_FORMATS };
}

function parse({ type, lang, query, template }: RisearchRequest, circumstances: Circumstances): Query {
  if ([query, template].some((text) => /^\s*https?:\/\//i.test(text ?? ''))) {
    throw badArgument('A query or template is not downloaded from a URL. Send its text');
  }
  const [language, text] = [lang.toLowerCase(), expandText(query, circumstances.aliases)];
  if (language === 'spo' && type === 'triples') return parseSpo(text);
  // eulfedora looks for these words.
  if (language !== 'itql' && language !== 'sparql') throw badArgument(`Unrecognized query language: ${lang}`);
  const parsed = language === 'itql' ? parseItql(text) : parseSparql(text, { dialect: 'mulgara', ...circumstances });
  if (type === 'tuples') return parsed;
  if (template) return applyTemplate(template, parsed);
  if (parsed.form !== 'triples') throw badArgument('To give triples, a query that selects rows needs a template');
  return parsed;
}

function planRisearch(request: RisearchRequest, circumstances: Circumstances): Plan {
  const { type, distinct, limit } = request;
  if (type !== 'tuples' && type !== 'triples') throw badArgument(`Unrecognized response type: ${type}`);
  let { select } = parse(request, circumstances);
  // Both apply to what the query's own limit has left.
  if (distinct && !select.distinct) {
    const isSliced = select.limit !== undefined || select.offset;
    select = isSliced
      ? { kind: 'select', where: select, variables: select.variables, distinct }
      : { ...select, distinct };
  }
  if (limit) select = { ...select, limit: Math.min(limit, select.limit ?? limit) };
  return { select, dialect: 'mulgara', ...formatOf(request) };
}

function planSparql({ query, accept }: SparqlRequest, circumstances: Circumstances): Plan {
  const { form, select } = parseSparql(query, { dialect: 'standard', ...circumstances });
  const offered = STANDARD_FORMATS[form];
  const found = negotiate(offered, accept);
  if (!found) {
    throw new FedoraError(
      'notAcceptable',
      `This result comes as ${offered.map(({ mediaType }) => mediaType).join(', ')}`,
    );
  }
  return { select, dialect: 'standard', format: found, counted: false };
}

export const planRequest = (request: QueryRequest, circumstances: Circumstances): Plan =>
  request.endpoint === 'sparql' ? planSparql(request, circumstances) : planRisearch(request, circumstances);
