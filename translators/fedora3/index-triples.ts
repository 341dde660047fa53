// What Fedora 3's resource index says about one object.
import { formatShortDate, type Instant } from '../model/dates.ts';
import { datastreamUri, objectUri } from '../model/identifiers.ts';
import {
  currentVersion,
  type Datastream,
  type DigitalObject,
  isReference,
  STATE_NAMES,
  type State,
} from '../model/object.ts';
import type { Term, Triple } from '../model/triple.ts';
import { NS } from '../model/vocabulary.ts';
import { attributeOf } from '../xml/parser.ts';
import { descendants, type Element } from '../xml/tree.ts';
import { dcTriple } from './datastreams/dublin-core.ts';
import { type Metadata, relationshipsOf } from './metadata.ts';
import { contentModels, effectiveRelationships } from './rels.ts';

const SERVICE_DEFINITION = objectUri('fedora-system:ServiceDefinition-3.0');

const date = (instant: Instant): Term => ({ text: formatShortDate(instant), datatype: `${NS.xsd}dateTime` });
const state = (letter: State): Term => ({ uri: NS.model + STATE_NAMES[letter] });

function about(subject: string, properties: readonly (readonly [string, Term])[]): Triple[] {
  return properties.map(([predicate, object]) => ({ subject, predicate, object }));
}

function datastreamTriples(pid: string, datastream: Datastream): Triple[] {
  const uri = datastreamUri(pid, datastream.id);
  const { mimeType, created } = currentVersion(datastream);
  return [
    { subject: objectUri(pid), predicate: `${NS.view}disseminates`, object: { uri } },
    ...about(uri, [
      [`${NS.view}disseminationType`, { uri: datastreamUri('*', datastream.id) }],
      [`${NS.view}mimeType`, { text: mimeType }],
      [`${NS.view}lastModifiedDate`, date(created)],
      [`${NS.view}isVolatile`, { text: String(isReference(datastream.controlGroup)) }],
      [`${NS.model}state`, state(datastream.state)],
    ]),
  ];
}

export const isServiceDefinition = (pid: string, metadata: Metadata): boolean =>
  contentModels(pid, metadata['RELS-EXT']).includes(SERVICE_DEFINITION);

/** The names in a service definition's METHODMAP, whose elements may be in any letter case. */
export function readMethodNames(root: Element): string[] {
  return descendants(root).flatMap((element) =>
    element.local.toLowerCase() === 'method' ? (attributeOf(element, 'operationName') ?? []) : [],
  );
}

/** Every subject is the object or one of its datastreams. A triple may come twice. */
export function indexTriples(object: DigitalObject, metadata: Metadata): Triple[] {
  const { pid } = object;
  return [
    ...about(objectUri(pid), [
      [`${NS.model}label`, { text: object.label }],
      [`${NS.model}ownerId`, { text: object.ownerId }],
      [`${NS.model}state`, state(object.state)],
      [`${NS.model}createdDate`, date(object.createdDate)],
      [`${NS.view}lastModifiedDate`, date(object.lastModifiedDate)],
      ...(metadata.methods ?? []).map((text) => [`${NS.model}definesMethod`, { text }] as const),
    ]),
    ...metadata.DC.map((field) => dcTriple(pid, field)),
    ...effectiveRelationships(pid, relationshipsOf(metadata)),
    ...object.datastreams.flatMap((datastream) => datastreamTriples(pid, datastream)),
  ];
}
