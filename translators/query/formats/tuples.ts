// The formats of rows at /risearch.
import { badArgument } from '../../model/errors.ts';
import { isXmlName } from '../../model/identifiers.ts';
import { isUri, type Literal, type Term } from '../../model/triple.ts';
import { NS } from '../../model/vocabulary.ts';
import { type Markup, toXmlText, xml } from '../../xml/escape.ts';
import { lexicalForm } from '../terms.ts';
import { type Format, format, type Layout } from './format.ts';

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';

const attributesOf = ({ language, datatype }: Literal): Markup =>
  xml`${language && xml` xml:lang="${language}"`}${datatype && xml` datatype="${datatype}"`}`;

function cellElement(name: string, term: Term | undefined): Markup {
  if (!term) return xml`<${name} bound="false"/>`;
  if (isUri(term)) return xml`<${name} uri="${term.uri}"/>`;
  return xml`<${name}${attributesOf(term)}>${toXmlText(term.text)}</${name}>`;
}

const SPARQL = format('application/xml', {
  head(variables) {
    const unfit = variables.find((name) => !isXmlName(name));
    if (unfit) throw badArgument(`The Sparql format names an element after each variable, and cannot after ?${unfit}`);
    const list = variables.map((name) => xml`    <variable name="${name}"/>\n`);
    const start = xml`<sparql xmlns="http://www.w3.org/2001/sw/DataAccess/rf1/result">`;
    return XML_DECLARATION + xml`${start}\n  <head>\n${list}  </head>\n  <results>\n`.text;
  },
  row: (row, variables) =>
    xml`    <result>\n${variables.map((name, i) => xml`      ${cellElement(name, row[i])}\n`)}    </result>\n`.text,
  tail: '  </results>\n</sparql>\n',
});

function binding(name: string, term: Term): Markup {
  const value = isUri(term)
    ? xml`<uri>${term.uri}</uri>`
    : xml`<literal${attributesOf(term)}>${toXmlText(term.text)}</literal>`;
  return xml`\t\t\t<binding name="${name}">${value}</binding>\n`;
}

/** The W3C's layout, under a root element with these attributes. */
export const bindingsLayout = (attributes: Markup): Layout => ({
  head(variables) {
    const list = variables.map((name) => xml`\t\t<variable name="${name}"/>\n`);
    return XML_DECLARATION + xml`<sparql ${attributes}>\n\t<head>\n${list}\t</head>\n\t<results>\n`.text;
  },
  row: (row, variables) =>
    xml`\t\t<result>\n${variables.map((name, i) => row[i] && binding(name, row[i]))}\t\t</result>\n`.text,
  tail: '\t</results>\n</sparql>\n',
});

const W3C_2007 = 'http://www.w3.org/2007/SPARQL/';
const W3C_ROOT = xml`xmlns="${W3C_2007}results#" xmlns:xsi="${NS.xsi}" xsi:schemaLocation="${W3C_2007}results# ${W3C_2007}result.xsd"`;

const oneLine = (term: Term | undefined): string => (term ? lexicalForm(term).replace(/[\r\n]/g, ' ') : 'null');
const bare = (term: Term | undefined): string => oneLine(term).replaceAll('\\', '\\\\');
const csvCell = (text: string): string => (/[,"]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);

function simpleTerm(term: Term | undefined): string {
  if (!term) return 'null';
  if (isUri(term)) return `<${term.uri}>`;
  const suffix = term.language ? `@${term.language}` : term.datatype ? `^^${term.datatype}` : '';
  return `"${term.text.replace(/["\\]/g, '\\$&')}"${suffix}`;
}

export const jsonResults = (row: Layout['row']): Format =>
  format('application/json', { head: () => '{"results":[\n', row, between: ',', tail: ']}' });

export const TUPLE_FORMATS: Readonly<Record<string, Format>> = {
  Sparql: SPARQL,
  Sparql_W3C: format('application/xml', bindingsLayout(W3C_ROOT)),
  CSV: format('text/plain', {
    head: (variables) => `${variables.map((name) => `"${name}"`).join(',')}\n`,
    row: (row) => `${row.map((term) => csvCell(bare(term))).join(',')}\n`,
  }),
  TSV: format('text/plain', {
    head: (variables) => `${variables.join('\t')}\n`,
    row: (row) => `${row.map((term) => bare(term).replaceAll('\t', ' ')).join('\t')}\n`,
  }),
  Simple: format('text/plain', {
    row(row, variables) {
      const width = Math.max(...variables.map(({ length }) => length));
      return `${variables.map((name, i) => `${name.padEnd(width)} : ${simpleTerm(row[i])}\n`).join('')}\n`;
    },
  }),
  json: jsonResults(
    (row, variables) => `{${variables.map((name, i) => `"${name}" : ${JSON.stringify(oneLine(row[i]))}`).join(',')}}\n`,
  ),
};
