import { Command } from 'commander';
import { print } from '../print.ts';
import { addProxyOptions, askProxy } from '../remote.ts';

export const eraseHistoryCommand: Command = addProxyOptions(new Command('erase-history'))
  .summary("remove purged content from Fedora 6's OCFL history, for a takedown")
  .description(
    "Has a running proxy remove the bytes of an object's purged versions and datastreams, which Fedora 6 otherwise keeps in earlier OCFL versions. This cannot be undone. What was not purged is kept.",
  )
  .argument('<pid...>', 'the objects')
  .action(async (pids: string[], { proxy }: { proxy: string }) => {
    for (const pid of pids) {
      const path = `erase-history?${new URLSearchParams({ pid })}`;
      const { store, erased } = await askProxy<{ store: string; erased: boolean }>(proxy, 'POST', path);
      print(
        erased
          ? `${pid} now has one OCFL version, with nothing that was purged.`
          : `${pid} was left as it is, since a purge in ${store} removes the bytes by itself.`,
      );
    }
  });
