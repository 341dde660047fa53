// Accounts for one PID: compares the store's object with its original, if it has one.

import { accept } from '../../translators/cutover/acceptance.ts';
import { type Finding, fixityFindings, isFault, overwriteFindings } from '../../translators/cutover/compare.ts';
import { judgeOriginal } from '../../translators/cutover/fixity.ts';
import { compareDespiteMissing } from '../../translators/cutover/omissions.ts';
import { type ObjectReport, type Outcome, versionReports } from '../../translators/cutover/report.ts';
import { writeNTriples } from '../../translators/fedora3/answers/rdf-formats.ts';
import { homeOf, metadataTriples } from '../../translators/fedora3/metadata.ts';
import type { DigitalObject } from '../../translators/model/object.ts';
import { triplesMinus } from '../../translators/model/triple.ts';
import type { ObjectRecord } from '../catalog/record.ts';
import { VersionGone } from '../objects/objects.ts';
import type { Mark } from '../stores/store.ts';
import { externalFindings } from './external-content.ts';
import { whileMoving, whilePlaced } from './locks.ts';
import { measureCopy, measureOriginal, rereadCopy } from './measuring.ts';
import { CORRUPT } from './move.ts';
import type { Turn } from './turn.ts';

export const bareReport = (pid: string, outcome: Outcome, text?: string): ObjectReport => ({
  pid,
  outcome,
  findings: text ? [{ kind: 'note', text }] : [],
  versions: [],
});

/** DC and RELS that were rebuilt from triples never have the original's bytes, so what they say is compared too. */
async function lostStatements({ cutover, pid }: Turn, copy: ObjectRecord): Promise<Finding[]> {
  const original = await cutover.source.record(pid);
  const lost = triplesMinus(
    original ? metadataTriples(pid, original.metadata) : [],
    metadataTriples(pid, copy.metadata),
  );
  return lost.map((triple) => ({
    kind: 'lost',
    datastream: homeOf(pid, triple),
    text: `This statement is missing: ${writeNTriples([triple]).trim()}`,
  }));
}

export function outcomeOf(findings: readonly Finding[], otherwise: Outcome): Outcome {
  if (findings.some(({ kind }) => kind === 'damage')) return 'damaged';
  if (findings.some(isFault)) return 'incomplete';
  if (findings.some(({ kind }) => kind === 'corrupt')) return 'corrupt';
  return findings.some(({ kind }) => kind === 'edit') ? 'edited' : otherwise;
}

/** What the operator accepts now is kept in the mark, where there is one. */
async function originalFindings(
  turn: Turn,
  mark: Mark | undefined,
  stored: DigitalObject,
  measured: DigitalObject,
): Promise<Finding[]> {
  const { pid, cutover } = turn;
  const found = judgeOriginal(stored, measured);
  if (!found.some(({ kind }) => kind === 'corrupt')) return found;
  const earlier = await cutover.options.backend.marks.accepted(pid);
  const { findings, accepted } = accept(pid, found, turn.accepted, earlier);
  if (mark && accepted.length > earlier.length) await cutover.placement.mark(pid, mark, accepted);
  return findings;
}

/** The caller keeps moves of the object away. */
export async function examine(turn: Turn): Promise<ObjectReport> {
  const { cutover, pid } = turn;
  const { backend, catalog } = cutover.options;
  const mark = await backend.marks.get(pid);
  const record = mark === 'fedora3' ? undefined : await rereadCopy(turn);
  if (!record && mark !== undefined && mark !== 'fedora3')
    return bareReport(pid, mark === 'purged' ? 'purged' : 'missing');
  if (!record) {
    const cached = await catalog.originals.get(pid);
    const known = cached?.record ? cached : await cutover.placement.refresh(pid);
    if (!known?.record && !known?.reason) return bareReport(pid, 'missing', 'Neither server has it');
    if (!known.record) return bareReport(pid, 'failed', known.reason);
    const report = bareReport(pid, known.failure?.startsWith(CORRUPT) ? 'corrupt' : 'waiting', known.failure);
    return { ...report, findings: [...report.findings, ...(await externalFindings(turn, known.record.object))] };
  }
  const stored = mark === 'returning' || mark === 'reused' ? undefined : await cutover.source.stored(pid);
  // A purge that was cut short leaves the same object. One after the switch-off may be followed by another, unmarked.
  const isSuccessor = mark === 'purged' && stored?.createdDate !== record.object.createdDate;
  const fedora3 = stored && !isSuccessor ? await measureOriginal(turn, stored) : undefined;
  const fedora4 = await measureCopy(turn, record);
  const findings = fixityFindings(fedora4, 'damage');
  if (mark === 'returning') findings.push({ kind: 'note', text: 'Its return was cut short. Run migrate --back again' });
  if (stored && fedora3) {
    const isOwn = mark === 'moved' || mark === 'purged';
    findings.push(
      ...(await compareDespiteMissing(fedora3, fedora4, isOwn ? 'damage' : 'lost')),
      ...(await originalFindings(turn, mark, stored, fedora3)),
    );
    if (!isOwn) findings.push(...(await lostStatements(turn, record)));
  } else findings.push(...overwriteFindings(fedora4.auditTrail, 'note'));
  findings.push(...(await externalFindings(turn, record.object)));
  const outcome = outcomeOf(findings, fedora3 ? 'identical' : 'new');
  return { pid, outcome, findings, versions: versionReports({ fedora3, fedora4 }) };
}

export function verifyObject(turn: Turn): Promise<ObjectReport> {
  const { pid, cutover } = turn;
  const { catalog } = cutover.options;
  // Writes wait only if one has overtaken the first attempt.
  return whileMoving(catalog, pid, () =>
    examine(turn).catch((error) =>
      error instanceof VersionGone ? whilePlaced(catalog, pid, () => examine(turn)) : Promise.reject(error),
    ),
  );
}
