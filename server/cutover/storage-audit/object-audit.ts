// Reads one object through as a move would, and says what is odd about it.

import type { Measured } from '../../../translators/cutover/measures.ts';
import type { StorageFinding } from '../../../translators/cutover/storage-findings.ts';
import { orderFindings, versionFindings } from '../../../translators/cutover/storage-findings.ts';
import { contentModels } from '../../../translators/fedora3/rels.ts';
import { akubraName, legacyName } from '../../../translators/fedora3/storage/names.ts';
import type { Unread } from '../../../translators/fedora3/storage/read.ts';
import { contentToken } from '../../../translators/fedora3/storage/read.ts';
import { isBytes, withoutLogin } from '../../../translators/model/content.ts';
import { formatDate } from '../../../translators/model/dates.ts';
import { messageOf, refused } from '../../../translators/model/errors.ts';
import { pidOfUri } from '../../../translators/model/identifiers.ts';
import type { DigitalObject } from '../../../translators/model/object.ts';
import type { ObjectRecord } from '../../catalog/record.ts';
import type { FoundFile, StorageFiles } from '../../sources/storage/files.ts';
import { hasOwnName } from '../../sources/storage/files.ts';
import { shown } from '../../sources/storage/paths.ts';
import type { StorageReader } from '../../sources/storage/reader.ts';
import type { ObjectAudit } from './ledger.ts';

export interface AuditParts {
  readonly files: StorageFiles;
  readonly reader: StorageReader;
  /** Why a location will not work, if it will not. */
  readonly checkLocation: (location: string, isRedirect: boolean) => Promise<string | undefined>;
}

type Place = Pick<StorageFinding, 'pid' | 'datastream' | 'version'>;

const NO_MODEL = '(none)';
const FIND_AS_USUAL = 'It is found all the same, and is served and moved like any other';

/** Of the files for one token, the first is the one that counts. */
function fileFindings(
  { files }: AuditParts,
  place: Place,
  token: string,
  [first, ...others]: readonly FoundFile[],
): StorageFinding[] {
  if (!first) return [];
  const [name, file] = [first.path.slice(first.path.lastIndexOf('/') + 1), shown(first.path)];
  const findings = others.map(
    ({ path, row }): StorageFinding => ({
      finding: 'duplicate',
      ...place,
      file: shown(path),
      detail: `It is a second file for ${token}${row?.modified ? `, last changed at ${formatDate(row.modified)}` : ''}`,
      consequence: `${file} is served and moved, and this one is not. If that is the wrong one, take it out of the storage`,
    }),
  );
  const expected = files.akubraPath(place.version ? 'content' : 'object', token);
  if (first.path === expected || first.row?.layout === 'export') return findings;
  const isAkubra = first.row?.layout === 'akubra' || (!first.row?.layout && expected);
  const about = { ...place, file, consequence: FIND_AS_USUAL };
  if (!hasOwnName(name, token))
    findings.push({
      finding: 'renamed',
      ...about,
      detail: `Fedora 3 named it ${isAkubra ? akubraName(token) : legacyName(token)}${shown(name) === legacyName(token) ? ', in UTF-8' : ''}`,
    });
  else if (isAkubra && expected)
    findings.push({ finding: 'misplaced', ...about, detail: `Fedora 3 would look for it at ${shown(expected)}` });
  return findings;
}

async function externalFindings(
  { checkLocation }: AuditParts,
  { pid, datastreams }: DigitalObject,
): Promise<StorageFinding[]> {
  const findings: StorageFinding[] = [];
  for (const { id: datastream, controlGroup, versions } of datastreams) {
    for (const { id: version, content } of versions) {
      const problem = isBytes(content) ? undefined : await checkLocation(content.url, controlGroup === 'R');
      if (!problem || isBytes(content)) continue;
      const consequence = 'The location is moved as it is, and its content cannot be had until that is seen to';
      findings.push({
        finding: 'external',
        pid,
        datastream,
        version,
        detail: `${withoutLogin(content.url)}: ${problem}`,
        consequence,
      });
    }
  }
  return findings;
}

async function contentAudit(
  parts: AuditParts,
  object: DigitalObject,
): Promise<Pick<ObjectAudit, 'versions' | 'bytes' | 'packedBytes' | 'findings' | 'paths'>> {
  const [{ reader }, { pid }] = [parts, object];
  const audit = { versions: 0, bytes: 0, packedBytes: 0, findings: [] as StorageFinding[], paths: [] as string[] };
  const measured = await reader.whole(object, { pace: async () => {} }, (error) => messageOf(error));
  for (const [index, datastream] of object.datastreams.entries()) {
    for (const [at, version] of datastream.versions.entries()) {
      const [entry, found] = [{ datastream, version }, measured.datastreams[index]?.versions[at]?.content as Measured];
      audit.versions++;
      if (!isBytes(version.content)) continue;
      const { text, part }: Unread = version.content;
      const place = { pid, datastream: datastream.id, version: version.id };
      const own = text === undefined && !part ? await reader.filesOf(pid, entry).catch(() => []) : [];
      const file = own[0] && shown(own[0].path);
      audit.bytes += found.isMissing ? 0 : found.size;
      audit.packedBytes += part?.size ?? 0;
      audit.paths.push(...own.map(({ path }) => path));
      audit.findings.push(...fileFindings(parts, place, contentToken(pid, entry), own));
      const consequence = 'This version answers 502, and the object cannot be moved or changed until it can be read';
      if (found.problem && !found.isMissing)
        audit.findings.push({ finding: 'unreadableContent', ...place, file, detail: found.problem, consequence });
      else audit.findings.push(...versionFindings(pid, entry, found).map((finding) => ({ ...finding, file })));
    }
  }
  return audit;
}

function metadataFindings({ object: { pid }, problems }: ObjectRecord): StorageFinding[] {
  return Object.entries(problems).map(([datastream, problem]) => ({
    finding: 'metadata',
    pid,
    datastream,
    detail: `It cannot be read: ${problem}`,
    consequence: `It is moved as it is. ${datastream === 'POLICY' ? 'Requests for the object are denied until it is repaired' : 'Searches do not show what it says'}`,
  }));
}

export async function auditObject(parts: AuditParts, pid: string): Promise<ObjectAudit> {
  const [{ files, reader }, at] = [parts, Date.now()];
  let own: FoundFile[] = [];
  try {
    own = await files.ofObject(pid);
    if (!own[0]) throw refused('Its file has left the storage during the audit');
    const document = await reader.document(pid, own[0]);
    const { object } = document;
    const content = await contentAudit(parts, object);
    // If this fails, the content that is at fault has its finding.
    const record = await reader.recordOf(document).catch(() => undefined);
    const isLacking = ({ datastream }: StorageFinding): boolean =>
      content.findings.some((other) => other.finding === 'missing' && other.datastream === datastream);
    const findings = [
      ...fileFindings(parts, { pid }, pid, own),
      ...content.findings,
      ...orderFindings(object),
      ...(record ? metadataFindings(record).filter((finding) => !isLacking(finding)) : []),
      ...(await externalFindings(parts, object)),
    ];
    if (document.isUndated) {
      const consequence =
        "It is served and moved with the object's other dates in their place, or else with that of its file";
      findings.push({
        finding: 'undated',
        pid,
        file: shown(document.path),
        detail: 'The object or a version has no date',
        consequence,
      });
    }
    const models = contentModels(pid, record?.metadata['RELS-EXT'] ?? [])
      .map((uri) => pidOfUri(uri) ?? uri)
      .filter((model) => model !== 'fedora-system:FedoraObject-3.0');
    return { ...content, pid, at, isReadable: true, models: models.length > 0 ? models : [NO_MODEL], findings };
  } catch (error) {
    // A storage that has gone is no fault of this object.
    await files.requireMounted();
    const consequence = 'It answers 502, is in no search and cannot be moved, until its file is restored from a backup';
    const finding: StorageFinding = {
      finding: 'unreadable',
      pid,
      file: own[0] && shown(own[0].path),
      detail: messageOf(error),
      consequence,
    };
    const findings = [finding, ...fileFindings(parts, { pid }, pid, own)];
    return { pid, at, isReadable: false, models: [], versions: 0, bytes: 0, packedBytes: 0, findings, paths: [] };
  }
}
