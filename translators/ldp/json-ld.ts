import { isUri, type Term, type Triple } from '../model/triple.ts';
import { NS, RDF_TYPE } from '../model/vocabulary.ts';

/** Flattened JSON-LD with its context inline, so that a reader need fetch nothing. */
export function writeJsonLd(triples: readonly Triple[]): string {
  const context: Record<string, string> = {};
  const compact = (uri: string): string => {
    const [prefix, namespace] = Object.entries(NS).find(([, known]) => uri.startsWith(known)) ?? [];
    if (prefix === undefined || namespace === undefined) return uri;
    context[prefix] = namespace;
    return `${prefix}:${uri.slice(namespace.length)}`;
  };
  const valueOfTerm = (term: Term): object =>
    isUri(term)
      ? { '@id': term.uri }
      : { '@value': term.text, '@type': term.datatype && compact(term.datatype), '@language': term.language };
  const nodes = new Map<string, Record<string, unknown[]>>();
  for (const { subject, predicate, object } of triples) {
    const node = nodes.get(subject) ?? {};
    const [key, value] =
      predicate === RDF_TYPE && isUri(object)
        ? ['@type', compact(object.uri)]
        : [compact(predicate), valueOfTerm(object)];
    node[key] ??= [];
    node[key].push(value);
    nodes.set(subject, node);
  }
  const graph = [...nodes].map(([id, node]) => ({ '@id': id, ...node }));
  return `${JSON.stringify({ '@context': context, '@graph': graph }, null, 1)}\n`;
}
