// Graphs to and from the syntaxes that Fedora speaks.
import { DataFactory, Parser, type Quad } from 'n3';
import { toQuotable, writeTerm } from '../fedora3/answers/rdf-formats.ts';
import { NS } from '../model/vocabulary.ts';
import { type Graph, isBlank, isLink, type Statement, type Value } from './graph.ts';

/** Encodes a path for a URL. A colon stays, as in `fcr:versions`, and so does the mark of a hash node. */
export const encodePath = (path: string): string =>
  encodeURIComponent(path).replace(/%2F|%3A|%23/g, decodeURIComponent);

export function pathOf(uri: string, base: string): string | undefined {
  if (!uri.startsWith(`${base}/`) && uri !== base) return undefined;
  const path = uri.slice(base.length).replace(/\/$/, '');
  return path.includes('%') ? decodeURIComponent(path) : path;
}

// N3 would put language tags in lower case, and a statement must be spelled as stored to be deleted.
const factory = {
  ...DataFactory,
  literal: (value: string, tag?: string | { value: string }) => ({
    termType: 'Literal',
    value,
    language: typeof tag === 'string' ? tag : '',
    datatype: { value: typeof tag === 'object' ? tag.value : '' },
  }),
} as unknown as typeof DataFactory;

function toValue(term: Quad['object'], base: string, toPath: typeof pathOf): Value {
  if (term.termType === 'Literal') {
    if (term.language) return { text: term.value, language: term.language };
    const datatype = term.datatype.value;
    return datatype && datatype !== `${NS.xsd}string` ? { text: term.value, datatype } : { text: term.value };
  }
  const path = toPath(term.value, base);
  return path === undefined ? { uri: term.value } : { path };
}

/** `base` is the URL of the REST root as the store writes it. */
export function parseNTriples(text: string, base: string, toPath = pathOf): Graph {
  const graph = new Map<string, Statement[]>();
  for (const { subject, predicate, object } of new Parser({ format: 'N-Triples', factory }).parse(text)) {
    const path = toPath(subject.value, base) ?? subject.value;
    const statement = { predicate: predicate.value, object: toValue(object, base, toPath) };
    if (!graph.get(path)?.push(statement)) graph.set(path, [statement]);
  }
  return graph;
}

function writeValue(value: Value, base: string): string {
  if (isBlank(value)) return `[ ${value.statements.map((statement) => writeProperty(statement, base)).join(' ; ')} ]`;
  return writeTerm(isLink(value) ? { uri: base + encodePath(value.path) } : value, toQuotable);
}

const writeProperty = ({ predicate, object }: Statement, base: string): string =>
  `${writeValue({ uri: predicate }, base)} ${writeValue(object, base)}`;

/** Turtle about the resource that it is sent to. */
export function writeStatements(statements: readonly Statement[], base: string): string {
  return statements.map((statement) => `<> ${writeProperty(statement, base)} .\n`).join('');
}

export function writeUpdate(remove: readonly Statement[], add: readonly Statement[], base: string): string {
  return `DELETE DATA {\n${writeStatements(remove, base)}} ;\nINSERT DATA {\n${writeStatements(add, base)}}`;
}
