import { badArgument } from './errors.ts';

/** Milliseconds since 1970 in UTC, which is all the precision Fedora 3 has. */
export type Instant = number;

const FEDORA_DATE = /^(\d{4}-\d\d-\d\d)(?:T(\d\d:\d\d:\d\d)(?:\.(\d{1,3}))?)?Z?$/;
const XSD_DATE_TIME = /^(\d{4}-\d\d-\d\d)(?:T(\d\d:\d\d:\d\d)(?:\.(\d+))?)?(Z|[+-]\d\d:\d\d)?$/;

const [EARLIEST, LATEST] = [Date.parse('0000-01-01T00:00:00Z'), Date.parse('9999-12-31T23:59:59.999Z')];

function parse(pattern: RegExp, text: string): Instant | undefined {
  const [, day, time = '00:00:00', fraction = '', zone = 'Z'] = pattern.exec(text) ?? [];
  if (day === undefined) return undefined;
  const local = `${day}T${time}.${fraction.padEnd(3, '0').slice(0, 3)}`;
  // Date.parse takes 30 February for a day in March, so see that it comes back unchanged.
  if (new Date(`${local}Z`).toJSON() !== `${local}Z`) return undefined;
  const instant = Date.parse(local + zone);
  // An offset can lead out of the years that have four digits, and such a date could not be stored.
  return instant >= EARLIEST && instant <= LATEST ? instant : undefined;
}

/** A date as Fedora 3 reads it: a day, or a time in UTC with up to three decimals. */
export const parseDate = (text: string): Instant | undefined => parse(FEDORA_DATE, text);

/** A date as documents and triples may hold it: also with an offset, or finer than a millisecond. */
export const parseXsdDate = (text: string): Instant | undefined => parse(XSD_DATE_TIME, text.trim());

/** A date argument, where empty means absent. */
export function parseDateArgument(text: string | undefined): Instant | undefined {
  if (!text) return undefined;
  const instant = parseDate(text);
  if (instant === undefined) throw badArgument(`Invalid format: "${text}"`);
  return instant;
}

// Date's own formats take several times as long as these, and nearly every read shows a date.
const two = (number: number): string => (number < 10 ? `0${number}` : `${number}`);
const timeOf = (date: Date): string =>
  `${two(date.getUTCHours())}:${two(date.getUTCMinutes())}:${two(date.getUTCSeconds())}`;
const WEEKDAYS = 'Sun Mon Tue Wed Thu Fri Sat'.split(' ');
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

/** The form in XML documents: always three decimals. */
export function formatDate(instant: Instant): string {
  const date = new Date(instant);
  const year = date.getUTCFullYear();
  if (!(year >= 1000 && year <= 9999)) return date.toISOString();
  const ms = date.getUTCMilliseconds();
  return `${year}-${two(date.getUTCMonth() + 1)}-${two(date.getUTCDate())}T${timeOf(date)}.${ms < 100 ? `0${two(ms)}` : ms}Z`;
}

/** The form in HTTP headers. */
export function formatHttpDate(instant: Instant): string {
  const date = new Date(instant);
  const year = date.getUTCFullYear();
  if (!(year >= 1000)) return date.toUTCString();
  return `${WEEKDAYS[date.getUTCDay()]}, ${two(date.getUTCDate())} ${MONTHS[date.getUTCMonth()]} ${year} ${timeOf(date)} GMT`;
}

/** The form in plain answers: no trailing zeros. */
export const formatShortDate = (instant: Instant): string => formatDate(instant).replace(/\.?0*Z$/, 'Z');
