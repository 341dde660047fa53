// Moves one object to the store: copies it, compares the copy, and only then switches over. Fedora 3 is only read.

import { isDeepStrictEqual } from 'node:util';
import type { Acceptance } from '../../translators/cutover/acceptance.ts';
import { accept, GUARDS_ACCESS, guardsAccess } from '../../translators/cutover/acceptance.ts';
import { compareObjects, describeFinding, type Finding, fixityFindings } from '../../translators/cutover/compare.ts';
import { judgeOriginal } from '../../translators/cutover/fixity.ts';
import { withoutMissing } from '../../translators/cutover/omissions.ts';
import { refused } from '../../translators/model/errors.ts';
import type { DigitalObject } from '../../translators/model/object.ts';
import { Spool } from '../content/spool.ts';
import { externalFindings } from './external-content.ts';
import { whileMoving, whilePlaced } from './locks.ts';
import { measureCopy, measureOriginal, rereadCopy } from './measuring.ts';
import type { Turn } from './turn.ts';

export interface Move {
  /** `skipped` is for an object that is already where it was to go. A `corrupt` one stays until it is accepted. */
  readonly outcome: 'moved' | 'skipped' | 'corrupt';
  readonly findings?: readonly Finding[];
}

/** How the reason starts for an object that a move has left for being corrupt. */
export const CORRUPT = 'It is damaged in Fedora 3';

/** Why the object was left where it is, if it was. */
export function corruptionOf({ outcome, findings = [] }: Move): string | undefined {
  const corrupt = findings
    .filter(({ kind }) => kind === 'corrupt')
    .map((finding) => describeFinding(finding) + (guardsAccess(finding) ? `. ${GUARDS_ACCESS}` : ''));
  return outcome === 'corrupt' ? `${CORRUPT}. ${corrupt.join('. ')}` : undefined;
}

const isCorrupt = ({ findings }: Acceptance): boolean => findings.some(({ kind }) => kind === 'corrupt');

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
    await backend.objects.purge(pid).catch((error) => error.kind === 'notFound' || Promise.reject(error));
}

/** Gives what was found in the original. If that is corrupt, no copy is made. */
async function copy(turn: Turn, stored: DigitalObject, mayHaveCopy = true): Promise<Acceptance> {
  const [{ options }, { pid }] = [turn.cutover, turn];
  const spool = new Spool(options.spoolFolder);
  try {
    const measured = await measureOriginal(turn, stored, spool);
    const found = judgeOriginal(stored, measured);
    const earlier = mayHaveCopy ? await options.backend.marks.accepted(pid) : [];
    const judged = accept(pid, found, turn.accepted, earlier);
    if (isCorrupt(judged)) return judged;
    const original = await withoutMissing(measured, turn.operator || 'unknown', Date.now());
    // An attempt that was cut short may have left a copy of which the catalog has not heard.
    if (mayHaveCopy && (await options.backend.objects.find(pid))) await dropCopy(turn);
    await options.backend.objects.create(original);
    await spool.dispose();
    const record = await rereadCopy(turn);
    if (!record) throw refused('The copy is not in the store');
    const made = await measureCopy(turn, record);
    refuseOver([...fixityFindings(made, 'damage'), ...compareObjects(original, made)], 'The copy is not the same');
    return { ...judged, findings: [...judged.findings, ...(await externalFindings(turn, stored))] };
  } finally {
    await spool.dispose();
  }
}

async function move(turn: Turn): Promise<Move> {
  const { cutover, pid } = turn;
  const { source, placement, options } = cutover;
  const holdingWrites = <T>(task: () => Promise<T>): Promise<T> => whilePlaced(options.catalog, pid, task);
  const read = async (): Promise<DigitalObject> =>
    (await source.stored(pid)) ??
    Promise.reject(refused((await placement.refresh(pid))?.reason ?? `${source.name} has no such object`));

  let wasMarked = true;
  const stored = await holdingWrites(async () => {
    const mark = await options.backend.marks.get(pid);
    if (mark ? mark !== 'fedora3' : await placement.copyOf(pid)) return void (await placement.refresh(pid));
    const found = await read();
    // Without this, its copy would pass for an object that Fedora 3 has no part in.
    if (!(await options.catalog.originals.get(pid))) await placement.refresh(pid);
    // From here on, what the store has under the PID is not served.
    wasMarked = mark !== undefined;
    if (!mark) await options.backend.marks.set(pid, 'fedora3');
    return found;
  });
  if (!stored) return { outcome: 'skipped' };

  // Writes go on during the first attempt. If one comes, the second has the object to itself.
  const first = copy(turn, stored, wasMarked);
  await first.catch(() => {});
  return holdingWrites(async () => {
    const judged = await read()
      .then((latest) => (isDeepStrictEqual(latest, stored) ? first : copy(turn, latest)))
      .catch(async (error) => {
        // If this fails, the next attempt drops it.
        await dropCopy(turn).catch(() => {});
        throw error;
      });
    if (!isCorrupt(judged)) await placement.mark(pid, 'moved', judged.accepted);
    return { outcome: isCorrupt(judged) ? 'corrupt' : 'moved', findings: judged.findings };
  });
}

export const moveObject = (turn: Turn): Promise<Move> =>
  whileMoving(turn.cutover.options.catalog, turn.pid, () => move(turn));
