// PREMIS events ↔ audit records.

import { datastreamUri, objectUri } from '../../model/identifiers.ts';
import type { AuditRecord, DigitalObject } from '../../model/object.ts';
import { withAuditRecords } from '../../model/object.ts';
import { isLiteral, type Term, type Triple } from '../../model/triple.ts';
import { NS, RDF_TYPE } from '../../model/vocabulary.ts';
import { toXmlText } from '../../xml/escape.ts';
import { dateOf, type Graph, linksOf, type Statement, statementsOf, textsOf } from '../graph.ts';
import type { Layout } from '../layouts/layout.ts';
import { dateLiteral, HAS_EVENT } from './fields.ts';

const { audit, evtype, premis } = NS;

const RELATED_OBJECT = `${premis}hasEventRelatedObject`;
const PREMIS_PROCESS = 'PREMIS';

/** Islandora records a fixity check as a change of the object with this in its message. */
const FIXITY_CHECK = 'PREMIS:eventType=fixity check';

/** The action that each type of event stands for: on an object, and on a datastream. */
const ACTIONS: Readonly<Record<string, readonly [string, string]>> = {
  [`${evtype}cre`]: ['ingest', 'addDatastream'],
  [`${evtype}ing`]: ['ingest', 'addDatastream'],
  [`${evtype}del`]: ['purgeDatastream', 'purgeDatastream'],
  [`${evtype}fix`]: ['modifyObject', 'modifyObject'],
  [`${evtype}val`]: ['modifyObject', 'modifyObject'],
  [`${evtype}mig`]: ['migration', 'migration'],
  [`${audit}contentModification`]: ['modifyObject', 'modifyDatastreamByReference'],
  [`${audit}contentRemoval`]: ['purgeDatastream', 'purgeDatastream'],
  [`${audit}metadataModification`]: ['modifyObject', 'modifyDatastreamByValue'],
  [`${audit}resourceModification`]: ['modifyObject', 'modifyObject'],
};

export type Event = Omit<AuditRecord, 'id'>;

/** Gives the events that a resource names, and those in the graph that name it. */
export function eventPathsIn(graph: Graph): (path: string) => string[] {
  const inbound = new Map<string, string[]>();
  for (const [subject, statements] of graph)
    for (const target of linksOf(statements, RELATED_OBJECT))
      if (!inbound.get(target)?.push(subject)) inbound.set(target, [subject]);
  return (path) => [...new Set([...linksOf(statementsOf(graph, path), HAS_EVENT), ...(inbound.get(path) ?? [])])];
}

function toEvent(statements: readonly Statement[], componentId: string, layout: Layout): Event | undefined {
  const first = (...names: string[]): string =>
    toXmlText(names.flatMap((name) => textsOf(statements, premis + name))[0] ?? '');
  const type = first('hasEventType');
  const agent = first('hasEventRelatedAgent', 'hasAgentName');
  const date = dateOf(statements, `${premis}hasEventDateTime`);
  // A layout that keeps its dates in events names no agent there.
  if (date === undefined || !type || (layout.ignored.includes(type) && !agent)) return undefined;
  const action = (Object.hasOwn(ACTIONS, type) && ACTIONS[type]?.[componentId ? 1 : 0]) || type;
  const isCheck = [`${evtype}fix`, `${evtype}val`].includes(type);
  const justification = first('hasEventDetail', 'hasEventOutcome') || (isCheck ? FIXITY_CHECK : '');
  return { processType: PREMIS_PROCESS, action, componentId, responsibility: agent || 'unknown', date, justification };
}

/** Oldest first. `components` has the datastream id of each resource, which for the object is empty. */
export function eventsOf(graph: Graph, components: ReadonlyMap<string, string>, layout: Layout): Event[] {
  const eventPaths = eventPathsIn(graph);
  const events = [...components].flatMap(([path, id]) =>
    eventPaths(path).flatMap((event) => toEvent(statementsOf(graph, event), id, layout) ?? []),
  );
  return events.sort((a, b) => a.date - b.date || (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1));
}

/** Adds the events that the trail does not have yet. Gives the same object if there are none. */
export function withEvents(object: DigitalObject, events: readonly Event[]): DigitalObject {
  if (events.length === 0) return object;
  const keyOf = ({ date, action, componentId }: Event): string => JSON.stringify([date, action, componentId]);
  const known = new Set(object.auditTrail.map(keyOf));
  const added = events.filter((event) => !known.has(keyOf(event)));
  return added.length > 0 ? withAuditRecords(object, added) : object;
}

function eventType({ action, componentId, justification }: AuditRecord): Term {
  if (justification.includes(FIXITY_CHECK)) return { uri: `${evtype}fix` };
  if (action === 'ingest' || action === 'addDatastream') return { uri: `${evtype}ing` };
  if (action === 'migration') return { uri: `${evtype}mig` };
  if (action === 'purgeDatastream') return { uri: `${audit}contentRemoval` };
  if (action === 'modifyDatastreamByReference') return { uri: `${audit}contentModification` };
  if (action === 'modifyDatastreamByValue') return { uri: `${audit}metadataModification` };
  if (/^(modifyObject|setDatastream)/.test(action) || componentId) return { uri: `${audit}resourceModification` };
  return { text: action };
}

/** An object's audit trail as events, each under the object's URI and its record's id. */
export function premisTriples({ pid, auditTrail }: DigitalObject): Triple[] {
  return auditTrail.flatMap((record) => {
    const subject = `${objectUri(pid)}#${encodeURIComponent(record.id)}`;
    const component = record.componentId && datastreamUri(pid, encodeURIComponent(record.componentId));
    const properties: [string, Term][] = [
      [RDF_TYPE, { uri: `${premis}Event` }],
      [RDF_TYPE, { uri: `${audit}${record.processType === PREMIS_PROCESS ? 'External' : 'Internal'}Event` }],
      [`${premis}hasEventType`, eventType(record)],
      [`${premis}hasEventDateTime`, dateLiteral(record.date)],
      [`${premis}hasEventRelatedAgent`, { text: record.responsibility }],
      [RELATED_OBJECT, { uri: component || objectUri(pid) }],
      [`${premis}hasEventDetail`, { text: record.justification }],
      [`${NS.proxy}action`, { text: record.action }],
    ];
    const stated = properties.filter(([, object]) => !isLiteral(object) || object.text !== '');
    return [
      { subject: objectUri(pid), predicate: HAS_EVENT, object: { uri: subject } },
      ...stated.map(([predicate, object]) => ({ subject, predicate, object })),
    ];
  });
}
