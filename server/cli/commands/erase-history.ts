import { Command } from 'commander';
import { print } from '../print.ts';
import { addProxyOptions, askProxy } from '../remote.ts';

export const eraseHistoryCommand: Command = addProxyOptions(new Command('erase-history'))
  .description("have a running proxy remove an object's purged versions and datastreams from Fedora 6's OCFL history")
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
