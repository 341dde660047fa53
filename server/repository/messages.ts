// Puts API-M calls in the outbox, if the proxy has one.
import { randomUUID } from 'node:crypto';
import { type ApiCall, equivalentCall, type Message } from '../../translators/fedora3/messages.ts';
import { formatShortDate, type Instant } from '../../translators/model/dates.ts';
import { badArgument, FedoraError, refused } from '../../translators/model/errors.ts';
import { isPid } from '../../translators/model/identifiers.ts';
import type { Letter, Outbox } from '../catalog/catalog.ts';
import { noticeOf } from '../messaging/notices.ts';
import { authorize, type Call } from './call.ts';
import { isPidNamespace } from './pids.ts';

const PAGE = 1000;
const RETRY_MS = 1000;
const ATTEMPTS = 86_400;

/** After these, the write may have been made all the same. */
const IN_DOUBT = ['backendFailed', 'backendTimeout', 'unavailable'];

export const dateArgument = (date: Instant | undefined): string | null =>
  date === undefined ? null : formatShortDate(date);

const messageOf = ({ user, baseUrl }: Call, made: ApiCall): Message => ({
  ...made,
  id: randomUUID(),
  date: Date.now(),
  user: user?.name ?? 'anonymous',
  baseUrl,
});

export async function tell(call: Call, ...calls: ApiCall[]): Promise<void> {
  await call.repository.outbox?.post(calls.map((made) => messageOf(call, made)));
}

/** An outbox that fails now does not change how the write ended. If the proxy stops first, the held notice is sent. */
function release(outbox: Outbox, letters: readonly Letter[], held: number, attempts = ATTEMPTS): Promise<void> {
  return outbox.post(letters, held).catch(() => {
    if (attempts > 1) setTimeout(() => release(outbox, letters, held, attempts - 1), RETRY_MS).unref();
  });
}

/** Makes a write and tells of it. A notice holds its place meanwhile, and goes out instead if the outcome is lost. */
export async function telling<T>(
  call: Call,
  pid: string,
  write: () => Promise<T>,
  told: (result: T) => ApiCall | ApiCall[],
): Promise<T> {
  const { outbox } = call.repository;
  if (!outbox) return write();
  const notice = noticeOf(pid);
  const held = await outbox.hold(notice);
  const result = await write().catch(async (error) => {
    await release(outbox, error instanceof FedoraError && !IN_DOUBT.includes(error.kind) ? [] : [notice], held);
    throw error;
  });
  const calls = (await call.repository.cutover?.hasToldOf(call.credentials)) ? [] : [told(result)].flat();
  await release(
    outbox,
    calls.map((made) => messageOf(call, made)),
    held,
  );
  return result;
}

/** Some PIDs, or else a namespace, or else all objects. */
export interface Selection {
  readonly pids: () => Promise<readonly string[] | undefined>;
  readonly namespace?: string;
}

/** Tells of objects again, so that subscribers read them anew. Answers with their number. */
export async function announce(call: Call, { pids, namespace }: Selection): Promise<number> {
  await authorize(call, 'announce');
  const { outbox, search } = call.repository;
  if (!outbox) throw refused('The proxy sends no messages. Start it with --messages');
  const named = await pids();
  if (named) {
    const bad = named.find((pid) => !isPid(pid));
    if (bad !== undefined) throw badArgument(`"${bad.slice(0, 80)}" is not a PID`);
    await outbox.post(named.map((pid) => noticeOf(pid)));
    return named.length;
  }
  if (namespace !== undefined && !isPidNamespace(namespace)) throw badArgument(`"${namespace}" is no PID namespace`);
  const conditions = namespace ? [{ fields: ['pid'], pattern: `${namespace}:*` }] : [];
  for (let after = '', count = 0; ; ) {
    const page = (await search.findObjects({ conditions, after, limit: PAGE })).flatMap(({ pid }) => pid ?? []);
    await tell(call, ...page.map((pid) => equivalentCall('modifyObject', pid, Date.now())));
    count += page.length;
    if (page.length < PAGE) return count;
    after = page.at(-1) ?? '';
  }
}
