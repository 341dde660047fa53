// Moves one object to Fedora 4: copies it, compares the copy, and only then switches over. Fedora 3 is only read.
import { isDeepStrictEqual } from 'node:util';
import { compareObjects, describeFinding, type Finding, fixityFindings } from '../../translators/cutover/compare.ts';
import { refused } from '../../translators/model/errors.ts';
import type { DigitalObject } from '../../translators/model/object.ts';
import { Spool } from '../repository/spool.ts';
import { measureCopy, measureOriginal, rereadCopy, type Turn, throttled } from './measuring.ts';
import { whileMoving, whilePlaced } from './store.ts';

/** `skipped` is for an object that is already where it was to go. */
export type Move = 'moved' | 'skipped';

export function refuseOver(findings: readonly Finding[], reason: string): void {
  const [first] = findings;
  if (first)
    throw refused(
      `${reason}. ${describeFinding(first)}${findings.length > 1 ? ` (and ${findings.length - 1} more)` : ''}`,
    );
}

/** Only for a copy that its mark keeps from being served. */
export async function dropCopy({ cutover, pid }: Turn): Promise<void> {
  const { catalog, backend } = cutover.options;
  if (await catalog.entryOf(pid))
    await backend.store.purge(pid).catch((error) => error.kind === 'notFound' || Promise.reject(error));
}

async function copy(turn: Turn, stored: DigitalObject): Promise<void> {
  const { reader, options } = turn.cutover;
  const spool = new Spool(options.spoolFolder);
  try {
    const object = await reader.whole(stored, () => throttled(spool.sink(), turn));
    // An attempt that was cut short may have left a copy of which the catalog has not heard.
    if (await options.backend.store.find(turn.pid)) await dropCopy(turn);
    await options.backend.store.create(object);
  } finally {
    await spool.dispose();
  }
  const record = await rereadCopy(turn);
  if (!record) throw refused('The copy is not in Fedora 4');
  const [original, made] = [await measureOriginal(turn, stored), await measureCopy(turn, record)];
  refuseOver([...fixityFindings(made, 'damage'), ...compareObjects(original, made)], 'The copy is not the same');
}

async function move(turn: Turn): Promise<Move> {
  const { cutover, pid } = turn;
  const { reader, placement, options } = cutover;
  const holdingWrites = <T>(task: () => Promise<T>): Promise<T> => whilePlaced(options.catalog, pid, task);
  const read = async (): Promise<DigitalObject> =>
    (await reader.stored(pid)) ?? Promise.reject(refused('Fedora 3 has no such object'));

  const stored = await holdingWrites(async () => {
    const mark = await options.backend.marks.get(pid);
    if (mark ? mark !== 'fedora3' : await placement.copyOf(pid)) return void (await placement.refresh(pid));
    const found = await read();
    // Without this, its copy would pass for an object that Fedora 3 has no part in.
    if (!(await options.catalog.originals.get(pid))) await placement.refresh(pid);
    // From here on, what Fedora 4 has under the PID is not served.
    if (!mark) await options.backend.marks.set(pid, 'fedora3');
    return found;
  });
  if (!stored) return 'skipped';

  // Writes go on during the first attempt. If one comes, the second has the object to itself.
  const failure = await copy(turn, stored).then(
    () => undefined,
    (error) => ({ error }),
  );
  await holdingWrites(async () => {
    try {
      const latest = await read();
      if (!isDeepStrictEqual(latest, stored)) await copy(turn, latest);
      else if (failure) throw failure.error;
    } catch (error) {
      // If this fails, the next attempt drops it.
      await dropCopy(turn).catch(() => {});
      throw error;
    }
    await placement.mark(pid, 'moved');
  });
  return 'moved';
}

export const moveObject = (turn: Turn): Promise<Move> =>
  whileMoving(turn.cutover.options.catalog, turn.pid, () => move(turn));
