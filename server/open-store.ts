// Finds out which store a URL names, and opens it.

import { layoutsBelow } from '../translators/ldp/layouts/index.ts';
import { FEDORA_6_LAYOUTS } from '../translators/ldp/layouts/migration-utils-6.ts';
import { KeyedLock } from './common/lock.ts';
import type { Settings } from './settings/settings.ts';
import { WrongRepository } from './stores/errors.ts';
import { Fedora4Client } from './stores/fedora4/client.ts';
import { Fedora4Reader } from './stores/fedora4/reader.ts';
import { openFedora4 } from './stores/fedora4/store.ts';
import { Fedora4Transactions } from './stores/fedora4/transactions.ts';
import { Fedora6Client } from './stores/fedora6/client.ts';
import { OcflRoot } from './stores/fedora6/ocfl-root.ts';
import { Fedora6Reader } from './stores/fedora6/reader.ts';
import { checkFedora6Settings, openFedora6 } from './stores/fedora6/store.ts';
import { Fedora6Transactions } from './stores/fedora6/transactions.ts';
import { Connection } from './stores/ldp/connection.ts';
import { ldpEvents } from './stores/ldp/events.ts';
import { Links } from './stores/ldp/links.ts';
import { findRestRoot } from './stores/ldp/rest-root.ts';
import type { StoreOptions } from './stores/ldp/store-options.ts';
import { Survey } from './stores/ldp/survey.ts';
import type { Store, StoreEvents } from './stores/store.ts';

const GLANCE_SECONDS = 5;

type StoreSettings = Pick<Settings, 'store' | 'layouts' | 'snapshot' | 'ocflRoot'>;

/** Throws for a server that is not known, and for a setting that this one cannot honour. Nothing is written. */
async function connect(
  connection: Connection,
  { layouts, snapshot, ocflRoot }: StoreSettings,
): Promise<Fedora4Client | Fedora6Client> {
  const root = await findRestRoot(connection);
  if (root.version === 4 && ocflRoot)
    throw new WrongRepository('--ocfl-root is for Fedora 6, and this store is a Fedora 4.');
  if (root.version === 6) checkFedora6Settings({ layouts, snapshotEachWrite: snapshot === 'written' });
  const client =
    root.version === 4
      ? new Fedora4Client(root)
      : new Fedora6Client(root, ocflRoot ? new OcflRoot(ocflRoot) : undefined);
  connection.name = client.name;
  return client;
}

export async function openStore(
  connection: Connection,
  settings: StoreSettings,
  options: StoreOptions,
): Promise<Store> {
  const client = await connect(connection, settings);
  options.log.info({ fedora4: connection.url.href }, `Connected to ${client.name}`);
  return client instanceof Fedora4Client ? openFedora4(client, options) : openFedora6(client, options);
}

/** Throws if a server answers and the URL or login is wrong. */
export async function refuseWrongRepository(settings: StoreSettings): Promise<void> {
  const { store } = settings;
  const connection = new Connection({ ...store, timeoutSeconds: Math.min(store.timeoutSeconds, GLANCE_SECONDS) });
  await connect(connection, settings)
    .catch((error) => (error instanceof WrongRepository ? Promise.reject(error) : undefined))
    .finally(() => connection.close());
}

/** For `check`, which has no catalog. */
export async function inspectStore(
  connection: Connection,
  settings: Settings,
): Promise<{ name: string; survey: Survey; events: StoreEvents }> {
  const client = await connect(connection, settings);
  await client.check();
  const locks = new KeyedLock();
  const [survey, transactions] =
    client instanceof Fedora4Client
      ? [
          new Survey(
            client,
            layoutsBelow(client.root, settings.layouts),
            (...parts) => new Fedora4Reader(client, ...parts),
            settings.repository.pidNamespace,
          ),
          new Fedora4Transactions(client, locks),
        ]
      : [
          new Survey(client, FEDORA_6_LAYOUTS, (...parts) => new Fedora6Reader(client, ...parts)),
          new Fedora6Transactions(client, locks),
        ];
  const links = new Links(client, { pidAt: async () => undefined }, FEDORA_6_LAYOUTS);
  return { name: client.name, survey, events: ldpEvents(client, links, transactions) };
}
