import type { Cutover } from './cutover.ts';

/** The namespaces of all that Fedora 3 has or had. */
async function namespacesOf({ options: { catalog } }: Cutover): Promise<string[]> {
  const namespaces: string[] = [];
  for (let after = ''; ; ) {
    const [next] = await catalog.originals.list({ after, limit: 1 });
    if (!next) return namespaces.filter((namespace) => namespace !== 'fedora-system');
    namespaces.push(next.pid.slice(0, next.pid.indexOf(':')));
    // A semicolon follows the colon.
    after = `${namespaces.at(-1)};`;
  }
}

/** Gives the number of namespaces. */
export async function carryCounters(cutover: Cutover, only?: string): Promise<number> {
  const pids = await cutover.source.lastPids(only, await namespacesOf(cutover));
  for (const pid of pids) await cutover.options.backend.objects.retire(pid);
  return pids.length;
}
