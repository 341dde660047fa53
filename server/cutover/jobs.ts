// Takes a selection of objects through a move, a return or a verification. Running a job again resumes it.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Finding } from '../../translators/cutover/compare.ts';
import type { ObjectReport } from '../../translators/cutover/report.ts';
import { messageOf } from '../../translators/model/errors.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { Original } from '../catalog/originals.ts';
import type { ListingGap } from '../sources/source.ts';
import type { Cutover } from './cutover.ts';
import { corruptionOf, type Move, moveObject } from './move.ts';
import { moveObjectBack } from './move-back.ts';
import { inParallel, pagesOf, Throttle } from './pacing.ts';
import { carryCounters } from './pid-counters.ts';
import { isAnsweredByFedora3 } from './placement.ts';
import type { JobKind, JobProgress } from './progress.ts';
import { noteProgress } from './progress.ts';
import type { Turn } from './turn.ts';
import { bareReport, verifyObject } from './verify.ts';

export interface JobRequest {
  readonly kind: JobKind;
  /** Some PIDs, or else a namespace, or else all objects. */
  readonly pids?: readonly string[];
  readonly namespace?: string;
  readonly concurrency: number;
  readonly objectsPerSecond?: number;
  readonly bytesPerSecond?: number;
  /** The damaged originals to take as they are, by name. */
  readonly accepted: readonly string[];
  readonly operator?: string;
  /** For a fixity audit: whether a pass that was cut short is given up. */
  readonly restart?: boolean;
}

export interface MoveReport {
  readonly pid: string;
  readonly outcome: Move['outcome'] | 'failed';
  readonly reason?: string;
  readonly findings?: readonly Finding[];
}

export interface JobStart {
  readonly total: number;
  /** The store's name. */
  readonly store: string;
  /** Whether the settings still send writes there, whatever has moved. */
  readonly writesToFedora3: boolean;
  /** Whether only its files are read, since Fedora 3 is off. */
  readonly isFedora3Off?: boolean;
  /** With no source, `verify` reads the store alone. */
  readonly isFixityAudit?: boolean;
  /** The pass that this one carries on, and how many objects that had found sound. */
  readonly resumed?: { readonly startedAt: number; readonly sound: number };
}

export interface JobEnd {
  /** Only for a job that rests on the list of Fedora 3's objects. */
  readonly gap?: ListingGap;
  /** How many PID counters were carried over, or why that failed. */
  readonly counters?: number | string;
  /** Set if the files of a Fedora 3 that is said to be off have changed. */
  readonly warning?: string;
}

export type JobEvent = JobStart | { readonly end: JobEnd } | { readonly report: MoveReport | ObjectReport };

interface Kind {
  /** By what the catalog knows of Fedora 3, which for an object made in the store is nothing. */
  readonly takes: (original: Original | undefined) => boolean;
  readonly run: (turn: Turn) => Promise<MoveReport | ObjectReport>;
  readonly failure: (pid: string, reason: string) => MoveReport | ObjectReport;
}

const moving = (move: (turn: Turn) => Promise<Move>, takes: Kind['takes']): Kind => ({
  takes,
  run: async (turn) => {
    const { outcome, findings } = await move(turn);
    return {
      pid: turn.pid,
      outcome,
      reason: corruptionOf({ outcome, findings }),
      findings: findings?.length ? findings : undefined,
    };
  },
  failure: (pid, reason) => ({ pid, outcome: 'failed', reason }),
});

const KINDS: Record<JobRequest['kind'], Kind> = {
  migrate: moving(moveObject, isAnsweredByFedora3),
  back: moving(moveObjectBack, (original) => original?.standing !== 'waiting'),
  verify: { takes: () => true, run: verifyObject, failure: (pid, reason) => bareReport(pid, 'failed', reason) },
};

const POLL_MS = 200;
const SAMPLE_MS = 5000;

async function* selected(
  { options: { catalog } }: Cutover,
  { kind, pids, namespace }: JobRequest,
): AsyncGenerator<string> {
  if (pids) return yield* new Set(pids);
  const [{ takes }, prefix] = [KINDS[kind], namespace ? `${namespace}:` : ''];
  for await (const page of pagesOf((after, limit) => catalog.originals.list({ after, limit }), prefix)) {
    for (const original of page) if (original.pid.startsWith(prefix) && takes(original)) yield original.pid;
    if (!page.at(-1)?.pid.startsWith(prefix)) break;
  }
  if (!takes(undefined)) return;
  for await (const page of pagesOf((after, limit) => catalog.pids(after, limit), prefix)) {
    for (const pid of page) if (pid.startsWith(prefix) && !(await catalog.originals.get(pid))) yield pid;
    if (!page.at(-1)?.startsWith(prefix)) break;
  }
}

/** A client may purge an object between its selection and its turn. */
const isGone = async (catalog: Catalog, pid: string): Promise<boolean> =>
  !(await catalog.originals.get(pid)) && !(await catalog.entryOf(pid));

/** A move carries the counters over, and so does the verification that finds nothing left to move. */
async function endOf(cutover: Cutover, { kind, pids, namespace }: JobRequest): Promise<JobEnd> {
  if (pids || kind === 'back') return {};
  const gap = await cutover.indexer.gap();
  const { waiting, leading, failed } = await cutover.options.catalog.originals.counts();
  if (kind === 'verify' && (namespace || waiting + leading > failed)) return { gap };
  if (cutover.options.readOnly) return { gap, counters: 'The proxy is read-only' };
  return { gap, counters: await carryCounters(cutover, namespace).catch(messageOf) };
}

export async function runJob(
  cutover: Cutover,
  request: JobRequest,
  progress: JobProgress,
  signal: AbortSignal,
  tell: (event: JobEvent) => Promise<void>,
): Promise<void> {
  const { catalog, backend, shadow, newObjects, log } = cutover.options;
  const { kind, concurrency } = request;
  const { run, failure } = KINDS[kind];
  const [objects, bytes] = [
    new Throttle(request.objectsPerSecond, signal),
    new Throttle(request.bytesPerSecond, signal),
  ];

  const attempt = (pid: string): Promise<MoveReport | ObjectReport> =>
    run({ cutover, pid, bytes, accepted: request.accepted, operator: request.operator }).catch(async (error) => {
      // An outage is no failure of this object, and would be one of every other too.
      signal.throwIfAborted();
      await Promise.all([backend.ping(), cutover.source.ping()]);
      log.warn({ pid, job: kind }, messageOf(error));
      return failure(pid, messageOf(error));
    });

  const sample = (): Promise<void> => noteProgress(catalog).catch((error) => log.warn(messageOf(error)));
  let sampler: NodeJS.Timeout | undefined;
  try {
    await backend.ping();
    while (!(await catalog.crawl.isComplete())) await sleep(POLL_MS, undefined, { signal });
    if (!request.pids) await cutover.indexer.sweep(signal);
    let total = 0;
    for await (const _ of selected(cutover, request)) total++;
    Object.assign(progress, { total, listedAt: Date.now() });
    await tell({
      total,
      store: backend.name,
      writesToFedora3: shadow || newObjects === 'fedora3',
      isFedora3Off: !cutover.live,
    });
    if (kind !== 'verify') sampler = await sample().then(() => setInterval(sample, SAMPLE_MS));
    await inParallel(selected(cutover, request), concurrency, signal, async (pid) => {
      await objects.take(1);
      const report = await attempt(pid);
      if (['missing', 'failed'].includes(report.outcome) && !request.pids && (await isGone(catalog, pid))) return;
      if (kind !== 'verify') await cutover.placement.noteFailure(pid, (report as MoveReport).reason);
      if (report.outcome === 'moved')
        log.info({ pid }, kind === 'back' ? 'Returned to Fedora 3' : `Moved to ${backend.name}`);
      progress.done++;
      await tell({ report });
    });
    await tell({ end: { ...(await endOf(cutover, request)), warning: cutover.options.storage?.changes().warning } });
  } finally {
    clearInterval(sampler);
    if (sampler) await sample();
  }
}
