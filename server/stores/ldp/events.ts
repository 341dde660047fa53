import { readEvent } from '../../../translators/ldp/events.ts';
import { holdsNoObjects } from '../../../translators/ldp/paths.ts';
import type { StoreEvents } from '../store.ts';
import type { LdpClient } from './client.ts';
import type { Links } from './links.ts';
import { accessListKeys } from './restrictions.ts';
import type { Transactions } from './transactions.ts';
export function ldpEvents(client: LdpClient, links: Links, transactions: Transactions): StoreEvents {
  const { userAgent: own } = client.connection;
  // Fedora 6 encodes a name with a space in it as a form would.
  const ownNames = [own, new URLSearchParams({ own }).toString().slice('own='.length)];
  return {
    read: (headers, body) => readEvent(headers, body, client.base),
    isOwn: ({ userAgent }) => ownNames.includes(userAgent ?? ''),
    note: ({ path }) => {
      links.forget(path);
      return !holdsNoObjects(client.root, path);
    },
    accessListsAt: async (path) => accessListKeys(path, await links.statementsAt(path)),
    cause: (name) => transactions.causeEvent(name),
  };
}
