// The OWL restrictions that a content model's ONTOLOGY puts on relationships.
import { isUri, type Triple } from '../../model/triple.ts';
import { NS } from '../../model/vocabulary.ts';
import { attributeOf } from '../../xml/parser.ts';
import { childElements, childrenNamed, descendantsNamed, type Element, textContent } from '../../xml/tree.ts';

const KINDS = ['minCardinality', 'maxCardinality', 'cardinality', 'someValuesFrom', 'allValuesFrom'] as const;

export interface Restriction {
  readonly kind: (typeof KINDS)[number];
  readonly predicate: string;
  /** A number, or a class. */
  readonly value: string;
}

/** The class of a model's objects, or of one of their datastreams. */
export const classOf = (modelUri: string, id?: string): string => `${modelUri}#${id ? `datastreams/${id}/` : ''}class`;

/** `base` is the URI of the model that holds it. */
export interface Ontology {
  readonly base: string;
  readonly root: Element;
}

function uriOf(element: Element | undefined, ontology: Ontology): string | undefined {
  if (!element) return undefined;
  const id = attributeOf(element, 'ID', NS.rdf);
  const uri = attributeOf(element, 'about', NS.rdf) ?? attributeOf(element, 'resource', NS.rdf) ?? (id && `#${id}`);
  if (uri === undefined) return uriOf(childElements(element)[0], ontology);
  return uri.startsWith('#') ? (attributeOf(ontology.root, 'base', NS.xml) ?? ontology.base) + uri : uri;
}

function readRestriction(element: Element, ontology: Ontology): Restriction[] {
  const predicate = uriOf(childrenNamed(element, 'onProperty')[0], ontology) ?? '';
  // Fedora 3 passes over restrictions on literals.
  const onLiterals = descendantsNamed(ontology.root, 'DatatypeProperty').some(
    (property) => uriOf(property, ontology) === predicate,
  );
  return (onLiterals ? [] : KINDS).flatMap((kind) =>
    childrenNamed(element, kind).map((bound) => ({
      kind,
      predicate,
      value: uriOf(bound, ontology) ?? textContent(bound).trim(),
    })),
  );
}

/** Those of the class and of all that it is a subclass of. */
export function restrictionsOf(name: string, ontologies: readonly Ontology[], seen = new Set<string>()): Restriction[] {
  if (seen.has(name)) return [];
  seen.add(name);
  return ontologies.flatMap((ontology) =>
    descendantsNamed(ontology.root, 'Class')
      .filter((element) => uriOf(element, ontology) === name)
      .flatMap((element) => childrenNamed(element, 'subClassOf'))
      .flatMap((parent) => {
        const [restriction] = childrenNamed(parent, 'Restriction');
        if (restriction) return readRestriction(restriction, ontology);
        return restrictionsOf(uriOf(parent, ontology) ?? '', ontologies, seen);
      }),
  );
}

/** The classes of what a URI names, or nothing if that is an absent object. */
export type ClassLookup = (uri: string) => Promise<readonly string[] | undefined>;

/** How the subject breaks the restriction, in Fedora 3's words and with its uneven spacing. */
export async function restrictionProblems(
  { kind, predicate, value }: Restriction,
  subject: string,
  triples: readonly Triple[],
  classesOf: ClassLookup,
): Promise<string[]> {
  const targets = triples
    .filter((triple) => triple.subject === subject && triple.predicate === predicate)
    .map(({ object }) => (isUri(object) ? object.uri : object.text));
  const relation = `The relation '${predicate}' in '${subject}'`;
  const unless = (holds: boolean, problem: string): string[] => (holds ? [] : [`${relation} ${problem}`]);
  const [count, bound] = [targets.length, Number(value)];
  if (kind === 'minCardinality') return unless(count >= bound, `should at least exist '${bound}' times.`);
  if (kind === 'maxCardinality') return unless(count <= bound, `should exist at most '${bound}' times.`);
  if (kind === 'cardinality') return unless(count === bound, ` should exist exactly '${bound}' times.`);

  const restricted = `is restricted to values from class '${value}'`;
  const classes: (readonly string[] | undefined)[] = [];
  for (const target of targets) classes.push(await classesOf(target));
  if (kind === 'allValuesFrom') {
    return classes.flatMap((found, index) =>
      found
        ? unless(found.includes(value), ` ${restricted}`)
        : `${relation}  ${restricted}, but refers to object '${targets[index]}' which does not exist`,
    );
  }
  if (count === 0) return [`${relation} should have at least one value from class '${value}'`];
  return unless(
    classes.some((found) => found?.includes(value)),
    restricted,
  );
}
