// Gathers what the status page shows. A part that fails is told as such, and hides no other.

import { formatDate } from '../../../translators/model/dates.ts';
import { messageOf } from '../../../translators/model/errors.ts';
import { looksLikePid } from '../../../translators/model/identifiers.ts';
import type { DigitalObject } from '../../../translators/model/object.ts';
import type { Cutover } from '../../cutover/cutover.ts';
import type { JobProgress } from '../../cutover/progress.ts';
import { type Progress, progressOf, secondsLeft } from '../../cutover/progress.ts';
import { type Condition, examine, examineTimed, type Health } from '../../monitoring/health.ts';
import type { Client, Use } from '../../monitoring/traffic.ts';
import type { Repository } from '../../repository/call.ts';
import { isInFedora3 } from '../../sources/source.ts';
import type { Resource } from '../../stores/store.ts';
import type { ShadowCounts, ShadowDifference } from '../pass-through/shadow.ts';
import type { Services } from '../route.ts';
import { type Remedy, remedyFor } from './remedies.ts';

export type JobStatus = JobProgress & { readonly secondsLeft?: number };

export interface CutoverStatus {
  readonly fedora3: Condition & { readonly answerMs?: number };
  readonly index: Condition & { readonly completedAt?: number };
  /** Why Fedora 3 may have objects that are not in the catalog. */
  readonly listingGap?: string;
  readonly newObjects: string;
  readonly progress?: Progress;
  readonly jobs: readonly JobStatus[];
  /** The first of them, in order of PID. */
  readonly failures: readonly (Remedy & { readonly pid: string; readonly reason: string })[];
  readonly shadow?: ShadowCounts & { readonly latest: readonly ShadowDifference[] };
}

export interface Lookup {
  readonly pid: string;
  /** As clients see it, and whose answer that is. */
  readonly view: Condition & { readonly object?: DigitalObject; readonly server?: string };
  readonly resource: Condition & { readonly found?: Resource };
}

export interface Status {
  readonly health: Health;
  readonly cutover?: CutoverStatus;
  readonly countedSince: string;
  readonly clients: readonly (Client & Use & { readonly operations: Record<string, Use> })[];
  readonly lookup?: Lookup;
}

const MOST_LISTED = 100;

async function cutoverStatus(cutover: Cutover, { jobs, shadow: shadowing }: Services): Promise<CutoverStatus> {
  const { catalog, newObjects } = cutover.options;
  const [fedora3, { progress, failed = [], listingGap, ...index }] = await Promise.all([
    cutover.live ? examineTimed(() => cutover.source.ping()) : { state: 'off' as const },
    examine(async () => ({
      completedAt: await cutover.placement.indexedAt(),
      listingGap: (await cutover.indexer.gap())?.reason,
      progress: await progressOf(catalog),
      failed: await catalog.originals.list({ after: '', limit: MOST_LISTED, failed: true }),
    })),
  ]);
  const failures = failed.map(({ pid, failure = '' }) => ({ pid, reason: failure, ...remedyFor(pid, failure) }));
  const running = [...jobs.progress].map((job) => ({ ...job, secondsLeft: secondsLeft(job, Date.now()) }));
  const shadow = shadowing && { ...shadowing.counts, latest: shadowing.differences };
  return { fedora3, index, listingGap, newObjects, progress, jobs: running, failures, shadow };
}

async function lookUp(
  { objects, systemObjects }: Repository,
  { backend, cutover }: Services,
  pid: string,
): Promise<Lookup> {
  const [view, resource] = await Promise.all([
    examine(async () => {
      if (!looksLikePid(pid)) throw new Error('That is not a PID. One looks like demo:1');
      const record = await objects.find(pid);
      const server = record ? (isInFedora3(record) ? cutover?.source.name : backend.name) : 'the proxy itself';
      return { object: (record ?? systemObjects.get(pid))?.object, server };
    }),
    backend.resourceOf(pid).then(
      (found): Lookup['resource'] => ({ state: 'up', found }),
      (error): Condition => ({ state: 'down', problem: messageOf(error) }),
    ),
  ]);
  return { pid, view, resource };
}

export async function statusOf(repository: Repository, services: Services, pid?: string): Promise<Status> {
  const { health, traffic } = services.monitor;
  const [now, cutover, lookup] = await Promise.all([
    health(),
    services.cutover && cutoverStatus(services.cutover, services),
    pid ? lookUp(repository, services, pid) : undefined,
  ]);
  const clients = traffic
    .clients()
    .slice(0, MOST_LISTED)
    .map((client) => ({ ...client, operations: Object.fromEntries(client.operations) }));
  return { health: now, cutover, countedSince: formatDate(traffic.since), clients, lookup };
}
