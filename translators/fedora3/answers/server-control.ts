// The answers of /management/control.
import type { Instant } from '../../model/dates.ts';
import { xml } from '../../xml/escape.ts';
import { page } from './html-pages.ts';

/** What became of one datastream. With neither dates nor a problem, its object has no such datastream. */
export interface Conversion {
  readonly pid: string;
  readonly id: string;
  readonly dates?: readonly Instant[];
  readonly problem?: string;
}

export const controlPage = (outcome: string): string => page('Fedora: 200 OK', xml`<p>${outcome}</p>`);

/** As Java prints a date: `Sun Jun 07 08:09:10 UTC 2015`. */
function javaDate(date: Instant): string {
  const [weekday, day, month, year, time] = new Date(date).toUTCString().split(/,? /);
  return `${weekday} ${month} ${day} ${time} UTC ${year}`;
}

export const convertedVersions = (dates: readonly Instant[]): string =>
  xml`<versions>\n${dates.map((date) => xml`<version>${javaDate(date)}</version>\n`)}</versions>\n`.text;

function outcomeOf({ dates, problem }: Conversion): string {
  if (problem !== undefined) return `FAILED: ${problem}`;
  if (!dates) return 'not found in this object';
  return dates.length === 0 ? 'already managed' : `updated the versions of ${dates.map(javaDate).join(', ')}`;
}

/** For a person to read. The last line counts each version as a datastream, as Fedora 3 does. */
export function conversionLog(conversions: readonly Conversion[]): string {
  const changed = conversions.filter(({ dates }) => dates?.length);
  const versions = changed.flatMap(({ dates = [] }) => dates).length;
  const lines = conversions.map((each) => `${each.pid}/${each.id}: ${outcomeOf(each)}`.replace(/[\r\n]+/g, ' '));
  return [
    ...lines,
    `Updated ${new Set(changed.map(({ pid }) => pid)).size} objects and ${versions} datastreams`,
    '',
  ].join('\n');
}
