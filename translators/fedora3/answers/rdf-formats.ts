// Writes triples in the layouts of Fedora 3's RDF library.
import { badArgument } from '../../model/errors.ts';
import { splitName } from '../../model/identifiers.ts';
import { isUri, type Term, type Triple } from '../../model/triple.ts';
import { NS, RDF_TYPE } from '../../model/vocabulary.ts';
import { escapeMatches, Markup, xml } from '../../xml/escape.ts';

function bySubject(triples: readonly Triple[]): [string, Triple[]][] {
  const groups = new Map<string, Triple[]>();
  for (const triple of triples) {
    const group = groups.get(triple.subject);
    if (group) group.push(triple);
    else groups.set(triple.subject, [triple]);
  }
  return [...groups];
}

function propertyElement({ predicate, object }: Triple): Markup {
  const split = splitName(predicate);
  if (!split) throw badArgument(`${predicate} cannot be written as RDF/XML`);
  const name = split.namespace === NS.rdf ? `rdf:${split.local}` : split.local;
  const start = split.namespace === NS.rdf ? xml`${name}` : xml`${name} xmlns="${split.namespace}"`;
  if (isUri(object)) return xml`\t<${start} rdf:resource="${object.uri}"/>\n`;
  const language = object.language && xml` xml:lang="${object.language}"`;
  const datatype = object.datatype && xml` rdf:datatype="${object.datatype}"`;
  return xml`\t<${start}${language}${datatype}>${new Markup(escapeMatches(object.text, /[&<>\r]/g))}</${name}>\n`;
}

type Descriptions = Iterable<[subject: string, Triple[]]>;

export function* writeRdfXmlPieces(descriptions: Descriptions): Generator<string> {
  yield xml`<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF\n\txmlns:rdf="${NS.rdf}">\n\n`.text;
  for (const [subject, group] of descriptions) {
    yield xml`<rdf:Description rdf:about="${subject}">\n${group.map(propertyElement)}</rdf:Description>\n\n`.text;
  }
  yield '</rdf:RDF>';
}

export const writeRdfXml = (triples: readonly Triple[]): string => [...writeRdfXmlPieces(bySubject(triples))].join('');

const ESCAPES: Record<string, string> = { '"': '\\"', '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t' };

function toAscii(text: string): string {
  return text.replace(/["\\]|[^ -~]/gu, (character) => {
    const code = (character.codePointAt(0) ?? 0).toString(16).toUpperCase();
    return ESCAPES[character] ?? (code.length > 4 ? `\\U${code.padStart(8, '0')}` : `\\u${code.padStart(4, '0')}`);
  });
}

/** Escapes only what must be. The store's SPARQL parser refuses the escape for an emoji. */
export const toQuotable = (text: string): string => text.replace(/["\\\n\r]/g, (character) => ESCAPES[character] ?? '');

const writeUri = (uri: string): string => writeTerm({ uri });

/** A term in the syntax that N-Triples, Turtle and SPARQL share. */
export function writeTerm(term: Term, quote = toAscii): string {
  if (isUri(term)) return `<${quote(term.uri)}>`;
  const suffix = term.language ? `@${term.language}` : term.datatype ? `^^<${quote(term.datatype)}>` : '';
  return `"${quote(term.text)}"${suffix}`;
}

export function writeNTriples(triples: readonly Triple[]): string {
  return triples
    .map(({ subject, predicate, object }) => `${writeUri(subject)} ${writeUri(predicate)} ${writeTerm(object)} .\n`)
    .join('');
}

/** Turtle is written in UTF-8, and text with a line break or a tab goes between triple quotes. */
function turtleTerm(term: Term): string {
  if (isUri(term) || !/[\n\r\t]/.test(term.text)) return writeTerm(term, toQuotable);
  return `"""${term.text.replace(/["\\]/g, '\\$&')}"${writeTerm({ ...term, text: '' }, toQuotable)}`;
}

export function* writeTurtlePieces(descriptions: Descriptions): Generator<string> {
  const property = ({ predicate, object }: Triple): string =>
    `${predicate === RDF_TYPE ? 'a' : turtleTerm({ uri: predicate })} ${turtleTerm(object)}`;
  for (const [subject, group] of descriptions)
    yield `\n${turtleTerm({ uri: subject })} ${group.map(property).join(' ;\n\t')} .\n`;
}

export const writeTurtle = (triples: readonly Triple[]): string => [...writeTurtlePieces(bySubject(triples))].join('');
