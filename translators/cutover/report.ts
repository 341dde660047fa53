// What `verify` says of each object, and the same as rows of CSV.
import { isBytes, withoutLogin } from '../model/content.ts';
import { formatDate } from '../model/dates.ts';
import type { DigitalObject } from '../model/object.ts';
import type { Finding } from './compare.ts';
import type { Measured } from './measures.ts';

export const OUTCOMES = {
  identical: 'identical to their originals',
  edited: 'edited since the move, and otherwise identical',
  purged: 'purged since the move',
  new: 'only in the store, with the bytes that it was given',
  intact: 'intact, with the bytes that the store was given',
  waiting: 'not moved yet',
  corrupt: 'damaged in Fedora 3 already, which has not been accepted',
  incomplete: 'migrated by another tool, which lost something',
  damaged: 'damaged',
  missing: 'moved, but no longer in the store',
  failed: 'could not be checked',
} as const;
export type Outcome = keyof typeof OUTCOMES;

export const FAULTS: readonly Outcome[] = ['corrupt', 'incomplete', 'damaged', 'missing', 'failed'];

export interface VersionReport {
  readonly datastream: string;
  readonly version: string;
  readonly created: string;
  readonly size?: number;
  /** The SHA-256 of the bytes on that side, or the URL of external content. */
  readonly fedora3?: string;
  readonly fedora4?: string;
}

export interface ObjectReport {
  readonly pid: string;
  readonly outcome: Outcome;
  readonly findings: readonly Finding[];
  readonly versions: readonly VersionReport[];
}

export function versionReports(sides: { fedora3?: DigitalObject; fedora4?: DigitalObject }): VersionReport[] {
  const reports = new Map<string, VersionReport>();
  for (const [side, object] of Object.entries(sides)) {
    for (const { id: datastream, versions } of object?.datastreams ?? []) {
      for (const { id: version, created, content } of versions) {
        const key = `${datastream}/${version}/${created}`;
        // A location may hold a password.
        const held = isBytes(content)
          ? { size: content.size, [side]: (content as Measured).sha256 }
          : { [side]: withoutLogin(content.url) };
        reports.set(key, { datastream, version, created: formatDate(created), ...held, ...reports.get(key) });
      }
    }
  }
  return [...reports.values()];
}

const COLUMNS = [
  'pid',
  'outcome',
  'datastream',
  'version',
  'created',
  'size',
  'fedora3',
  'fedora4',
  'kind',
  'text',
] as const;
type Row = Partial<Record<(typeof COLUMNS)[number], string | number>>;

export function cell(value: string | number = ''): string {
  // A spreadsheet would run what starts like a formula.
  const text = String(value).replace(/^[=+\-@\t\r]/, "'$&");
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** The mark makes Excel read it as UTF-8. */
export const CSV_HEADER = `\uFEFF${COLUMNS.join()}\r\n`;

/** One row for each version and each finding, and at least one. */
export function csvRows({ pid, outcome, versions, findings }: ObjectReport): string {
  const rows: Row[] = [...versions, ...findings];
  return (rows.length > 0 ? rows : [{}])
    .map((row): Row => ({ pid, outcome, ...row }))
    .map((row) => `${COLUMNS.map((column) => cell(row[column])).join()}\r\n`)
    .join('');
}
