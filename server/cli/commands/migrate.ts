import { Command } from 'commander';
import type { MoveReport } from '../../cutover/jobs.ts';
import { addJobOptions, followJob, type JobFlags } from '../job.ts';
import { print } from '../print.ts';
import { requireSelection } from '../selection.ts';

export const migrateCommand: Command = addJobOptions(new Command('migrate'))
  .description(
    'have a running proxy move objects from Fedora 3 to Fedora 4; Ctrl-C stops it, and running it again resumes',
  )
  .option('--back', 'return them to Fedora 3, with the changes made since')
  .action(async (flags: JobFlags & { back?: boolean }) => {
    requireSelection(flags);
    const counts = { moved: 0, skipped: 0, failed: 0 };
    for await (const { pid, outcome, reason } of followJob<MoveReport>(flags, `migrate?back=${flags.back ?? false}&`)) {
      counts[outcome]++;
      if (reason) print(`${pid} failed: ${reason}`);
    }
    const [from, to] = flags.back ? [4, 3] : [3, 4];
    print(
      `Moved to Fedora ${to}: ${counts.moved}. There already: ${counts.skipped}. Failed, and left in Fedora ${from}: ${counts.failed}.`,
    );
    if (counts.failed > 0) process.exitCode = 1;
  });
