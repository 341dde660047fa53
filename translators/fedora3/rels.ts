// Reads RELS-EXT and RELS-INT, and holds the rules of what they may say.
import { parseDate } from '../model/dates.ts';
import { refused } from '../model/errors.ts';
import { isDatastreamId, objectUri, splitName } from '../model/identifiers.ts';
import { distinctTriples, isAbsoluteUri, isUri, type Literal, type Term, type Triple } from '../model/triple.ts';
import { HAS_MODEL, NS, RDF_TYPE } from '../model/vocabulary.ts';
import { forbiddenCharacter } from '../xml/escape.ts';
import { attributeOf } from '../xml/parser.ts';
import { childElements, type Element, textContent, trimSpace } from '../xml/tree.ts';

export type RelsId = 'RELS-EXT' | 'RELS-INT';

const BASIC_MODEL = objectUri('fedora-system:FedoraObject-3.0');
const MODEL_PREDICATES: Record<RelsId, readonly string[]> = {
  'RELS-EXT': ['hasModel', 'hasService', 'isDeploymentOf', 'isContractorOf'],
  'RELS-INT': ['downloadFilename'],
};
const RDF_SYNTAX = /^(RDF|Description|ID|about|parseType|resource|nodeID|datatype|bagID|aboutEach(Prefix)?)$/;

const isWhole = (bits: number) => (text: string) =>
  /^[+-]?0*\d{1,19}$/.test(text) && BigInt.asIntN(bits, BigInt(text)) === BigInt(text);
const isFloating = (text: string): boolean =>
  /^[+-]?(NaN|Infinity|(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?)$/.test(text.trim());
const DATATYPES = new Map<string, (text: string) => boolean>([
  [`${NS.xsd}int`, isWhole(32)],
  [`${NS.xsd}long`, isWhole(64)],
  [`${NS.xsd}float`, isFloating],
  [`${NS.xsd}double`, isFloating],
  [`${NS.xsd}dateTime`, (text) => text.includes('T') && parseDate(text) !== undefined],
]);
// What rdf:parseType="Literal" gives.
const XML_LITERAL = `${NS.rdf}XMLLiteral`;

/** Why Fedora 3 would not take this literal, if it would not. */
export function literalProblem({ text, datatype }: Literal): string | undefined {
  const character = forbiddenCharacter(text);
  if (character) return `holds the character ${character}, which XML cannot`;
  if (datatype === undefined || datatype === XML_LITERAL) return undefined;
  const accepts = DATATYPES.get(datatype);
  if (!accepts) return `has the datatype ${datatype}; only int, long, float, double and dateTime are allowed`;
  return accepts(text) ? undefined : `is not a valid '${datatype.slice(NS.xsd.length)}' value: "${text}"`;
}

/** Why that datastream may not hold this property, if it may not. SOAP clients match on the opening words. */
export function relationshipProblem(id: RelsId, predicate: string, object: Term): string | undefined {
  const name = isAbsoluteUri(predicate) ? splitName(predicate) : undefined;
  if (!name) return `the predicate "${predicate}" is not a URI that ends in an XML name`;
  const { namespace, local } = name;
  if (namespace === NS.rdf && RDF_SYNTAX.test(local)) return `rdf:${local} is not a predicate`;
  if (namespace === NS.view)
    return `Disallowed predicate: ${predicate} is in the fedora-view namespace, which is reserved`;
  if (id === 'RELS-EXT' && (namespace === NS.dc || namespace === NS.oai_dc))
    return `it has an improper relationship assertion: ${predicate} belongs in DC`;
  if (namespace === NS.model) {
    const allowed = MODEL_PREDICATES[id];
    if (!allowed.includes(local))
      return `Disallowed predicate: of the fedora-model namespace it may hold only ${allowed.join(', ')}`;
    if (id === 'RELS-EXT' && !isUri(object)) return `the value of ${local} must be an rdf:resource`;
  }
  const problem = isUri(object)
    ? !isAbsoluteUri(object.uri) && `is not an absolute URI: "${object.uri}"`
    : literalProblem(object);
  return problem ? `the value of ${predicate} ${problem}` : undefined;
}

export function isSubjectOf(id: RelsId, pid: string, subject: string): boolean {
  const prefix = `${objectUri(pid)}/`;
  if (id === 'RELS-EXT') return subject === objectUri(pid);
  return subject.startsWith(prefix) && isDatastreamId(subject.slice(prefix.length));
}

const rdfAttribute = (element: Element, local: string): string | undefined =>
  attributeOf(element, local, NS.rdf) ?? attributeOf(element, local);

const languageOf = (element: Element, inherited?: string): string | undefined =>
  (attributeOf(element, 'lang', NS.xml) ?? inherited)?.toLowerCase() || undefined;

/** Checks the datastream by Fedora 3's rules and gives its triples, in document order. */
export function readRels(pid: string, id: RelsId, root: Element): Triple[] {
  const fail = (element: Element, problem: string): Error =>
    refused(`${id} validation failed: ${problem} (line ${element.line})`);
  const isRdf = (element: Element, local: string): boolean => element.uri === NS.rdf && element.local === local;
  const rootLanguage = languageOf(root);

  function readValue(property: Element, language: string | undefined): Term {
    if (childElements(property).length > 0)
      throw fail(property, `${property.name} holds elements; properties must be flat`);
    const parseType = rdfAttribute(property, 'parseType');
    if (rdfAttribute(property, 'nodeID') !== undefined || (parseType ?? 'Literal') !== 'Literal') {
      throw fail(property, `${property.name} has a blank node as its value`);
    }
    const text = trimSpace(textContent(property));
    const uri = rdfAttribute(property, 'resource');
    if (uri !== undefined && text) throw fail(property, `${property.name} has both an rdf:resource and text`);
    if (uri !== undefined) return { uri };
    const datatype = parseType ? XML_LITERAL : rdfAttribute(property, 'datatype');
    return datatype ? { text, datatype } : { text, language };
  }

  function readDescription(description: Element): Triple[] {
    if (!isRdf(description, 'Description')) throw fail(description, `${description.name} is not an rdf:Description`);
    const subject = rdfAttribute(description, 'about') ?? '';
    if (!isSubjectOf(id, pid, subject)) {
      const wanted = objectUri(pid) + (id === 'RELS-INT' ? '/DSID' : '');
      throw fail(description, `rdf:about is "${subject}" and must be ${wanted}`);
    }
    const checked = (element: Element, predicate: string, object: Term): Triple => {
      const problem = relationshipProblem(id, predicate, object);
      if (problem) throw fail(element, problem);
      return { subject, predicate, object };
    };
    const language = languageOf(description, rootLanguage);
    const fromAttributes = description.attributes
      .filter(({ uri, local }) => uri && uri !== NS.xml && !(uri === NS.rdf && RDF_SYNTAX.test(local)))
      .map(({ uri, local, value }) => {
        const object = uri + local === RDF_TYPE ? { uri: value } : { text: value, language };
        return checked(description, uri + local, object);
      });
    let items = 0;
    const fromElements = childElements(description).map((property) => {
      const predicate = isRdf(property, 'li') ? `${NS.rdf}_${++items}` : property.uri + property.local;
      return checked(property, predicate, readValue(property, languageOf(property, language)));
    });
    return [...fromAttributes, ...fromElements];
  }

  if (!isRdf(root, 'RDF')) throw fail(root, `the root is ${root.name} and must be rdf:RDF`);
  const descriptions = childElements(root);
  if (id === 'RELS-EXT' && descriptions[1]) throw fail(descriptions[1], 'it may hold only one rdf:Description');
  return descriptions.flatMap(readDescription);
}

/** Fedora 3 reads two prefixes in a predicate as their namespaces. */
export function expandPredicate(predicate: string): string {
  return predicate.replace(/^rel:/, NS.rel).replace(/^fedora-model:/, NS.model);
}

/** The relationships as clients see them: each once, and always with the model that every object has. */
export function effectiveRelationships(pid: string, stated: readonly Triple[]): Triple[] {
  return distinctTriples([
    ...stated.map((triple) => ({ ...triple, predicate: expandPredicate(triple.predicate) })),
    { subject: objectUri(pid), predicate: HAS_MODEL, object: { uri: BASIC_MODEL } },
  ]);
}

export function contentModels(pid: string, stated: readonly Triple[]): string[] {
  const [own, models] = [objectUri(pid), new Set<string>()];
  for (const { subject, predicate, object } of stated) {
    const isModel = predicate === HAS_MODEL || predicate === 'fedora-model:hasModel';
    if (isModel && subject === own && isUri(object)) models.add(object.uri);
  }
  return [...models.add(BASIC_MODEL)];
}
