// Joins the parts that work on Fedora 6.

import { FEDORA_6_LAYOUTS } from '../../../translators/ldp/layouts/migration-utils-6.ts';
import { WrongRepository } from '../errors.ts';
import { Contents } from '../ldp/contents.ts';
import { LdpCutoverMarks } from '../ldp/cutover-marks.ts';
import { ldpEvents } from '../ldp/events.ts';
import { Links } from '../ldp/links.ts';
import type { StoreOptions } from '../ldp/store-options.ts';
import { LdpStoreReader } from '../ldp/store-reader.ts';
import type { Store } from '../store.ts';
import type { Fedora6Client } from './client.ts';
import { Fedora6PidCounters } from './pid-counters.ts';
import { Fedora6Reader } from './reader.ts';
import { Fedora6Transactions } from './transactions.ts';
import { Fedora6Writer } from './writer.ts';
/** Throws for a setting that only Fedora 4 can honour. */
export function checkFedora6Settings({
  layouts,
  snapshotEachWrite,
}: Pick<StoreOptions, 'layouts' | 'snapshotEachWrite'>): void {
  if (layouts.length > 0)
    throw new WrongRepository(
      'The setting "layouts" describes content in Fedora 4, and this store is a Fedora 6. docs/layouts.md says how to move such content.',
    );
  if (snapshotEachWrite)
    throw new WrongRepository(
      '--snapshot written is for Fedora 4. Fedora 6 makes a version of each write, unless its automatic versioning is off.',
    );
}

export function openFedora6(client: Fedora6Client, options: StoreOptions): Store {
  const [{ catalog }, layouts] = [options, FEDORA_6_LAYOUTS];
  const transactions = new Fedora6Transactions(client, catalog.locks);
  const [contents, links] = [new Contents(client, options.cache), new Links(client, catalog, layouts)];
  const reader = new Fedora6Reader(client, contents, links, layouts);
  return {
    name: client.name,
    root: client.root,
    reader: new LdpStoreReader({ client, layouts, contents, objects: reader }),
    writer: new Fedora6Writer({ client, transactions, reader, contents, catalog }),
    counters: new Fedora6PidCounters(client, transactions, catalog),
    marks: new LdpCutoverMarks(client, transactions, catalog),
    events: ldpEvents(client, links, transactions),
    check: () => client.check(),
    maintain: async () => {},
    close: async () => {},
  };
}
