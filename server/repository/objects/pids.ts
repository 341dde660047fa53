import { badArgument, refused } from '../../../translators/model/errors.ts';
import { isPid } from '../../../translators/model/identifiers.ts';
import { authorize } from '../authorize.ts';
import type { Call } from '../call.ts';

const MOST_AT_ONCE = 100_000;

/** The counter's number has up to ten digits. */
export const isPidNamespace = (text: string): boolean => !text.includes(':') && isPid(`${text}:${'9'.repeat(10)}`);

/** Whether a document keeps this PID, when the request to ingest it names none. */
export function isRetained({ repository }: Call, pid: string): boolean {
  const namespace = pid.slice(0, pid.indexOf(':'));
  return (
    namespace === 'fedora-system' || repository.settings.retainPids.some((kept) => kept === '*' || kept === namespace)
  );
}

export function mintPids({ repository }: Call, count: number, namespace?: string): Promise<string[]> {
  const name = namespace || repository.settings.pidNamespace;
  if (!isPidNamespace(name))
    throw refused(`"${name}" is no PID namespace: use up to 53 letters, digits, dots and dashes`);
  if (count > MOST_AT_ONCE) throw badArgument(`At most ${MOST_AT_ONCE} PIDs can be reserved at once`);
  return repository.objects.mint(name, Math.max(count, 1));
}

export async function getNextPID(call: Call, count: number, namespace?: string): Promise<string[]> {
  await authorize(call, 'getNextPid', undefined, undefined, {
    'object:nPids': String(count),
    'object:namespace': namespace,
  });
  return mintPids(call, count, namespace);
}
