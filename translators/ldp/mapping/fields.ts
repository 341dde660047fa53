// Reads and writes one property by the sources that a layout gives for it.
import { formatDate, type Instant, parseXsdDate } from '../../model/dates.ts';
import type { Literal } from '../../model/triple.ts';
import { NS } from '../../model/vocabulary.ts';
import { toXmlText } from '../../xml/escape.ts';
import { type Graph, isBlank, isLink, lexical, type Statement, statementsOf, textsOf } from '../graph.ts';
import { type Field, predicateOf, type Source } from '../layouts/layout.ts';
import type { GraphEditor } from '../writing/graph-editor.ts';

export const HAS_EVENT = `${NS.premis}hasEvent`;
const EVENT_TYPE = `${NS.premis}hasEventType`;
const EVENT_DATE = `${NS.premis}hasEventDateTime`;

function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** The value that a statement gives for this source, if it gives one. */
function valueIn(graph: Graph, { predicate, object }: Statement, source: Source): string | undefined {
  if (typeof source === 'object' && 'event' in source) {
    const event = isLink(object) ? statementsOf(graph, object.path) : isBlank(object) ? object.statements : [];
    return predicate === HAS_EVENT && textsOf(event, EVENT_TYPE).includes(source.event)
      ? textsOf(event, EVENT_DATE)[0]
      : undefined;
  }
  const text = predicate === predicateOf(source) ? lexical(object) : undefined;
  return text && typeof source === 'object' ? percentDecoded(text) : text;
}

/** The values of the first source that has any, sorted. */
export function readField(graph: Graph, path: string, field: Field): string[] {
  for (const source of field) {
    const values = statementsOf(graph, path).flatMap((statement) => valueIn(graph, statement, source) || []);
    if (values.length > 0) return values.map(toXmlText).sort();
  }
  return [];
}

export function readDates(graph: Graph, path: string, field: Field): Instant[] {
  return readField(graph, path, field)
    .flatMap((text) => parseXsdDate(text) ?? [])
    .sort((a, b) => a - b);
}

export const dateLiteral = (date: Instant): Literal => ({ text: formatDate(date), datatype: `${NS.xsd}dateTime` });

function statementFor(source: Source, value: Literal): Statement {
  const predicate = predicateOf(source);
  if (predicate) return { predicate, object: value };
  const type = { predicate: EVENT_TYPE, object: { uri: (source as { event: string }).event } };
  return { predicate: HAS_EVENT, object: { statements: [type, { predicate: EVENT_DATE, object: value }] } };
}

/** Sets the field's values. Given `replaces`, it takes out only those of the old values, and keeps the others. */
export function writeField(
  editor: GraphEditor,
  path: string,
  field: Field,
  values: readonly Literal[],
  replaces?: readonly string[],
): void {
  const writable = field.filter((source) => !predicateOf(source)?.startsWith(NS.fedora));
  const held = (source: Source): Statement[] =>
    statementsOf(editor.graph, path).filter((statement) => valueIn(editor.graph, statement, source) !== undefined);
  const inUse = writable.filter((source) => held(source).some((statement) => valueIn(editor.graph, statement, source)));
  const replaced = replaces && new Set(replaces);
  for (const source of inUse.length > 0 ? inUse : writable.slice(0, 1)) {
    const gone = held(source).filter((statement) => {
      const value = toXmlText(valueIn(editor.graph, statement, source) ?? '');
      return !replaced || !value || replaced.has(value);
    });
    for (const statement of gone) editor.remove(path, statement);
    for (const value of values) editor.add(path, statementFor(source, value));
  }
}
