// Fills a recording from a list of PIDs or from an access log. Both only read.
import { open } from 'node:fs/promises';
import { createInterface } from 'node:readline';
import { pipeline, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { readLogLine } from '../../translators/contract/access-log.ts';
import { recordablePath } from '../../translators/contract/credentials.ts';
import { isRead, isResumption } from '../../translators/contract/reads.ts';
import type { Request } from '../../translators/contract/scenario.ts';
import { messageOf } from '../../translators/model/errors.ts';
import { recordObject, recordRead } from './record.ts';
import type { Recording } from './recording.ts';
import type { Target } from './target.ts';

export interface Job {
  readonly target: Target;
  readonly recording: Recording;
  /** Each read is also recorded without a login. */
  readonly visitor: boolean;
  readonly signal: AbortSignal;
  /** Hears of what could not be recorded. The rest goes on. */
  readonly failed: (what: string, reason: string) => void;
}

export async function recordPids(job: Job, pids: readonly string[], progress: (done: number) => void): Promise<void> {
  const { target, recording } = job;
  for (const [index, pid] of pids.entries()) {
    if (job.signal.aborted) return;
    try {
      const steps = await recordObject(target, pid);
      const status = steps[0]?.response?.status;
      if (status !== 200) job.failed(pid, `its profile is answered with ${status}, and is recorded so`);
      for (const step of steps) {
        recording.add(step);
        if (job.visitor && target.user) recording.add(await recordRead(target, { ...step.request, user: null }));
      }
    } catch (error) {
      job.failed(pid, messageOf(error));
    }
    progress(index + 1);
  }
}

/** Rotated logs are often compressed, and what a Windows shell has filtered is UTF-16. */
async function* linesOf(file: string): AsyncGenerator<string> {
  try {
    const handle = await open(file);
    const start = (await handle.read(Buffer.alloc(2), 0, 2, 0)).buffer.toString('hex');
    const bytes = handle.createReadStream({ start: 0 });
    const input: Readable = start === '1f8b' ? pipeline(bytes, createGunzip(), () => {}) : bytes;
    try {
      yield* createInterface({ input: input.setEncoding(start === 'fffe' ? 'utf16le' : 'utf8'), crlfDelay: Infinity });
    } finally {
      bytes.destroy();
    }
  } catch (error) {
    const missing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    throw new Error(`${file}: ${missing ? 'there is no such file' : messageOf(error)}`, { cause: error });
  }
}

/** The read that a line stands for, or why it is left out. */
function requestIn(line: string, target: Target): Request | string {
  const logged = readLogLine(line);
  if (!logged) return 'not in the common or combined log format';
  if (!logged.target.startsWith(`${target.path}/`)) return `not below ${target.path}`;
  const user = logged.user && !logged.user.includes(':') && target.knows(logged.user) ? logged.user : target.user;
  const request = { method: logged.method, path: recordablePath(logged.target.slice(target.path.length)), user };
  // A log does not have the body of a POST.
  if (request.method === 'POST' || !isRead(request)) return 'not a read by GET or HEAD';
  return isResumption(request) ? 'resuming a search' : request;
}

export async function recordLog(job: Job, file: string): Promise<void> {
  const { target, recording } = job;
  for await (const line of linesOf(file)) {
    if (job.signal.aborted) return;
    if (!line.trim()) continue;
    const read = requestIn(line, target);
    if (typeof read === 'string') recording.leaveOut(read);
    else if (!recording.isNew(read)) recording.leaveOut('repeated');
    else {
      const anonymous = { ...read, user: null };
      for (const request of job.visitor && recording.isNew(anonymous) ? [read, anonymous] : [read]) {
        const step = await recordRead(target, request).catch((error) => job.failed(request.path, messageOf(error)));
        if (step) recording.add(step);
      }
    }
  }
}
