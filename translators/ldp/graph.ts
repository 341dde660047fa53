// RDF as the store gives it, with its own URLs reduced to paths so that nothing here depends on its address.
import type { Bytes } from '../model/content.ts';
import { type Instant, parseXsdDate } from '../model/dates.ts';
import { isLiteral, isUri, type Term } from '../model/triple.ts';
import { NS, RDF_TYPE } from '../model/vocabulary.ts';

/** A resource in the store, by its decoded path below the REST root. The root itself is the empty path. */
export interface Link {
  readonly path: string;
}

/** A node still to be made. The store gives it a path. */
export interface BlankNode {
  readonly statements: readonly Statement[];
}

export type Value = Term | Link | BlankNode;

export interface Statement {
  readonly predicate: string;
  readonly object: Value;
}

/** Statements by the path of their subject. */
export type Graph = ReadonlyMap<string, readonly Statement[]>;

export const CONTAINS = `${NS.ldp}contains`;
export const HAS_PARENT = `${NS.fedora}hasParent`;
const HAS_VERSIONS = `${NS.fedora}hasVersions`;
export const HAS_DIGEST = `${NS.premis}hasMessageDigest`;
export const HAS_SIZE = `${NS.premis}hasSize`;
export const HAS_MIME_TYPE = `${NS.ebucore}hasMimeType`;
/** The URL that a binary in Fedora 6 stands for. */
export const LOCATION = `${NS.proxy}location`;
export const FILENAME = `${NS.ebucore}filename`;

export const isLink = (value: Value): value is Link => 'path' in value;
export const isBlank = (value: Value): value is BlankNode => 'statements' in value;

export const statementsOf = (graph: Graph, path: string): readonly Statement[] => graph.get(path) ?? [];

/** The text of a literal or URI. */
export function lexical(value: Value): string | undefined {
  return isLiteral(value) ? value.text : isUri(value) ? value.uri : undefined;
}

const valuesOf = (statements: readonly Statement[], predicate: string): Statement[] =>
  statements.filter((each) => each.predicate === predicate);

/** Sorted, since the store keeps no order and answers must not change between readings. */
export function textsOf(statements: readonly Statement[], predicate: string): string[] {
  return valuesOf(statements, predicate)
    .flatMap(({ object }) => lexical(object) ?? [])
    .sort();
}

export function linksOf(statements: readonly Statement[], predicate: string): string[] {
  return valuesOf(statements, predicate)
    .flatMap(({ object }) => (isLink(object) ? object.path : []))
    .sort();
}

export function dateOf(statements: readonly Statement[], predicate: string): Instant | undefined {
  return parseXsdDate(textsOf(statements, predicate)[0] ?? '');
}

export const hasType = (statements: readonly Statement[], type: string): boolean =>
  textsOf(statements, RDF_TYPE).includes(type);

/** Goes by the digest, since a binary in a snapshot has lost its types. */
export const isBinary = (statements: readonly Statement[]): boolean =>
  statements.some(({ predicate }) => predicate === HAS_DIGEST || predicate === LOCATION);

export const hasVersions = (statements: readonly Statement[]): boolean =>
  statements.some(({ predicate }) => predicate === HAS_VERSIONS);

/** The URN by which a description names these bytes. */
export const digestUrn = ({ sha1, digest }: Bytes): string => (digest ? `urn:${digest}` : `urn:sha1:${sha1}`);

/** Undefined for a resource that has none. */
export function bytesOf(statements: readonly Statement[]): Bytes | undefined {
  const urns = textsOf(statements, HAS_DIGEST);
  const [sha1, sha512, sha256] = ['sha1', 'sha-512', 'sha-256'].map((name) =>
    urns.find((urn) => urn.startsWith(`urn:${name}:`))?.slice('urn:'.length),
  );
  const [size, digest] = [Number(textsOf(statements, HAS_SIZE)[0]), sha512 ?? sha256];
  if (sha1) return { size, sha1: sha1.slice('sha1:'.length) };
  return digest ? { size, sha1: '', digest } : undefined;
}

export const childrenOf = (graph: Graph, path: string): string[] => linksOf(statementsOf(graph, path), CONTAINS);

export function statementKey({ predicate, object }: Statement): string {
  return JSON.stringify([predicate, isLiteral(object) ? [object.text, object.datatype, object.language] : object]);
}

/** Who last changed a resource, and when, by the store's own record. */
export interface Change {
  readonly date: Instant;
  readonly agent: string;
}

export function lastChange(statements: readonly Statement[]): Change {
  return {
    date: dateOf(statements, `${NS.fedora}lastModified`) ?? 0,
    agent: textsOf(statements, `${NS.fedora}lastModifiedBy`)[0] || 'unknown',
  };
}

/** All that any of the graphs says. */
export function mergeGraphs(...graphs: readonly (Graph | undefined)[]): Graph {
  const parts = new Map<string, (readonly Statement[])[]>();
  for (const [path, statements] of graphs.flatMap((graph) => [...(graph ?? [])]))
    if (!parts.get(path)?.push(statements)) parts.set(path, [statements]);
  const distinct = (all: readonly Statement[]): Statement[] => [
    ...new Map(all.map((each) => [statementKey(each), each])).values(),
  ];
  return new Map([...parts].map(([path, lists]) => [path, lists[1] ? distinct(lists.flat()) : (lists[0] ?? [])]));
}

/** The same for two graphs that say the same. */
export const linesOf = (graph: Graph): string[] =>
  [...graph]
    .flatMap(([subject, statements]) => statements.map((statement) => subject + statementKey(statement)))
    .sort();
