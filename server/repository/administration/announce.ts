import { equivalentCall } from '../../../translators/fedora3/messages/atom-entry.ts';
import { badArgument, refused } from '../../../translators/model/errors.ts';
import { isPid } from '../../../translators/model/identifiers.ts';
import { noticeOf } from '../../messaging/change-notices.ts';
import type { Call } from '../call.ts';
import { tell } from '../messages.ts';
import { isPidNamespace } from '../objects/pids.ts';
import { authorizeAdministrator } from './administration.ts';

const PAGE = 1000;

/** Some PIDs, or else a namespace, or else all objects. */
export interface Selection {
  readonly pids: () => Promise<readonly string[] | undefined>;
  readonly namespace?: string;
}

/** Tells of objects again, so that subscribers read them anew. Answers with their number. */
export async function announce(call: Call, { pids, namespace }: Selection): Promise<number> {
  await authorizeAdministrator(call, 'announce');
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
