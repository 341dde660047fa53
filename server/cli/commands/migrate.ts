import { Command } from 'commander';
import { describeFinding } from '../../../translators/cutover/compare.ts';
import type { MoveReport } from '../../cutover/jobs.ts';
import type { JobSummary } from '../job.ts';
import { addJobOptions, followJob, type JobFlags, printExternal, printSummary } from '../job.ts';
import { print } from '../print.ts';
import { requireSelection } from '../selection.ts';

export const migrateCommand: Command = addJobOptions(new Command('migrate'))
  .summary('move objects from Fedora 3 to the store, or back')
  .description(
    'Has a running proxy copy objects from Fedora 3 to the store. Each is served from the store only after its copy has been compared with the original, which stays in Fedora 3. It is safe to press Ctrl-C, and to run the same command again later.',
  )
  .option('--back', 'return them to Fedora 3, with the changes made since')
  .action(async (flags: JobFlags & { back?: boolean }) => {
    requireSelection(flags);
    const counts = { moved: 0, skipped: 0, corrupt: 0, failed: 0 };
    const summary: JobSummary = {};
    let external = 0;
    for await (const report of followJob<MoveReport>(flags, `migrate?back=${flags.back ?? false}&`, summary)) {
      const { pid, outcome, reason, findings = [] } = report;
      counts[outcome]++;
      if (reason) print(`${pid} ${outcome === 'corrupt' ? 'is corrupt' : 'failed'}: ${reason}`);
      for (const note of findings.filter(({ kind, stopsWorking }) => kind === 'note' && !stopsWorking))
        print(`${pid}/${describeFinding(note)}`);
      external += printExternal(pid, findings);
    }
    printSummary(summary, external);
    const [from, to] = flags.back ? [summary.store, 'Fedora 3'] : ['Fedora 3', summary.store];
    print(
      `Moved to ${to}: ${counts.moved}. There already: ${counts.skipped}. Failed, and left in ${from}: ${counts.failed}.`,
    );
    if (counts.failed > 0) print('A move that fails loses nothing. It is safe to run this again.');
    if (counts.corrupt > 0)
      print(
        `Corrupt, and left in Fedora 3: ${counts.corrupt}. Restore each from a backup, or move it as it is with --accept PID.`,
      );
    if (counts.failed + counts.corrupt > 0 || summary.gap?.isBlind || typeof summary.counters === 'string')
      process.exitCode = 1;
  });
