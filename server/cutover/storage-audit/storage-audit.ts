// An audit of Fedora 3's storage before any move. It needs no store, and reads as serving and moving will.

import type { StorageFinding } from '../../../translators/cutover/storage-findings.ts';
import { IGNORED } from '../../../translators/cutover/storage-findings.ts';
import { isBackupName } from '../../../translators/fedora3/storage/names.ts';
import { StorageFiles } from '../../sources/storage/files.ts';
import type { FileRow } from '../../sources/storage/inventory.ts';
import { type Inventory, pathOf, removeInventory } from '../../sources/storage/inventory.ts';
import type { StorageLayout } from '../../sources/storage/layout.ts';
import { noObjectsIn } from '../../sources/storage/layout.ts';
import { shown } from '../../sources/storage/paths.ts';
import { StorageReader } from '../../sources/storage/reader.ts';
import { inParallel } from '../pacing.ts';
import type { Tally } from './ledger.ts';
import { Ledger } from './ledger.ts';
import type { AuditParts } from './object-audit.ts';
import { auditObject } from './object-audit.ts';

export interface AuditRequest {
  readonly layout: StorageLayout;
  /** Where it keeps its place. An audit that finds the file there resumes. */
  readonly progressFile: string;
  /** How many objects to read. */
  readonly sample: number;
  readonly checkLocation: AuditParts['checkLocation'];
  readonly listed: (files: number) => void;
  /** `earlier` of those that are done were read by an earlier run. */
  readonly progress: (done: number, total: number, earlier: number) => void;
  readonly found: (finding: StorageFinding) => Promise<void>;
}

export interface AuditSummary {
  /** What was found to be there, such as "Akubra, with the hash pattern ##". */
  readonly layouts: readonly string[];
  /** In the whole storage, whatever the sample. */
  readonly objects: number;
  readonly fileBytes: number;
  /** Of the objects that were read. */
  readonly read: Tally & { readonly mostPacked: number };
  readonly namespaces: readonly Tally[];
  readonly models: readonly Tally[];
  readonly findings: Partial<Record<StorageFinding['finding'], number>>;
}

const AT_ONCE = 4;
const PAGE = 1000;

function looseFindings(row: FileRow & { isUsed: number; hasObject: number }): StorageFinding[] {
  const { kind, pid, token, link, note, isUsed, hasObject } = row;
  const [, datastream, version] = (kind === 'content' && token?.split('+')) || [];
  const about = { pid, datastream, version, file: shown(pathOf(row)) };
  if (kind === 'unseen')
    return [
      {
        finding: 'unseen',
        ...about,
        detail: `It may be or hold an object, but ${note}`,
        consequence: 'What it holds is neither served nor moved, and verify fails for as long as it is there',
      },
    ];
  if (link !== undefined) {
    const consequence =
      kind === 'folder' || kind === 'object' || isUsed ? 'It is followed, as Fedora 3 follows it' : IGNORED;
    return [
      {
        finding: 'link',
        ...about,
        detail: `It is a link to ${shown(link)}${note ? `, but ${note}` : ''}`,
        consequence,
      },
    ];
  }
  if (kind === 'copy') {
    const consequence = hasObject
      ? IGNORED
      : `${IGNORED}. No other file has ${pid}. To have it served, give it that object's name`;
    return [
      { finding: 'stray', ...about, detail: `It holds ${pid} under another name, as a backup does`, consequence },
    ];
  }
  if (kind !== 'content' || isBackupName(row.name))
    return [
      {
        finding: 'stray',
        file: about.file,
        detail: `It is not Fedora 3's${note ? `: ${note}` : ''}`,
        consequence: IGNORED,
      },
    ];
  const detail = `${hasObject ? `${pid} names no such version` : `There is no object ${pid}`}. It has ${row.size} bytes`;
  return [{ finding: 'orphan', ...about, detail, consequence: IGNORED }];
}

function layoutsIn(files: StorageFiles): string[] {
  const pattern = files.placeOf('object')?.pattern;
  const words = {
    akubra: `Akubra${pattern === undefined ? '' : pattern ? `, with the hash pattern ${pattern}` : ', with no hash pattern'}`,
    legacy: 'the legacy layout',
    export: 'exports',
  };
  const rows = files.inventory.rows("SELECT layout FROM files WHERE kind = 'object' GROUP BY 1 ORDER BY count(*) DESC");
  return rows.map(({ layout = 'export' }) => words[layout]);
}

/** A sample is spread evenly over the PIDs, and so is the same in each run. */
function* chosen(inventory: Inventory, total: number, sample: number): Generator<string> {
  let index = 0;
  for (let page = inventory.objects('', PAGE); page.length > 0; page = inventory.objects(page.at(-1)?.pid ?? '', PAGE))
    for (const { pid } of page) if ((index++ * sample) % total < sample) yield pid;
}

async function audit(files: StorageFiles, request: AuditRequest): Promise<AuditSummary> {
  const [{ inventory }, { signal }] = [files, new AbortController()];
  const [ledger, parts] = [new Ledger(inventory), { ...request, files, reader: new StorageReader(files) }];
  await files.scan(signal, request.listed);
  const [{ objects = 0, fileBytes = 0 } = {}] = inventory.rows<{ objects: number; fileBytes: number }>(
    "SELECT count(DISTINCT iif(kind = 'object', pid, NULL)) AS objects, total(size) AS fileBytes FROM files WHERE kind IN ('object', 'content')",
  );
  if (objects === 0) throw new NoObjects(`--fedora3-storage: ${noObjectsIn(files.layout)}`);
  ledger.forgetOutdated();
  const total = Math.min(request.sample, objects);
  let earlier = 0;
  for (const pid of chosen(inventory, objects, total)) earlier += Number(ledger.has(pid));
  let done = earlier;
  request.progress(done, total, earlier);
  await inParallel(chosen(inventory, objects, total), AT_ONCE, signal, async (pid) => {
    if (ledger.has(pid)) return;
    ledger.add(await auditObject(parts, pid));
    request.progress(++done, total, earlier);
  });

  const findings: AuditSummary['findings'] = {};
  const tell = (finding: StorageFinding): Promise<void> => {
    findings[finding.finding] = (findings[finding.finding] ?? 0) + 1;
    return request.found(finding);
  };
  for (const finding of ledger.objectFindings()) await tell(finding);
  for (const row of ledger.looseFiles()) for (const finding of looseFindings(row)) await tell(finding);
  return {
    layouts: layoutsIn(files),
    objects,
    fileBytes,
    read: ledger.total(),
    namespaces: ledger.byNamespace(),
    models: ledger.byModel(),
    findings,
  };
}

class NoObjects extends Error {}

/** The progress file stays, for the caller to remove once the report is whole. */
export async function auditStorage(request: AuditRequest): Promise<AuditSummary> {
  const files = new StorageFiles(request.layout, request.progressFile);
  return audit(files, request)
    .finally(() => files.inventory.close())
    .catch((error) => {
      if (error instanceof NoObjects) removeInventory(request.progressFile);
      throw error;
    });
}
