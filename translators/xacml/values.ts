// XACML's data types. Each is held in a form in which equal values are identical: dates and durations as numbers.
import { parseXsdDate } from '../model/dates.ts';
import { NS } from '../model/vocabulary.ts';

export type Value = string | number | boolean;

const DAY_MS = 86_400_000;
const ZONE = '(Z|[+-]\\d\\d:\\d\\d)?';

const when =
  <T>(pattern: RegExp, read: (text: string) => T) =>
  (text: string): T | undefined =>
    pattern.test(text.trim()) ? read(text.trim()) : undefined;

function duration(pattern: RegExp, units: readonly number[]): (text: string) => number | undefined {
  return (text) => {
    const [, sign, ...parts] = pattern.exec(text.trim()) ?? [];
    if (!parts.some(Boolean)) return undefined;
    return (sign ? -1 : 1) * units.reduce((sum, unit, index) => sum + unit * Number(parts[index] ?? 0), 0);
  };
}

const READERS = {
  string: (text: string) => text,
  anyURI: (text: string) => text.trim(),
  boolean: when(/^(true|false|0|1)$/, (text) => text === 'true' || text === '1'),
  integer: when(/^[+-]?\d{1,15}$/, Number),
  double: when(/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i, Number),
  date: when(new RegExp(`^\\d{4}-\\d\\d-\\d\\d${ZONE}$`), parseXsdDate),
  dateTime: when(/T/, parseXsdDate),
  time: when(/^\d\d:/, (text) => {
    const instant = parseXsdDate(`1970-01-02T${text}`);
    return instant === undefined ? undefined : instant % DAY_MS;
  }),
  dayTimeDuration: duration(/^(-)?P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d*)?|\.\d+)S)?)?$/, [
    DAY_MS,
    3_600_000,
    60_000,
    1000,
  ]),
  yearMonthDuration: duration(/^(-)?P(?:(\d+)Y)?(?:(\d+)M)?$/, [12, 1]),
  hexBinary: when(/^([\da-f]{2})*$/i, (text) => text.toLowerCase()),
  base64Binary: when(/^[\w+/=\s]*$/, (text) => text.replace(/\s/g, '')),
  rfc822Name: when(/^[^@]+@[^@]+$/, (text) => text.replace(/@.*/, (domain) => domain.toLowerCase())),
  x500Name: when(/=/, (text) => text.toLowerCase().replace(/[^,=+]+/g, (part) => part.trim())),
} satisfies Record<string, (text: string) => Value | undefined>;

export type DataType = keyof typeof READERS;

export const DATA_TYPES = Object.keys(READERS) as DataType[];

function uriOf(type: DataType): string {
  if (type.endsWith('Name')) return `urn:oasis:names:tc:xacml:1.0:data-type:${type}`;
  return type.endsWith('Duration') ? `http://www.w3.org/TR/2002/WD-xquery-operators-20020816#${type}` : NS.xsd + type;
}

export const dataTypeOf = (uri: string): DataType | undefined => DATA_TYPES.find((type) => uriOf(type) === uri);

/** Undefined if the text is no value of that type. A date without a zone is in UTC. */
export const readValue = (type: DataType, text: string): Value | undefined => READERS[type](text);
