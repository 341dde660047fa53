// What an audit of Fedora 3's storage can find, and what will then happen.

import { NO_CHECKSUM } from '../model/checksum.ts';
import { formatDate } from '../model/dates.ts';
import type { DatastreamVersion, DigitalObject } from '../model/object.ts';
import { currentVersion } from '../model/object.ts';
import { guardsAccess, versionName } from './acceptance.ts';
import type { Finding } from './compare.ts';
import { hasItsChecksum, judgeVersion, recordedChecksum } from './fixity.ts';
import type { Measured } from './measures.ts';
import { cell } from './report.ts';

export const STORAGE_FINDINGS = {
  unreadable: 'objects whose FOXML is cut, ill-formed or cannot be read',
  missing: 'versions whose content is missing',
  unreadableContent: 'versions whose content cannot be read',
  checksum: 'versions whose bytes do not match their checksum',
  size: 'versions whose bytes do not match their stated size',
  duplicate: 'further files for one object or version',
  order: 'datastreams whose versions are out of order, or share a date',
  undated: 'objects that lack a date',
  metadata: 'DC, RELS or POLICY datastreams that cannot be understood',
  external: 'versions whose external content will not work',
  orphan: 'files of content that no object names',
  renamed: 'files whose names a copy has changed',
  misplaced: 'files that are not where the hash pattern puts them',
  link: 'links',
  stray: 'stray files and folders',
  unseen: 'files and folders that may hold objects, and cannot be looked into',
} as const;

export interface StorageFinding {
  readonly finding: keyof typeof STORAGE_FINDINGS;
  readonly pid?: string;
  readonly datastream?: string;
  readonly version?: string;
  readonly file?: string;
  readonly detail: string;
  /** What the proxy will do, and what the operator can. */
  readonly consequence: string;
}

const COLUMNS = ['finding', 'pid', 'datastream', 'version', 'file', 'detail', 'consequence'] as const;

/** The mark makes Excel read it as UTF-8. */
export const FINDINGS_HEADER = `\uFEFF${COLUMNS.join()}\r\n`;
export const findingRow = (finding: StorageFinding): string =>
  `${COLUMNS.map((column) => cell(finding[column])).join()}\r\n`;

export const IGNORED = 'It is neither served nor moved, and stays where it is';
export const AS_USUAL = 'It is served and moved like any other';

function consequenceOf(pid: string, judged: Finding): string {
  const accepting = `migrate --accept ${pid}/${versionName(judged)}`;
  if (judged.kind !== 'corrupt') return 'All of its bytes are served and moved as they are';
  const held = 'The object cannot be moved or changed until the file is restored, or until';
  if (!judged.isMissing) return `It is served as it is. ${held} ${accepting} moves it as it is`;
  const unserved = guardsAccess(judged)
    ? 'If it is the current version, the whole object answers 502, and without it may be open to all'
    : 'This version answers 502';
  return `${unserved}. ${held} ${accepting} moves it without this version, which its audit trail then says`;
}

/** What a move would find in a version that has been read through. */
export function versionFindings(pid: string, entry: DatastreamVersion, found: Measured): StorageFinding[] {
  const judged = judgeVersion(entry, found);
  const { datastream, version } = entry;
  const { value = NO_CHECKSUM.value } = version.checksum ?? {};
  if (!judged && value !== NO_CHECKSUM.value && !recordedChecksum(version)) {
    const detail = `Its FOXML has ${JSON.stringify(value)} in place of a checksum, so its bytes cannot be checked`;
    return [
      { finding: 'checksum', pid, datastream: datastream.id, version: version.id, detail, consequence: AS_USUAL },
    ];
  }
  if (!judged) return [];
  const finding = judged.isMissing ? 'missing' : hasItsChecksum(entry.version, found) === false ? 'checksum' : 'size';
  return [
    {
      finding,
      pid,
      datastream: judged.datastream,
      version: judged.version,
      detail: judged.text,
      consequence: consequenceOf(pid, judged),
    },
  ];
}

export function orderFindings({ pid, datastreams }: DigitalObject): StorageFinding[] {
  return datastreams.flatMap((datastream): StorageFinding[] => {
    const { id, versions } = datastream;
    const at = versions.findIndex(({ created }, index) => index > 0 && created <= (versions[index - 1]?.created ?? 0));
    const [earlier, later] = [versions[at - 1], versions[at]];
    if (!earlier || !later) return [];
    const detail =
      earlier.created === later.created
        ? `${later.id} has the date of ${earlier.id}, ${formatDate(later.created)}`
        : `${later.id} of ${formatDate(later.created)} comes after ${earlier.id} of ${formatDate(earlier.created)}`;
    const consequence = `All are moved with their dates. As in Fedora 3, ${currentVersion(datastream).id} is the current one`;
    return [{ finding: 'order', pid, datastream: id, version: later.id, detail, consequence }];
  });
}
