// Joins the parts that work on Fedora 4.

import { join } from 'node:path';
import { layoutsBelow } from '../../../translators/ldp/layouts/index.ts';
import { Contents } from '../ldp/contents.ts';
import { LdpCutoverMarks } from '../ldp/cutover-marks.ts';
import { ldpEvents } from '../ldp/events.ts';
import { Links } from '../ldp/links.ts';
import type { StoreOptions } from '../ldp/store-options.ts';
import { LdpStoreReader } from '../ldp/store-reader.ts';
import type { Store } from '../store.ts';
import type { Fedora4Client } from './client.ts';
import { atOnce, oneByOne } from './commit-queue.ts';
import { Fedora4PidCounters } from './pid-counters.ts';
import { Fedora4Reader } from './reader.ts';
import { Fedora4Transactions } from './transactions.ts';
import { UnconfirmedUploads } from './unconfirmed-uploads.ts';
import { Fedora4Writer } from './writer.ts';
export function openFedora4(client: Fedora4Client, options: StoreOptions): Store {
  const { catalog, snapshotEachWrite, readOnly, log } = options;
  const layouts = layoutsBelow(client.root, options.layouts);
  const uploads = new UnconfirmedUploads(join(options.data, 'unconfirmed'));
  if (readOnly && uploads.waiting > 0)
    log.error('A write was cut short, and Fedora 4 may delete content for it. Start once without --read-only');
  const commits = options.parallelCommits ? atOnce : oneByOne();
  const transactions = new Fedora4Transactions(client, catalog.locks, commits, uploads);
  const [contents, links] = [new Contents(client, options.cache), new Links(client, catalog, layouts)];
  const objects = new Fedora4Reader(client, contents, links, layouts);
  return {
    name: client.name,
    root: client.root,
    reader: new LdpStoreReader({ client, layouts, contents, objects }),
    writer: new Fedora4Writer({ client, transactions, contents, catalog, snapshotEachWrite, log }),
    counters: new Fedora4PidCounters(client, transactions, catalog),
    marks: new LdpCutoverMarks(client, transactions, catalog),
    events: ldpEvents(client, links, transactions),
    check: () => client.check(),
    maintain: () => transactions.resendUnconfirmed(),
    close: async () => {
      if (!readOnly) await transactions.resendUnconfirmed().catch(() => {});
      if (uploads.waiting > 0)
        log.warn('A write has failed. Keep the data folder, so that the next start can tidy up after it');
    },
  };
}
