// Runs a job of the cutover for as long as its caller listens, and tells of it in lines of JSON.

import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import { isAcceptanceName } from '../../../translators/cutover/acceptance.ts';
import { readPidList } from '../../../translators/fedora3/search/pid-list.ts';
import { badArgument, messageOf, refused } from '../../../translators/model/errors.ts';
import { runFixityAudit } from '../../cutover/fixity-audit.ts';
import { type JobEvent, type JobRequest, runJob } from '../../cutover/jobs.ts';
import { NO_WAY_BACK } from '../../cutover/move-back.ts';
import type { JobProgress } from '../../cutover/progress.ts';
import { authorizeAdministrator } from '../../repository/administration/administration.ts';
import { isPidNamespace } from '../../repository/objects/pids.ts';
import { type Answer, answer } from '../answer.ts';
import { shortBody } from '../request/form.ts';
import type { Exchange } from '../route.ts';

/** A job that ended in good order has `done` as its last line. An empty line of JSON only says that it still runs. */
export type JobLine = JobEvent | { readonly error: string } | { readonly done: true } | Record<string, never>;

const HEARTBEAT_MS = 1000;
const MOST_AT_ONCE = 16;

async function requestOf(exchange: Exchange, kind: JobRequest['kind']): Promise<JobRequest> {
  const { query } = exchange;
  const positive = (name: string): number | undefined => {
    const word = query.word(name);
    if (word !== undefined && !(Number(word) > 0)) throw badArgument(`${name} must be a number above 0`);
    return word === undefined ? undefined : Number(word);
  };
  const [namespace, concurrency] = [query.word('namespace'), Math.ceil(positive('concurrency') ?? 2)];
  if (namespace !== undefined && !isPidNamespace(namespace)) throw badArgument(`"${namespace}" is no PID namespace`);
  if (concurrency > MOST_AT_ONCE) throw badArgument(`concurrency may be at most ${MOST_AT_ONCE}`);
  const accepted = query.all('accept');
  const odd = accepted.find((name) => !isAcceptanceName(name));
  if (odd !== undefined) throw badArgument(`accept must be PID, PID/DSID or PID/DSID/VERSION, and not "${odd}"`);
  const pids = namespace || query.flag('all') ? undefined : readPidList(await shortBody(exchange));
  return {
    kind,
    pids,
    namespace,
    concurrency,
    accepted,
    restart: query.flag('restart'),
    operator: exchange.call.user?.name,
    objectsPerSecond: positive('rate'),
    bytesPerSecond: positive('bytesPerSecond'),
  };
}

async function startJob(exchange: Exchange, kind: JobRequest['kind']): Promise<Answer> {
  const { call } = exchange;
  await authorizeAdministrator(call, kind === 'verify' ? 'verify' : 'migrate');
  const { cutover, jobs, catalog, backend, log } = exchange.services;
  if (!cutover && kind !== 'verify')
    throw refused('The proxy knows of no Fedora 3. Start it with --fedora3 or --fedora3-storage');
  if (kind === 'back' && !cutover?.live) throw refused(NO_WAY_BACK);
  const request = await requestOf(exchange, kind);
  const progress: JobProgress = { kind, startedAt: Date.now(), done: 0 };
  const [lines, hangUp] = [new PassThrough(), new AbortController()];
  const signal = AbortSignal.any([hangUp.signal, jobs.stopping]);
  const write = (line: JobLine): boolean => lines.write(`${JSON.stringify(line)}\n`);
  const tell = async (event: JobEvent): Promise<void> => {
    if (!write(event)) await once(lines, 'drain', { signal });
  };
  const heartbeat = setInterval(() => lines.writableLength === 0 && write({}), HEARTBEAT_MS);
  lines.on('error', () => {}).once('close', () => hangUp.abort());
  write({});
  jobs.progress.add(progress);
  const job = [request, progress, signal, tell] as const;
  const running = (cutover ? runJob(cutover, ...job) : runFixityAudit({ catalog, backend, log }, ...job))
    .then(
      () => write({ done: true }),
      (error) => write({ error: jobs.stopping.aborted ? 'The proxy is stopping' : messageOf(error) }),
    )
    .finally(() => {
      clearInterval(heartbeat);
      jobs.progress.delete(progress);
      lines.end();
    });
  jobs.awaitAtStop(running);
  return answer('application/x-ndjson', lines, 200, { 'X-Accel-Buffering': 'no' });
}

export const migrate = (exchange: Exchange): Promise<Answer> =>
  startJob(exchange, exchange.query.flag('back') ? 'back' : 'migrate');

export const verify = (exchange: Exchange): Promise<Answer> => startJob(exchange, 'verify');
