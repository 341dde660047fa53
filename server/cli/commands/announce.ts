import { Command } from 'commander';
import { addProxyOptions, askProxy } from '../remote.ts';
import { addSelection, batchesOf, requireSelection, type Selection } from '../selection.ts';

export const announceCommand: Command = addSelection(addProxyOptions(new Command('announce')))
  .summary('have GSearch index objects again')
  .description(
    'Has a running proxy send an update message for each object, so that GSearch and other subscribers index it again. For a PID that does not exist, the message says that it was purged.',
  )
  .action(async (flags: Selection & { proxy: string }) => {
    requireSelection(flags);
    let count = 0;
    for (const { query, pids } of batchesOf(flags)) {
      const path = `announce?${new URLSearchParams(query)}`;
      count += (await askProxy<{ announced: number }>(flags.proxy, 'POST', path, pids?.join('\n'))).announced;
    }
    console.log(`A message is waiting to be sent for each of ${count} objects.`);
  });
