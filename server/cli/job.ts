// Follows a job of `migrate` or `verify`, which runs in the proxy.

import { createInterface } from 'node:readline';
import type { Command } from 'commander';
import type { Finding } from '../../translators/cutover/compare.ts';
import { describeFinding } from '../../translators/cutover/compare.ts';
import { messageOf } from '../../translators/model/errors.ts';
import type { JobLine } from '../api/admin/cutover.ts';
import type { JobEnd, JobStart } from '../cutover/jobs.ts';
import { print } from './print.ts';
import { paceOf, progressBar } from './progress.ts';
import { addProxyOptions, callProxy } from './remote.ts';
import { addSelection, batchesOf, type Selection } from './selection.ts';

export interface JobFlags extends Selection {
  readonly proxy: string;
  readonly concurrency?: string;
  readonly rate?: string;
  readonly bandwidth?: string;
  readonly accept?: readonly string[];
}

/** What the proxy says of the job as a whole. */
export type JobSummary = Partial<JobStart> & JobEnd;

export const addJobOptions = (command: Command): Command =>
  addSelection(addProxyOptions(command))
    .option('--concurrency <number>', 'how many objects at once, up to 16 (default: 2)')
    .option('--rate <number>', 'handle at most this many objects a second, to spare the servers')
    .option('--bandwidth <MB>', 'read at most this many megabytes of content a second')
    .option(
      '--accept <names...>',
      'take content that is damaged in Fedora 3 as it is, or leave out a version that is missing; each name is PID, PID/DSID or PID/DSID/VERSION',
    );

function pacingOf({ concurrency, rate, bandwidth }: JobFlags): Record<string, string> {
  for (const [name, value] of Object.entries({ concurrency, rate, bandwidth }))
    if (value !== undefined && !(Number(value) > 0)) throw new Error(`--${name} must be a number above 0`);
  return {
    ...(concurrency && { concurrency }),
    ...(rate && { rate }),
    ...(bandwidth && { bytesPerSecond: String(Number(bandwidth) * 1e6) }),
  };
}

/** Gives the report on each object as it comes. Leaving off, as by Ctrl-C, ends the job. */
export async function* followJob<Report>(flags: JobFlags, path: string, summary: JobSummary): AsyncGenerator<Report> {
  const [pacing, batches] = [pacingOf(flags), batchesOf(flags)];
  const show = progressBar(process.stderr);
  let total = flags.pids ? batches.flatMap(({ pids = [] }) => pids).length : undefined;
  let [done, began] = [0, Date.now()];
  for (const { query, pids } of batches) {
    const accepted = flags.accept?.map((name): [string, string] => ['accept', name]) ?? [];
    const url = path + new URLSearchParams([...Object.entries({ ...query, ...pacing }), ...accepted]);
    const body = await callProxy(flags.proxy, 'POST', url, pids?.join('\n'));
    let failure: string | undefined = 'The proxy hung up';
    try {
      for await (const text of createInterface({ input: body })) {
        const line: JobLine = JSON.parse(text);
        if ('error' in line) failure = line.error;
        if ('done' in line) failure = undefined;
        if ('total' in line) Object.assign(summary, line);
        if ('end' in line) Object.assign(summary, line.end);
        if ('total' in line && !pids) [total, began] = [line.total, Date.now()];
        if ('report' in line) yield line.report as Report;
        if ('report' in line) done++;
        if (total !== undefined) show(done, total, false, paceOf(done, total, Date.now() - began));
      }
    } catch (error) {
      failure = `The proxy hung up: ${messageOf(error)}`;
    }
    if (failure)
      throw new Error(`${failure}. It stopped after ${done} objects. Nothing is lost: run the same command again.`);
  }
  show(done, done, true);
}

/** Prints the datastreams that will stop working, and gives their number. */
export function printExternal(pid: string, findings: readonly Finding[] = []): number {
  const dark = findings.filter(({ stopsWorking }) => stopsWorking);
  for (const finding of dark) print(`${pid}/${describeFinding(finding)}`);
  return new Set(dark.map(({ datastream }) => datastream)).size;
}

export function printSummary({ gap, counters, warning }: JobSummary, external: number): void {
  if (external > 0)
    print(`External datastreams that will stop working when Fedora 3 is off: ${external}. They are named above.`);
  if (warning) print(`${warning}.`);
  if (gap) print(`Fedora 3 may have objects that were not seen. ${gap.reason}.`);
  if (typeof counters === 'number') print(`PID counters carried over from Fedora 3: ${counters}.`);
  if (typeof counters === 'string') print(`Fedora 3's PID counters were not carried over: ${counters}.`);
}
