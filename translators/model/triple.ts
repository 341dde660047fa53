export interface Uri {
  readonly uri: string;
}

export interface Literal {
  readonly text: string;
  readonly datatype?: string;
  readonly language?: string;
}

export type Term = Uri | Literal;

export interface Triple {
  readonly subject: string;
  readonly predicate: string;
  readonly object: Term;
}

export const isUri = (term: object): term is Uri => 'uri' in term;
export const isLiteral = (term: object): term is Literal => 'text' in term;

/** Equal for equal triples. Digests of these keys are stored in manifests, so the form is fixed. */
export function tripleKey({ subject, predicate, object }: Triple): string {
  const value = isUri(object) ? [object.uri] : [object.text, object.datatype ?? '', object.language ?? ''];
  return JSON.stringify([subject, predicate, ...value]);
}

export function distinctTriples(triples: readonly Triple[]): Triple[] {
  return [...new Map(triples.map((triple) => [tripleKey(triple), triple])).values()];
}

/** Each once, in an order that depends on nothing else. */
export function sortedTriples(triples: readonly Triple[]): Triple[] {
  const byKey = new Map(triples.map((triple) => [tripleKey(triple), triple]));
  return [...byKey.keys()].sort().map((key) => byKey.get(key) as Triple);
}

/** The triples of `these` that are not among `those`. */
export function triplesMinus(these: readonly Triple[], those: readonly Triple[]): Triple[] {
  const keys = new Set(those.map(tripleKey));
  return these.filter((triple) => !keys.has(tripleKey(triple)));
}

/** Absolute, and free of what neither Java's URI class nor N-Triples takes. */
export function isAbsoluteUri(text: string): boolean {
  return (
    /^[A-Za-z][A-Za-z0-9+.-]*:(?!$|#)[^#]*(?:#[^#]*)?$/.test(text) &&
    !/[\s\p{Cc}<>"{}|\\^`]|%(?![\dA-Fa-f]{2})/u.test(text)
  );
}
