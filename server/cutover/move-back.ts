// Returns one object to Fedora 3. The store answers for it until Fedora 3 has been found to hold all of it.

import { compareObjects, hasOwnChanges, isFault } from '../../translators/cutover/compare.ts';
import { measure } from '../../translators/cutover/measures.ts';
import type { ObjectReport } from '../../translators/cutover/report.ts';
import { checksumForm } from '../../translators/fedora3/inline-xml.ts';
import { refused } from '../../translators/model/errors.ts';
import {
  currentVersion,
  type DatastreamVersion,
  type DigitalObject,
  findDatastream,
  isSameVersion,
  withContents,
} from '../../translators/model/object.ts';
import type { ObjectRecord } from '../catalog/record.ts';
import { type Body, toBuffer } from '../content/bytes.ts';
import { Management } from '../sources/fedora3/management.ts';
import type { Fedora3Source } from '../sources/fedora3/source.ts';
import { whileMoving, whilePlaced } from './locks.ts';
import { measureCopy, measureOriginal, rereadCopy } from './measuring.ts';
import { dropCopy, type Move, refuseOver } from './move.ts';
import type { Turn } from './turn.ts';
import { examine } from './verify.ts';

export const NO_WAY_BACK = 'Objects can go back only to a running Fedora 3. Start it, and name it in --fedora3';

function liveOf({ cutover }: Turn): Fedora3Source {
  if (!cutover.options.live) throw refused(NO_WAY_BACK);
  return cutover.options.live;
}

/** An ingest lays out inline XML anew, writes the current DC anew, and sums both. What they say must be the same. */
async function asIngested(
  measured: DigitalObject,
  { metadata }: ObjectRecord,
  open: (entry: DatastreamVersion) => Promise<Body>,
): Promise<DigitalObject> {
  const isRewritten = ({ datastream, version }: DatastreamVersion): boolean =>
    datastream.id === 'DC' && version === currentVersion(datastream);
  const object = await withContents(measured, async (entry, content) => {
    if (isRewritten(entry))
      return measure([Buffer.from(JSON.stringify(metadata.DC.map((field) => JSON.stringify(field)).sort()))]);
    if (entry.datastream.controlGroup !== 'X') return content;
    return measure([Buffer.from(checksumForm((await toBuffer(await open(entry))).toString()))]);
  });
  const datastreams = object.datastreams.map((datastream) => ({
    ...datastream,
    versions: datastream.versions.map((version) =>
      datastream.controlGroup === 'X' || isRewritten({ datastream, version })
        ? { ...version, checksum: undefined }
        : version,
    ),
  }));
  return { ...object, datastreams, lastModifiedDate: 0 };
}

async function checkReturned(turn: Turn, ours: ObjectRecord): Promise<void> {
  const { cutover, pid } = turn;
  const [theirs, stored] = [await cutover.source.record(pid), await cutover.source.stored(pid)];
  if (!theirs || !stored) throw refused('Fedora 3 took the object, but does not have it');
  const opener = (record: ObjectRecord) => (entry: DatastreamVersion) => {
    const datastream = record.object.datastreams.find(({ id }) => id === entry.datastream.id) ?? entry.datastream;
    const version = datastream.versions.find(({ id }) => id === entry.version.id) ?? entry.version;
    return cutover.objects.openContent(record, { datastream, version });
  };
  const sent = await asIngested(await measureCopy(turn, ours), ours, opener(ours));
  const kept = await asIngested(await measureOriginal(turn, stored), theirs, opener(theirs));
  refuseOver(compareObjects(sent, kept), 'Fedora 3 did not keep the object as it was sent');
}

async function purgeOriginal(turn: Turn): Promise<void> {
  const { cutover, pid } = turn;
  if (await cutover.source.stored(pid))
    await new Management(liveOf(turn).connection).call('purgeObject', { pid, logMessage: '' });
}

/** Fedora 3 is stricter at ingest than with what it holds, and by then the original would be gone. */
async function checkReturnable(turn: Turn, object: DigitalObject): Promise<void> {
  const [{ reader }, { pid }] = [liveOf(turn), turn];
  const ids = object.datastreams.flatMap(({ id, versions }) => [id, ...versions.map((version) => version.id)]).sort();
  const twice = ids.find((id, index) => id === ids[index - 1]);
  if (twice) throw refused(`Fedora 3 would not take it back, since ${twice} is the id of two datastreams or versions`);
  const original = await reader.stored(pid);
  for (const datastream of original?.datastreams.filter(({ controlGroup }) => controlGroup !== 'X') ?? []) {
    const kept = findDatastream(object, datastream.id)?.versions ?? [];
    for (const version of datastream.versions.filter(({ checksum }) => checksum)) {
      if (!kept.some((own) => isSameVersion(own, version))) continue;
      if (!(await reader.hasItsChecksum(pid, { datastream, version })))
        throw refused(`Fedora 3 would not take it back, since ${version.id} does not have its recorded checksum`);
    }
  }
}

async function replaceOriginal(turn: Turn, record: ObjectRecord): Promise<void> {
  const [{ placement, objects }, { connection }] = [turn.cutover, liveOf(turn)];
  await checkReturnable(turn, record.object);
  const ingest = await new Management(connection).prepareReturn(record.object, (entry) =>
    objects.openContent(record, entry),
  );
  await placement.mark(turn.pid, 'returning');
  await purgeOriginal(turn);
  await ingest();
  await checkReturned(turn, record);
}

/** Whether the store has nothing that the original lacks. Rot, and what a migration lost, are no changes. */
async function isUnchanged({ cutover, pid }: Turn, record: ObjectRecord, { outcome }: ObjectReport): Promise<boolean> {
  if (outcome === 'identical' || outcome === 'new') return outcome === 'identical';
  const original = await cutover.source.stored(pid);
  return original !== undefined && (record.fingerprint !== undefined || !hasOwnChanges(record.object, original));
}

async function moveBack(turn: Turn): Promise<Move> {
  const { cutover, pid } = turn;
  const { placement, options } = cutover;
  const mark = await options.backend.marks.get(pid);
  const record = mark === 'fedora3' ? undefined : await rereadCopy(turn);
  if (!record && (mark === undefined || mark === 'fedora3')) {
    if (!(await placement.refresh(pid))) throw refused('Neither server has it');
    return { outcome: 'skipped' };
  }
  const report = await examine(turn);
  const faults = report.findings.filter(isFault);
  if (!record) {
    if (mark === 'purged' || mark === 'reused') await purgeOriginal(turn);
  } else if (!(await isUnchanged(turn, record, report))) {
    refuseOver(faults, 'It has changed since its move, and lacks something that its original has');
    await replaceOriginal(turn, record);
  }
  await placement.mark(pid, 'fedora3');
  // Another tool's copy is not ours to delete, and a damaged one is evidence.
  if (record && !record.fingerprint && faults.length === 0) await dropCopy(turn);
  await placement.refresh(pid);
  return { outcome: 'moved' };
}

export function moveObjectBack(turn: Turn): Promise<Move> {
  const [{ catalog }, { pid }] = [turn.cutover.options, turn];
  return whileMoving(catalog, pid, () => whilePlaced(catalog, pid, () => moveBack(turn)));
}
