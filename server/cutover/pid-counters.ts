// Carries Fedora 3's PID counters over, so that a PID which it handed out or purged is never used again.
import { Management } from '../sources/fedora3/management.ts';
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

/** Fedora 3 tells a counter only by handing out a PID. Gives the number of namespaces. */
export async function carryCounters(cutover: Cutover, only?: string): Promise<number> {
  const fedora3 = new Management(cutover.connection);
  const carried = new Set<string>();
  // Without a namespace, it takes its own default.
  for (const pidNamespace of only ? [only] : [undefined, ...(await namespacesOf(cutover))]) {
    if (pidNamespace && carried.has(pidNamespace)) continue;
    const [pid = ''] = await fedora3.call('getNextPID', { numPIDs: 1, pidNamespace });
    await cutover.options.backend.objects.retire(pid);
    carried.add(pid.slice(0, pid.indexOf(':')));
  }
  return carried.size;
}
