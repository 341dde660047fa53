// The W3C's result formats, for /sparql. The first of each list is the default.
import { writeTerm } from '../../fedora3/answers/rdf-formats.ts';
import { isUri, type Term } from '../../model/triple.ts';
import { xml } from '../../xml/escape.ts';
import type { Query } from '../algebra.ts';
import { lexicalForm } from '../terms.ts';
import { type Format, format, type Row } from './format.ts';
import { N_TRIPLES, RDF_XML, TURTLE } from './triples.ts';
import { bindingsLayout, XML_DECLARATION } from './tuples.ts';

const JSON_RESULTS = 'application/sparql-results+json';
const XML_RESULTS = 'application/sparql-results+xml';
const XML_ROOT = xml`xmlns="http://www.w3.org/2005/sparql-results#"`;

function jsonTerm(term: Term): object {
  if (isUri(term)) return { type: 'uri', value: term.uri };
  return { type: 'literal', value: term.text, 'xml:lang': term.language, datatype: term.datatype };
}

const textOf = (term: Term | undefined): string => (term ? lexicalForm(term) : '');
const csvCell = (text: string): string => (/[,"\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
const tsvEscape = (text: string): string => text.replace(/["\\\t\r\n]/g, (mark) => JSON.stringify(mark).slice(1, -1));
const answerOf = ([term]: Row): string => textOf(term);

/** Some tools ask for plain JSON or XML. */
const withPlainTypes = (json: Format, markup: Format): Format[] => [
  json,
  markup,
  { ...json, mediaType: 'application/json' },
  { ...markup, mediaType: 'application/xml' },
];

export const STANDARD_FORMATS: Readonly<Record<Query['form'], readonly Format[]>> = {
  tuples: [
    ...withPlainTypes(
      format(JSON_RESULTS, {
        head: (variables) => `{"head":{"vars":${JSON.stringify(variables)}},"results":{"bindings":[\n`,
        row: (row, variables) =>
          JSON.stringify(Object.fromEntries(variables.map((name, i) => [name, row[i] && jsonTerm(row[i])]))),
        between: ',\n',
        tail: '\n]}}\n',
      }),
      format(XML_RESULTS, bindingsLayout(XML_ROOT)),
    ),
    format('text/csv', {
      head: (variables) => `${variables.join(',')}\r\n`,
      row: (row) => `${row.map((term) => csvCell(textOf(term))).join(',')}\r\n`,
    }),
    format('text/tab-separated-values', {
      head: (variables) => `${variables.map((name) => `?${name}`).join('\t')}\n`,
      row: (row) => `${row.map((term) => (term ? writeTerm(term, tsvEscape) : '')).join('\t')}\n`,
    }),
  ],
  boolean: withPlainTypes(
    format(JSON_RESULTS, { row: (row) => `{"head":{},"boolean":${answerOf(row)}}\n` }),
    format(XML_RESULTS, {
      row: (row) =>
        XML_DECLARATION + xml`<sparql ${XML_ROOT}><head/><boolean>${answerOf(row)}</boolean></sparql>\n`.text,
    }),
  ),
  triples: [
    { ...TURTLE, mediaType: 'text/turtle' },
    { ...N_TRIPLES, mediaType: 'application/n-triples' },
    RDF_XML,
    N_TRIPLES,
  ],
};

/** How much an Accept header wants this type. Its most exact range decides. */
function quality(accept: string, mediaType: string): number {
  const ranges = accept.split(',').map((range) =>
    range
      .toLowerCase()
      .split(';')
      .map((part) => part.trim()),
  );
  const [range] = [mediaType, mediaType.replace(/\/.*/, '/*'), '*/*'].flatMap((name) =>
    ranges.filter(([type]) => type === name),
  );
  return range ? Number(range.find((part) => part.startsWith('q='))?.slice(2) ?? 1) : 0;
}

export function negotiate(formats: readonly Format[], accept: string): Format | undefined {
  const wanted = ({ mediaType }: Format): number => quality(accept, mediaType);
  return formats.filter((each) => wanted(each) > 0).sort((a, b) => wanted(b) - wanted(a))[0];
}
