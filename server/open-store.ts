// Finds out which store a URL names, and opens it.

import { layoutsBelow } from '../translators/ldp/layouts/index.ts';
import { KeyedLock } from './common/lock.ts';
import { WrongRepository } from './stores/errors.ts';
import { openFedora4 } from './stores/fedora4/store.ts';
import { Fedora4Transactions } from './stores/fedora4/transactions.ts';
import { LdpClient } from './stores/ldp/client.ts';
import type { ConnectionOptions } from './stores/ldp/connection.ts';
import { Connection } from './stores/ldp/connection.ts';
import { ldpEvents } from './stores/ldp/events.ts';
import { Links } from './stores/ldp/links.ts';
import type { StoreOptions } from './stores/ldp/store-options.ts';
import type { Store, StoreEvents } from './stores/store.ts';

const GLANCE_SECONDS = 5;

export async function openStore(connection: Connection, options: StoreOptions): Promise<Store> {
  const store = openFedora4(await LdpClient.connect(connection), options);
  options.log.info({ fedora4: connection.url.href }, `Connected to ${store.name}`);
  return store;
}

/** Throws if a server answers and the URL or login is wrong. */
export async function refuseWrongRepository(options: ConnectionOptions): Promise<void> {
  const connection = new Connection({ ...options, timeoutSeconds: Math.min(options.timeoutSeconds, GLANCE_SECONDS) });
  await LdpClient.connect(connection)
    .catch((error) => (error instanceof WrongRepository ? Promise.reject(error) : undefined))
    .finally(() => connection.close());
}

/** For `check`, which has no catalog. */
export function eventsOf(client: LdpClient): StoreEvents {
  const links = new Links(client, { pidAt: async () => undefined }, layoutsBelow(client.root, []));
  return ldpEvents(client, links, new Fedora4Transactions(client, new KeyedLock()));
}
