// `check --fedora3-storage`: runs the audit, writes its report, and sums it up for a person.

import { open, rename, rm, writeFile } from 'node:fs/promises';
import { FINDINGS_HEADER, findingRow, STORAGE_FINDINGS } from '../../translators/cutover/storage-findings.ts';
import { messageOf } from '../../translators/model/errors.ts';
import { Fetcher } from '../access/outgoing/fetcher.ts';
import type { Tally } from '../cutover/storage-audit/ledger.ts';
import type { AuditParts } from '../cutover/storage-audit/object-audit.ts';
import type { AuditSummary } from '../cutover/storage-audit/storage-audit.ts';
import { auditStorage } from '../cutover/storage-audit/storage-audit.ts';
import type { Settings } from '../settings/settings.ts';
import { removeInventory } from '../sources/storage/inventory.ts';
import type { StorageLayout } from '../sources/storage/layout.ts';
import { describeLayout, refuseWithin } from '../sources/storage/layout.ts';
import { print } from './print.ts';
import { paceOf, progressBar } from './progress.ts';

const MOST_SHOWN = 15;
const REDRAW_MS = 100;
/** What the catalog and the inventory take for an object with five datastreams, rounded up. */
const CATALOG_BYTES = 16_000;
const STAND_IN = 'http://local.fedora.server/';
/** As the URLs of Fedora 3's API look, on whatever host. */
const API_URL = /^(https?:\/\/[^/]+\/[^/]+)\/(?:get|objects)\/[A-Za-z\d.-]+(?::|%3A)/i;

const figure = (number: number): string => number.toLocaleString('en');

function sizeText(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), 4);
  return power === 0
    ? `${bytes} bytes`
    : `${(bytes / 1000 ** power).toFixed(1)} ${['kB', 'MB', 'GB', 'TB'][power - 1]}`;
}

function tallyLines(heading: string, tallies: readonly Tally[]): string[] {
  const shown = tallies.slice(0, MOST_SHOWN);
  const width = Math.max(heading.length, ...shown.map(({ name }) => name.length));
  const line = (name: string, ...cells: string[]): string =>
    name.padEnd(width) + cells.map((cell) => cell.padStart(13)).join('');
  return [
    '',
    line(heading, 'Objects', 'Versions', 'Content'),
    ...shown.map(({ name, objects, versions, bytes }) =>
      line(name, figure(objects), figure(versions), sizeText(bytes)),
    ),
    ...(tallies.length > shown.length ? [`and ${tallies.length - shown.length} more`] : []),
  ];
}

/** A sample cannot tell the content of the rest, and so their files stand in. */
function roomNeeded({ objects, fileBytes, read }: AuditSummary): { store: number; data: number } {
  return {
    store: read.objects < objects ? fileBytes : read.bytes,
    data: objects * CATALOG_BYTES + 2 * read.mostPacked,
  };
}

function summaryLines(summary: AuditSummary, name: string): string[] {
  const { layouts, objects, read, namespaces, models, findings } = summary;
  const [isSample, room] = [read.objects < objects, roomNeeded(summary)];
  const counts = Object.entries(STORAGE_FINDINGS).flatMap(([kind, words]) => {
    const count = findings[kind as keyof typeof findings];
    return count ? `${figure(count).padStart(9)} ${words} (${kind})` : [];
  });
  const extent = isSample ? `A sample of ${figure(read.objects)} was read, with` : 'All were read, with';
  return [
    `The storage is ${layouts.join(', and ')}. It has ${figure(objects)} objects.`,
    `${extent} ${figure(read.versions)} versions and ${sizeText(read.bytes)} of content.`,
    ...tallyLines('Namespace', namespaces),
    ...tallyLines('Content model', models),
    '',
    `The store needs room for ${isSample ? 'about ' : ''}${sizeText(room.store)} of content, and for its own description of each object and version.`,
    `Each proxy's --data needs about ${sizeText(room.data)}.`,
    '',
    ...counts,
    counts.length > 0
      ? `${name}.csv has each finding, and what will happen to it. ${name}.json has the counts.`
      : `There are no findings${isSample ? ' in the sample' : ''}. The report is in ${name}.csv and ${name}.json.`,
  ];
}

/** Asks what `serve` with these settings would make of a location. Nothing is fetched. */
function locationCheck(
  settings: Settings,
  fetcher: Fetcher,
  { addresses }: StorageLayout,
): AuditParts['checkLocation'] {
  const { services, publicUrl, fedora3 } = settings.access.fetching;
  return async (location, isRedirect) => {
    const isStandIn = location.startsWith(STAND_IN);
    if (isStandIn && !location.startsWith(`${STAND_IN}fedora/`) && !services && !publicUrl)
      return "it lies on Fedora 3's web server. Keep that running and name it in --services, or move the content";
    const known = [...addresses, ...(fedora3 ? [fedora3] : [])];
    const problem = await fetcher.problemWithoutFedora3(location, isRedirect, known);
    const base = isStandIn ? undefined : API_URL.exec(location)?.[1];
    if (problem || !base || base === publicUrl) return problem;
    return 'it names the API of a Fedora 3. If that is this one, it works only if the proxy takes that address over, as --public-url';
  };
}

/** Says whether there are no findings. */
export async function checkStorage(
  settings: Settings,
  layout: StorageLayout,
  sample: number,
  report = 'storage-audit',
): Promise<boolean> {
  const name = report.replace(/\.(json|csv)$/, '');
  const [partial, progressFile] = [`${name}.csv.partial`, `${name}.progress`];
  refuseWithin(layout, `${name}.csv`, '--report');
  const csv = await open(partial, 'w').catch((error) => {
    throw new Error(`The report cannot be written: ${messageOf(error)}. Name another place with --report.`);
  });
  const fetcher = new Fetcher(
    () => `http://127.0.0.1:${settings.port}${settings.repository.contextPath}`,
    settings.access.fetching,
  );
  const show = progressBar(process.stderr);
  let [shownAt, began] = [0, 0];
  const isDue = (): boolean => {
    if (Date.now() - shownAt < REDRAW_MS) return false;
    shownAt = Date.now();
    return true;
  };
  try {
    print(`Reading Fedora 3's ${describeLayout(layout)}.`);
    await csv.writeFile(FINDINGS_HEADER);
    const summary = await auditStorage({
      layout,
      progressFile,
      sample,
      checkLocation: locationCheck(settings, fetcher, layout),
      listed: (files) =>
        process.stderr.isTTY && isDue() && process.stderr.write(`\r\x1b[K${figure(files)} files listed`),
      progress: (done, total, earlier) => {
        if (!began && earlier > 0)
          print(`Resuming: ${figure(earlier)} objects were read by an earlier run, and have not changed.`);
        began ||= Date.now();
        if (done === total || isDue())
          show(done, total, done === total, paceOf(done - earlier, total - earlier, Date.now() - began));
      },
      found: (finding) => csv.writeFile(findingRow(finding)),
    });
    const {
      read: { objects, versions, bytes },
      ...rest
    } = summary;
    const json = {
      format: 1,
      stores: layout.stores,
      finished: new Date(),
      ...rest,
      read: { objects, versions, bytes },
      room: roomNeeded(summary),
    };
    await writeFile(`${name}.json`, `${JSON.stringify(json, undefined, 1)}\n`);
    await rename(partial, `${name}.csv`);
    removeInventory(progressFile);
    for (const line of summaryLines(summary, name)) print(line);
    return Object.keys(summary.findings).length === 0;
  } finally {
    await Promise.all([csv.close(), fetcher.close(), rm(partial, { force: true })]);
  }
}
