import { Command, Option } from 'commander';
import { readPidFile } from '../../content/files.ts';
import { recordScenario, SITE_READS } from '../../contract/record.ts';
import { Recording } from '../../contract/recording.ts';
import { startRelay } from '../../contract/relay.ts';
import { runStart } from '../../contract/replay.ts';
import { type Job, recordLog, recordPids } from '../../contract/sources.ts';
import { playableFiles, readScenario, type TargetFlags, targetOf, withTarget } from '../contract-options.ts';
import { printLines } from '../print.ts';
import { progressBar } from '../progress.ts';
import { stopRequested } from '../signals.ts';

interface Flags extends TargetFlags {
  readonly out: string;
  readonly pids?: string;
  readonly accessLog?: string[];
  readonly listen?: string;
  readonly host: string;
  readonly requests?: string[];
  readonly visitor?: boolean;
}

async function fill(job: Job, flags: Flags, stopped: Promise<void>): Promise<void> {
  const { target, recording } = job;
  if (flags.pids) {
    const [pids, draw] = [readPidFile(flags.pids), progressBar(process.stderr)];
    await recordPids(job, pids, (done) => draw(done, pids.length, done === pids.length));
  }
  for (const file of flags.accessLog ?? []) await recordLog(job, file);
  const started = runStart();
  for (const file of playableFiles(target, flags.requests ?? []))
    if (!job.signal.aborted) recording.addScenario(await recordScenario(target, readScenario(file), started));
  if (flags.listen === undefined) return;
  const relay = await startRelay(target, recording, {
    port: Number(flags.listen),
    host: flags.host,
    writes: target.allowWrites,
  });
  printLines(`Recording what clients ask of ${relay.url}. Ctrl-C ends it.`);
  await stopped;
  await relay.stop();
}

async function record(url: string, flags: Flags): Promise<void> {
  if (!flags.pids && !flags.accessLog && flags.listen === undefined && !flags.requests)
    throw new Error('Say what to record: --pids, --access-log, --listen or --requests');
  if (flags.listen !== undefined && !(/^\d+$/.test(flags.listen) && Number(flags.listen) < 65536))
    throw new Error('--listen must be a port number');
  const target = targetOf(url, flags);
  await target.probe();
  const existing = !(flags.listen !== undefined && target.allowWrites);
  const recording = new Recording(flags.out, { ...SITE_READS, existing });
  const interrupt = new AbortController();
  const stopped = stopRequested().then(() => interrupt.abort());
  const failed = (what: string, reason: string): void => {
    printLines(`${what}: ${reason}`);
    process.exitCode = 1;
  };
  try {
    await fill(
      { target, recording, visitor: flags.visitor ?? false, signal: interrupt.signal, failed },
      flags,
      stopped,
    );
  } finally {
    recording.flush();
  }
  for (const [reason, count] of recording.leftOut) printLines(`Left out ${count}: ${reason}`);
  if (recording.size === 0) throw new Error('Nothing was recorded');
  printLines(`Recorded ${recording.size} answers in ${flags.out}`);
  if (interrupt.signal.aborted && flags.listen === undefined) throw new Error('Stopped before the end');
}

export const recordCommand: Command = withTarget(new Command('record'))
  .description("keep a Fedora 3's answers, without credentials, to check other servers against")
  .requiredOption('--out <folder>', 'a new folder for the recording')
  .option('--pids <file>', 'read all of each object in this list')
  .option('--access-log <files...>', 'repeat the reads in these logs, in the common or combined format')
  .addOption(
    new Option('--listen <port>', 'pass traffic on to the server, and record it until Ctrl-C').conflicts([
      'pids',
      'accessLog',
      'requests',
      'visitor',
    ]),
  )
  .option('--host <address>', 'where to listen', '127.0.0.1')
  .addOption(
    new Option('--requests <paths...>', 'repeat the requests of these recordings').conflicts([
      'pids',
      'accessLog',
      'visitor',
    ]),
  )
  .option('--visitor', 'also record what a visitor gets for each read')
  .option('--allow-writes', 'record writes with --listen, and send them with --requests')
  .action(record);
