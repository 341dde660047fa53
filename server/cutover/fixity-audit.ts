// `verify` with no old server: reads every version in the store, and holds it against the digest that the store took
// when it got the bytes, and against the checksum that Fedora 3 or a client recorded.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { accept } from '../../translators/cutover/acceptance.ts';
import type { Finding } from '../../translators/cutover/compare.ts';
import { describeFinding, fixityFindings, overwriteFindings } from '../../translators/cutover/compare.ts';
import { hasItsChecksum } from '../../translators/cutover/fixity.ts';
import type { Measured } from '../../translators/cutover/measures.ts';
import { type ObjectReport, versionReports } from '../../translators/cutover/report.ts';
import { messageOf } from '../../translators/model/errors.ts';
import type { DigitalObject } from '../../translators/model/object.ts';
import type { Backend } from '../backend.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { VersionGone } from '../objects/objects.ts';
import type { OpenPass } from './fixity-pass.ts';
import { endPass, openPass, savePass } from './fixity-pass.ts';
import type { JobEvent, JobRequest } from './jobs.ts';
import { measureCopy, rereadCopy } from './measuring.ts';
import { inParallel, pagesOf, Throttle } from './pacing.ts';
import type { JobProgress } from './progress.ts';
import type { StoreTurn } from './turn.ts';
import { bareReport, outcomeOf } from './verify.ts';

export interface FixityParts {
  readonly catalog: Catalog;
  readonly backend: Backend;
  readonly log: Logger;
}

const LOCK = 'fixity audit';
const POLL_MS = 200;
const SAVE_MS = 1000;
/** Beyond this, the place to resume from no longer moves on. */
const MOST_FAULTY = 5000;

/** Inline XML often lacks its checksum in Fedora 3 too, and has the store's digest to vouch for it. */
const checksumFindings = ({ datastreams }: DigitalObject): Finding[] =>
  datastreams
    .filter(({ controlGroup }) => controlGroup === 'M')
    .flatMap(({ id, versions }) =>
      versions
        .filter(
          (version) =>
            !(version.content as Measured).problem && hasItsChecksum(version, version.content as Measured) === false,
        )
        .map(({ id: version, checksum }) => ({
          kind: 'corrupt' as const,
          datastream: id,
          version,
          text: `It has the bytes that the store was given, but those do not have their recorded ${checksum?.type} checksum`,
        })),
    );

async function examine(turn: StoreTurn, hasMarks: boolean): Promise<ObjectReport> {
  const [{ marks }, { pid }] = [turn.cutover.options.backend, turn];
  const record = await rereadCopy(turn);
  if (!record) return bareReport(pid, 'missing', 'The store does not have it');
  const [mark, stored] = [hasMarks ? await marks.get(pid) : undefined, await measureCopy(turn, record, true)];
  const losses = record.losses?.map((loss) => ({ ...loss, kind: 'note' as const })) ?? [];
  const findings = [...fixityFindings(stored, 'damage'), ...overwriteFindings(stored.auditTrail, 'note'), ...losses];
  if (mark === 'fedora3')
    findings.push({
      kind: 'damage',
      text: 'This copy was never proved, or Fedora 3 has changed the object since. Move it again',
    });
  const mismatches = checksumFindings(stored);
  if (mismatches.length > 0) {
    const earlier = await marks.accepted(pid);
    const { findings: judged, accepted } = accept(pid, mismatches, turn.accepted, earlier);
    if (mark && accepted.length > earlier.length) await marks.set(pid, mark, accepted);
    findings.push(...judged);
  }
  return { pid, outcome: outcomeOf(findings, 'intact'), findings, versions: versionReports({ fedora4: stored }) };
}

/** Nothing for an object that a client has purged meanwhile. */
async function attempt(
  parts: FixityParts,
  turn: StoreTurn,
  hasMarks: boolean,
  isNamed: boolean,
): Promise<ObjectReport | undefined> {
  const [{ catalog, backend }, { pid }] = [parts, turn];
  for (let round = 1; ; round++) {
    const { path = '' } = (await catalog.entryOf(pid)) ?? {};
    // Under its lock, a purge that was under way has ended.
    if (!isNamed && !(path && (await catalog.locks.run(path, () => catalog.entryOf(pid))))) return undefined;
    try {
      return await examine(turn, hasMarks);
    } catch (error) {
      if (error instanceof VersionGone && round < 3) continue;
      // An outage is no failure of this object, and neither is the end of the job.
      await turn.bytes.take(0);
      await backend.ping();
      return bareReport(pid, 'failed', messageOf(error));
    }
  }
}

/** Objects end out of turn, and the pass moves on only past those before which all have ended. */
class Bookmark {
  readonly pass: OpenPass;
  readonly #begun = new Map<string, ObjectReport['outcome'] | 'gone' | undefined>();

  constructor(pass: OpenPass) {
    this.pass = pass;
  }

  begin(pid: string): void {
    if (this.pass.faulty.length < MOST_FAULTY) this.#begun.set(pid, undefined);
  }

  end(pid: string, report: ObjectReport | undefined): void {
    if (this.#begun.has(pid)) this.#begun.set(pid, report?.outcome ?? 'gone');
    for (const [first, outcome] of this.#begun) {
      if (!outcome) return;
      this.#begun.delete(first);
      this.pass.after = first;
      if (outcome === 'intact') this.pass.sound++;
      else if (outcome !== 'gone') this.pass.faulty.push(first);
    }
  }
}

async function* stored(catalog: Catalog, after: string, prefix = ''): AsyncGenerator<string> {
  for await (const page of pagesOf((from, limit) => catalog.pids(from, limit), after)) {
    yield* page.filter((pid) => pid.startsWith(prefix));
    if (!page.at(-1)?.startsWith(prefix)) return;
  }
}

async function run(
  parts: FixityParts,
  request: JobRequest,
  progress: JobProgress,
  signal: AbortSignal,
  tell: (event: JobEvent) => Promise<void>,
): Promise<void> {
  signal.throwIfAborted();
  const { catalog, backend, log } = parts;
  const { pids, namespace, accepted } = request;
  const isFull = !pids && !namespace;
  const earlier = isFull && !request.restart ? await openPass(catalog) : undefined;
  const bookmark = new Bookmark(structuredClone(earlier) ?? { startedAt: Date.now(), after: '', sound: 0, faulty: [] });
  const [again, prefix] = [new Set(pids ?? earlier?.faulty), namespace ? `${namespace}:` : ''];
  async function* selected(): AsyncGenerator<string> {
    yield* again;
    if (!pids) yield* stored(catalog, earlier?.after ?? prefix, prefix);
  }
  let [total, faults, savedAt] = [0, 0, Date.now()];
  for await (const _ of selected()) total++;
  progress.total = total;
  const resumed = earlier && { startedAt: earlier.startedAt, sound: earlier.sound };
  await tell({ total, store: backend.name, writesToFedora3: false, isFixityAudit: true, resumed });

  const [objects, bytes] = [
    new Throttle(request.objectsPerSecond, signal),
    new Throttle(request.bytesPerSecond, signal),
  ];
  const hasMarks = await backend.marks.exist();
  try {
    await inParallel(selected(), request.concurrency, signal, async (pid) => {
      if (!again.has(pid)) bookmark.begin(pid);
      await objects.take(1);
      const report = await attempt(
        parts,
        { cutover: { options: parts }, pid, bytes, accepted },
        hasMarks,
        again.has(pid),
      );
      if (report && report.outcome !== 'intact') {
        faults++;
        log.error(
          { pid, outcome: report.outcome },
          `The fixity audit has a finding: ${report.findings.map(describeFinding)[0]}`,
        );
      }
      if (report) progress.done++;
      if (report) await tell({ report });
      bookmark.end(pid, report);
      if (!isFull || Date.now() - savedAt < SAVE_MS) return;
      savedAt = Date.now();
      await savePass(catalog, bookmark.pass);
    });
  } catch (error) {
    if (isFull) await savePass(catalog, bookmark.pass).catch(() => {});
    throw error;
  }
  const { startedAt } = bookmark.pass;
  if (isFull)
    await endPass(catalog, {
      startedAt,
      completedAt: Date.now(),
      objects: progress.done + (earlier?.sound ?? 0),
      faults,
    });
  await tell({ end: {} });
}

export async function runFixityAudit(...args: Parameters<typeof run>): Promise<void> {
  const [{ catalog, backend }, { pids, namespace }, , signal] = args;
  await backend.ping();
  while (!(await catalog.crawl.isComplete())) await sleep(POLL_MS, undefined, { signal });
  // A full pass waits for another, with which it would share its place.
  await (pids || namespace ? run(...args) : catalog.locks.run(LOCK, () => run(...args)));
}
