// What findObjects and OAI-PMH know about one object.
import { formatDate, type Instant, parseDate } from '../../model/dates.ts';
import { type DigitalObject, findVersion } from '../../model/object.ts';
import { trimSpace } from '../../xml/tree.ts';
import { DC_ELEMENTS } from '../datastreams/dublin-core.ts';
import type { Metadata } from '../metadata.ts';

const PROPERTY_FIELDS = ['pid', 'label', 'state', 'ownerId'];
export const DATE_FIELDS: readonly string[] = ['cDate', 'mDate', 'dcmDate'];
export const TEXT_FIELDS: readonly string[] = [...PROPERTY_FIELDS, ...DC_ELEMENTS];
/** In the order that results give them. */
export const SEARCH_FIELDS: readonly string[] = [...PROPERTY_FIELDS, ...DATE_FIELDS, ...DC_ELEMENTS];

/** The values of each field that has any, as results show them. */
export type ObjectFields = Readonly<Partial<Record<string, readonly string[]>>>;

export function objectFields(object: DigitalObject, metadata: Metadata): ObjectFields {
  const dc = findVersion(object, 'DC')?.version;
  const fields: Record<string, string[]> = {
    pid: [object.pid],
    label: [object.label],
    state: [object.state],
    ownerId: [object.ownerId],
    cDate: [formatDate(object.createdDate)],
    mDate: [formatDate(object.lastModifiedDate)],
    ...(dc && { dcmDate: [formatDate(dc.created)] }),
  };
  for (const { name, value, padded = value } of metadata.DC) {
    fields[name] ??= [];
    fields[name].push(padded);
  }
  return fields;
}

export const firstValue = (fields: ObjectFields, name: string): string => fields[name]?.[0] ?? '';

/** The values as they are searched. */
const searched = (fields: ObjectFields, name: string): readonly string[] | undefined =>
  DC_ELEMENTS.includes(name) ? fields[name]?.map(trimSpace) : fields[name];

/** The text that patterns are matched against. A DC element's values are joined, with a space around every word. */
export function searchText(fields: ObjectFields, name: string): string | undefined {
  const text = searched(fields, name)?.join(' ');
  if (text === undefined || name === 'pid') return text;
  return DC_ELEMENTS.includes(name) ? ` ${text.toLowerCase()} .` : text.toLowerCase();
}

/** The values that are dates. Of `date`, some may not be. */
export const searchDates = (fields: ObjectFields, name: string): Instant[] =>
  (searched(fields, name) ?? []).flatMap((text) => parseDate(text) ?? []);

export const fieldBit = (name: string): number => 1 << TEXT_FIELDS.indexOf(name);

/** Each word in lower case, with the bits of the fields that hold it. */
export function searchWords(fields: ObjectFields): Map<string, number> {
  const words = new Map<string, number>();
  for (const name of TEXT_FIELDS) {
    for (const word of searched(fields, name)?.join(' ').toLowerCase().split(' ') ?? []) {
      if (word) words.set(word, (words.get(word) ?? 0) | fieldBit(name));
    }
  }
  return words;
}
