// Which objects a command is about.
import { type Command, Option } from 'commander';
import { readPidFile } from '../content/files.ts';

export interface Selection {
  readonly all?: boolean;
  readonly namespace?: string;
  readonly pids?: string;
}

/** One request to the proxy. */
export interface Batch {
  readonly query: Record<string, string>;
  readonly pids?: readonly string[];
}

const PIDS_AT_ONCE = 10_000;

export const addSelection = (command: Command): Command =>
  command
    .addOption(new Option('--all', 'every object').conflicts(['namespace', 'pids']))
    .addOption(new Option('--namespace <name>', 'the objects of one PID namespace').conflicts('pids'))
    .option('--pids <file>', 'the PIDs in a file, one a line');

export function requireSelection({ all, namespace, pids }: Selection): void {
  if (!all && !namespace && !pids) throw new Error('Give one of --all, --namespace and --pids');
}

export function batchesOf({ namespace, pids }: Selection): Batch[] {
  if (!pids) return [{ query: namespace ? { namespace } : { all: 'true' } }];
  const list = [...new Set(readPidFile(pids))];
  return Array.from({ length: Math.ceil(list.length / PIDS_AT_ONCE) }, (_, index) => ({
    query: {},
    pids: list.slice(index * PIDS_AT_ONCE, (index + 1) * PIDS_AT_ONCE),
  }));
}
