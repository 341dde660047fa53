// Puts API-M calls in the outbox, if the proxy has one.

import { randomUUID } from 'node:crypto';
import type { ApiCall, Message } from '../../translators/fedora3/messages/atom-entry.ts';
import { formatShortDate, type Instant } from '../../translators/model/dates.ts';
import { FedoraError, isServerFailure } from '../../translators/model/errors.ts';
import type { Outbox, OutboxItem } from '../catalog/outbox.ts';
import { noticeOf } from '../messaging/change-notices.ts';
import type { Call } from './call.ts';
import { callerOf } from './call.ts';

const RETRY_MS = 1000;
const ATTEMPTS = 86_400;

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
function release(outbox: Outbox, items: readonly OutboxItem[], held: number, attempts = ATTEMPTS): Promise<void> {
  return outbox.post(items, held).catch(() => {
    if (attempts > 1) setTimeout(() => release(outbox, items, held, attempts - 1), RETRY_MS).unref();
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
    const wasRefused = error instanceof FedoraError && !isServerFailure(error);
    await release(outbox, wasRefused ? [] : [notice], held);
    throw error;
  });
  const calls = (await call.repository.objects.hasAnnounced?.(callerOf(call))) ? [] : [told(result)].flat();
  await release(
    outbox,
    calls.map((made) => messageOf(call, made)),
    held,
  );
  return result;
}
