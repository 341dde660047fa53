import { Command } from 'commander';
import type { MoveReport } from '../cutover/jobs.ts';
import { addJobOptions, followJob, type JobFlags, say } from './job.ts';

export const migrateCommand: Command = addJobOptions(new Command('migrate'))
  .description(
    'have a running proxy move objects from Fedora 3 to Fedora 4; Ctrl-C stops it, and running it again resumes',
  )
  .option('--back', 'return them to Fedora 3, with the changes made since')
  .action(async (flags: JobFlags & { back?: boolean }) => {
    if ([flags.all, flags.namespace, flags.pids].filter(Boolean).length !== 1)
      throw new Error('Give one of --all, --namespace and --pids');
    const counts = { moved: 0, skipped: 0, failed: 0 };
    for await (const { pid, outcome, reason } of followJob<MoveReport>(flags, `migrate?back=${flags.back ?? false}&`)) {
      counts[outcome]++;
      if (reason) say(`${pid} failed: ${reason}`);
    }
    const [from, to] = flags.back ? [4, 3] : [3, 4];
    say(
      `Moved to Fedora ${to}: ${counts.moved}. There already: ${counts.skipped}. Failed, and left in Fedora ${from}: ${counts.failed}.`,
    );
    if (counts.failed > 0) process.exitCode = 1;
  });
