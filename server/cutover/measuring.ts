// Reads every version of an object through, on either server, past every cache.

import { type Measured, measure, measuringSink } from '../../translators/cutover/measures.ts';
import type { ChecksumType } from '../../translators/model/checksum.ts';
import { sumOf, textOf } from '../../translators/model/content.ts';
import { messageOf } from '../../translators/model/errors.ts';
import { type DigitalObject, withContents } from '../../translators/model/object.ts';
import type { ObjectRecord } from '../catalog/record.ts';
import { chunksOf } from '../content/bytes.ts';
import type { Spool } from '../content/spool.ts';
import { VersionGone } from '../objects/objects.ts';
import { StoreError } from '../stores/errors.ts';
import type { StoreTurn, Turn } from './turn.ts';

export const measureOriginal = (turn: Turn, stored: DigitalObject, spool?: Spool): Promise<DigitalObject> =>
  turn.cutover.source.whole(stored, {
    pace: (bytes) => turn.bytes.take(bytes),
    keep: spool && (() => spool.sink()),
    refer: spool && ((file) => spool.refer(file)),
  });

/** The object as the store has it this moment, and not as the catalog remembers it. */
export async function rereadCopy({ cutover, pid }: StoreTurn): Promise<ObjectRecord | undefined> {
  const { catalog, backend } = cutover.options;
  const entry = await catalog.entryOf(pid);
  if (entry) await catalog.expire(entry.path);
  return backend.objects.find(pid);
}

export function measureCopy(turn: StoreTurn, record: ObjectRecord, withChecksums = false): Promise<DigitalObject> {
  const { backend } = turn.cutover.options;
  return withContents(record.object, async (entry, recorded): Promise<Measured> => {
    const [text, { checksum }] = [textOf(recorded), entry.version];
    const types = withChecksums && checksum ? [checksum.type] : [];
    if (text !== undefined) return measure([Buffer.from(text)], types);
    // What another tool put in Fedora 6 may be known by another digest than SHA-1.
    const { algorithm, hex } = sumOf(recorded);
    const known = algorithm.replace('sha', 'SHA-') as ChecksumType;
    const sink = measuringSink([...types, known]);
    try {
      for await (const chunk of chunksOf(await backend.objects.rereadContent(record, entry))) {
        await turn.bytes.take(chunk.length);
        await sink.write(chunk);
      }
    } catch (error) {
      // Only if the store is up does the fault lie in these bytes.
      const mayBeDamage = error instanceof StoreError || /^UND_ERR/.test((error as NodeJS.ErrnoException).code ?? '');
      if (error instanceof VersionGone || !mayBeDamage) throw error;
      await backend.ping();
      return { ...recorded, problem: `The store cannot give its bytes: ${messageOf(error)}` };
    }
    const found = await sink.end();
    return found.sums?.[known] === hex
      ? found
      : { ...found, problem: 'Its bytes are not those that the store was given' };
  });
}
