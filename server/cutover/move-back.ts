// Returns one object to Fedora 3. Fedora 4 answers for it until Fedora 3 has been found to hold all of it.
import { compareObjects, isFault } from '../../translators/cutover/compare.ts';
import { measure } from '../../translators/cutover/measures.ts';
import type { ObjectReport } from '../../translators/cutover/report.ts';
import { checksumForm } from '../../translators/fedora3/inline-xml.ts';
import { refused } from '../../translators/model/errors.ts';
import {
  currentVersion,
  type DatastreamVersion,
  type DigitalObject,
  withContents,
} from '../../translators/model/object.ts';
import type { ObjectRecord } from '../catalog/catalog.ts';
import { Management } from '../fedora3/management.ts';
import { type Body, toBuffer } from '../fedora4/contents.ts';
import { measureCopy, measureOriginal, rereadCopy, type Turn } from './measuring.ts';
import { dropCopy, type Move, refuseOver } from './move.ts';
import { whileMoving, whilePlaced } from './store.ts';
import { examine } from './verify.ts';

/** An ingest lays out inline XML anew, and writes the current DC anew and sums it. What they say must be the same. */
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
      isRewritten({ datastream, version }) ? { ...version, checksum: undefined } : version,
    ),
  }));
  return { ...object, datastreams, lastModifiedDate: 0 };
}

async function checkReturned(turn: Turn, ours: ObjectRecord): Promise<void> {
  const { cutover, pid } = turn;
  const [theirs, stored] = [await cutover.reader.record(pid), await cutover.reader.stored(pid)];
  if (!theirs || !stored) throw refused('Fedora 3 took the object, but does not have it');
  const opener = (record: ObjectRecord) => (entry: DatastreamVersion) => {
    const datastream = record.object.datastreams.find(({ id }) => id === entry.datastream.id) ?? entry.datastream;
    const version = datastream.versions.find(({ id }) => id === entry.version.id) ?? entry.version;
    return cutover.store.openContent(record, { datastream, version });
  };
  const sent = await asIngested(await measureCopy(turn, ours), ours, opener(ours));
  const kept = await asIngested(await measureOriginal(turn, stored), theirs, opener(theirs));
  refuseOver(compareObjects(sent, kept), 'Fedora 3 did not keep the object as it was sent');
}

async function purgeOriginal({ cutover, pid }: Turn): Promise<void> {
  if (await cutover.reader.stored(pid))
    await new Management(cutover.connection).call('purgeObject', { pid, logMessage: '' });
}

async function replaceOriginal(turn: Turn, record: ObjectRecord): Promise<void> {
  const { connection, placement, store } = turn.cutover;
  const ingest = await new Management(connection).prepareReturn(record.object, (entry) =>
    store.openContent(record, entry),
  );
  await placement.mark(turn.pid, 'returning');
  await purgeOriginal(turn);
  await ingest();
  await checkReturned(turn, record);
}

/** Whether Fedora 4 has nothing that the original lacks. Rot, and what a migration lost, are no changes. */
async function isUnchanged({ cutover, pid }: Turn, record: ObjectRecord, { outcome }: ObjectReport): Promise<boolean> {
  if (outcome === 'identical' || outcome === 'new') return outcome === 'identical';
  const original = await cutover.reader.stored(pid);
  return (
    original !== undefined &&
    (record.fingerprint !== undefined || record.object.lastModifiedDate <= original.lastModifiedDate)
  );
}

async function moveBack(turn: Turn): Promise<Move> {
  const { cutover, pid } = turn;
  const { placement, options } = cutover;
  const mark = await options.backend.marks.get(pid);
  const record = mark === 'fedora3' ? undefined : await rereadCopy(turn);
  if (!record && (mark === undefined || mark === 'fedora3')) {
    if (!(await placement.refresh(pid))) throw refused('Neither server has it');
    return 'skipped';
  }
  const report = await examine(turn);
  const faults = report.findings.filter(isFault);
  if (!record) {
    if (mark === 'purged') await purgeOriginal(turn);
  } else if (!(await isUnchanged(turn, record, report))) {
    refuseOver(faults, 'It has changed since its move, and lacks something that its original has');
    await replaceOriginal(turn, record);
  }
  await placement.mark(pid, 'fedora3');
  // Another tool's copy is not ours to delete, and a damaged one is evidence.
  if (record && !record.fingerprint && faults.length === 0) await dropCopy(turn);
  await placement.refresh(pid);
  return 'moved';
}

export function moveObjectBack(turn: Turn): Promise<Move> {
  const [{ catalog }, { pid }] = [turn.cutover.options, turn];
  return whileMoving(catalog, pid, () => whilePlaced(catalog, pid, () => moveBack(turn)));
}
