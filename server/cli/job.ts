// What `migrate` and `verify` share: choosing objects, and following a job that runs in the proxy.
import { createInterface } from 'node:readline';
import type { Command } from 'commander';
import { messageOf } from '../../translators/model/errors.ts';
import type { JobLine } from '../api/admin/cutover.ts';
import { readPidFile } from './files.ts';
import { paceOf, progressBar } from './progress.ts';
import { callProxy, proxyOption } from './remote.ts';

export interface JobFlags {
  readonly proxy: string;
  readonly all?: boolean;
  readonly namespace?: string;
  readonly pids?: string;
  readonly concurrency?: string;
  readonly rate?: string;
  readonly bandwidth?: string;
}

const PIDS_AT_ONCE = 10_000;

export const addJobOptions = (command: Command): Command =>
  command
    .addOption(proxyOption())
    .option('--all', 'every object')
    .option('--namespace <name>', 'the objects of one PID namespace')
    .option('--pids <file>', 'the PIDs in a file, one a line')
    .option('--concurrency <number>', 'how many objects at once (default: 2)')
    .option('--rate <number>', 'at most so many objects a second')
    .option('--bandwidth <MB>', 'read at most so many megabytes of content a second');

function queryOf({ namespace, pids, concurrency, rate, bandwidth }: JobFlags): URLSearchParams {
  for (const [name, value] of Object.entries({ concurrency, rate, bandwidth }))
    if (value !== undefined && !(Number(value) > 0)) throw new Error(`--${name} must be a number above 0`);
  const bytesPerSecond = bandwidth && String(Number(bandwidth) * 1e6);
  const values = { all: namespace || pids ? undefined : 'true', namespace, concurrency, rate, bytesPerSecond };
  return new URLSearchParams(
    Object.entries(values).flatMap(([name, value]): [string, string][] => (value ? [[name, value]] : [])),
  );
}

/** Gives the report on each object as it comes. Leaving off, as by Ctrl-C, ends the job. */
export async function* followJob<Report>(flags: JobFlags, path: string): AsyncGenerator<Report> {
  const [query, list] = [queryOf(flags), flags.pids === undefined ? undefined : [...new Set(readPidFile(flags.pids))]];
  const show = progressBar(process.stderr);
  let [done, total, began] = [0, list?.length, Date.now()];
  do {
    const body = await callProxy(flags.proxy, 'POST', path + query, list?.splice(0, PIDS_AT_ONCE).join('\n'));
    let failure: string | undefined = 'The proxy hung up';
    try {
      for await (const text of createInterface({ input: body })) {
        const line: JobLine = JSON.parse(text);
        if ('error' in line) failure = line.error;
        if ('done' in line) failure = undefined;
        if ('total' in line && !list) [total, began] = [line.total, Date.now()];
        if ('report' in line) yield line.report as Report;
        if ('report' in line) done++;
        if (total !== undefined) show(done, total, false, paceOf(done, total, Date.now() - began));
      }
    } catch (error) {
      failure = `The proxy hung up: ${messageOf(error)}`;
    }
    if (failure)
      throw new Error(`${failure}. It stopped after ${done} objects. Nothing is lost: run the same command again.`);
  } while (list?.length);
  show(done, done, true);
}

/** Prints a line above the progress bar. */
export function say(text: string): void {
  if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  console.log(text.replace(/\p{Cc}/gu, ' '));
}
