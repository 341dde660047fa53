// One statement in the store ↔ one triple of DC, RELS-EXT or RELS-INT.
import { isDcPredicate } from '../../fedora3/datastreams/dublin-core.ts';
import { literalProblem, relationshipProblem } from '../../fedora3/rels.ts';
import { objectUri, pidOfUri } from '../../model/identifiers.ts';
import { isLiteral, isUri, type Term, type Triple } from '../../model/triple.ts';
import { HAS_MODEL, RDF_TYPE } from '../../model/vocabulary.ts';
import { toXmlText } from '../../xml/escape.ts';
import { trimSpace } from '../../xml/tree.ts';
import { isLink, type Statement, type Value } from '../graph.ts';
import { type Field, type Layout, predicateOf } from '../layouts/layout.ts';
import { livePath } from '../paths.ts';
import { isReserved } from '../storable.ts';
import { HAS_EVENT } from './fields.ts';
import { modelOf, modelStatements } from './models.ts';
import type { Nesting } from './nesting.ts';

/** All it takes to translate the triples of one object. */
export interface Mapping {
  readonly layout: Layout;
  readonly pid: string;
  /** The `info:fedora/` URI of each resource that is linked to and has one. A placeholder has none. */
  readonly links: ReadonlyMap<string, string>;
  readonly nesting?: Nesting;
}

/** Whether the layout keeps a property or its own bookkeeping under this predicate. */
function isTaken({ layout, pid }: Mapping, subject: string, predicate: string): boolean {
  const onObject = subject === objectUri(pid);
  const fields: readonly Field[] = Object.values(onObject ? layout.object : layout.datastream);
  return (
    layout.ignored.includes(predicate) ||
    predicate === layout.files?.link ||
    fields.some((field) => field.some((source) => predicateOf(source) === predicate)) ||
    (onObject && layout.pid.predicates.includes(predicate))
  );
}

/** The value as Fedora 3 can hold it. A datatype that it does not take is left off. */
function toTerm(value: Value, { links }: Mapping): Term | undefined {
  if (isUri(value)) return value;
  if (isLiteral(value)) {
    const text = trimSpace(toXmlText(value.text));
    const typed = value.datatype !== undefined && !literalProblem({ text, datatype: value.datatype });
    return typed ? { text, datatype: value.datatype } : { text, language: value.language?.toLowerCase() };
  }
  const uri = isLink(value) ? links.get(livePath(value.path)) : undefined;
  return uri === undefined ? undefined : { uri };
}

/** Whether the statement is the store's or the layout's own, so that nothing is missed if it is no triple. */
export function isBookkeeping(mapping: Mapping, subject: string, { predicate, object }: Statement): boolean {
  const type = predicate === RDF_TYPE && isUri(object) ? object.uri : undefined;
  const { ignored, files } = mapping.layout;
  if (type !== undefined) return isReserved(type) || ignored.includes(type) || type === files?.type;
  const isEvent = predicate === HAS_EVENT && !isUri(object) && !isLiteral(object);
  return isEvent || isReserved(predicate) || isTaken(mapping, subject, predicate);
}

export function toTriple(mapping: Mapping, subject: string, statement: Statement): Triple | undefined {
  const { layout, pid } = mapping;
  const onObject = subject === objectUri(pid);
  const renamed = Object.entries(layout.predicates).find(([, names]) => names.includes(statement.predicate));
  const predicate = (onObject && renamed?.[0]) || statement.predicate;
  // A title may be the label and part of DC at once.
  const isDublinCore = onObject && isDcPredicate(predicate);
  if (!isDublinCore && isBookkeeping(mapping, subject, statement)) return undefined;
  const object = toTerm(statement.object, mapping);
  if (!object) return undefined;
  if (isDublinCore) {
    return {
      subject,
      predicate,
      object: isUri(object) ? { text: object.uri } : { text: object.text, language: object.language },
    };
  }
  const model = onObject && !(predicate === HAS_MODEL && isUri(object)) && modelOf(layout, { predicate, object });
  if (model) return { subject, predicate: HAS_MODEL, object: { uri: objectUri(model) } };
  return relationshipProblem(onObject ? 'RELS-EXT' : 'RELS-INT', predicate, object)
    ? undefined
    : { subject, predicate, object };
}

const reversed = new WeakMap<Mapping['links'], Map<string, string>>();

/** Of paths that share a URI, the first holds. */
function pathsByUri(links: Mapping['links']): Map<string, string> {
  const paths = reversed.get(links) ?? new Map([...links].reverse().map(([path, uri]) => [uri, path]));
  reversed.set(links, paths);
  return paths;
}

/** The statements that stand for a triple. None, if the layout would read it as something else. */
export function toStatements(mapping: Mapping, triple: Triple): Statement[] {
  const { layout, pid, links } = mapping;
  const onObject = triple.subject === objectUri(pid);
  const predicate = (onObject && layout.predicates[triple.predicate]?.[0]) || triple.predicate;
  if (isTaken(mapping, triple.subject, predicate) && !(onObject && isDcPredicate(triple.predicate))) return [];
  const uri = isUri(triple.object) ? triple.object.uri : undefined;
  const target = layout.linksResources && predicate !== RDF_TYPE ? pathsByUri(links).get(uri ?? '') : undefined;
  const statement = { predicate, object: target !== undefined ? { path: target } : triple.object };
  const model = onObject && triple.predicate === HAS_MODEL && pidOfUri(uri ?? '');
  return model ? modelStatements(layout, model, statement) : [statement];
}
