import { Command } from 'commander';
import { readPidFile } from './files.ts';
import { askProxy, proxyOption } from './remote.ts';

interface Flags {
  readonly proxy: string;
  readonly all?: boolean;
  readonly namespace?: string;
  readonly pids?: string;
}

const PIDS_AT_ONCE = 10_000;

export const announceCommand: Command = new Command('announce')
  .description('have a running proxy send an update message for each object, so that GSearch indexes it again')
  .addOption(proxyOption())
  .option('--all', 'every object')
  .option('--namespace <name>', 'the objects of one PID namespace')
  .option('--pids <file>', 'the PIDs in a file, one a line. One that is absent is announced as purged')
  .action(async ({ proxy, all, namespace, pids }: Flags) => {
    if ([all, namespace, pids].filter(Boolean).length !== 1)
      throw new Error('Give one of --all, --namespace and --pids');
    let count = 0;
    const ask = async (query: string, list?: string): Promise<void> => {
      count += (await askProxy<{ announced: number }>(proxy, 'POST', `announce?${query}`, list)).announced;
    };
    if (pids) {
      const list = readPidFile(pids);
      while (list.length > 0) await ask('', list.splice(0, PIDS_AT_ONCE).join('\n'));
    } else {
      await ask(namespace ? `namespace=${encodeURIComponent(namespace)}` : 'all=true');
    }
    console.log(`The outbox has a message for each of ${count} objects.`);
  });
