import { setTimeout as sleep } from 'node:timers/promises';
import { Command } from 'commander';
import type { CrawlStatus } from '../../indexing/crawler.ts';
import { progressBar } from '../progress.ts';
import { addProxyOptions, askProxy } from '../remote.ts';

const POLL_MS = 500;

export const reindexCommand: Command = addProxyOptions(new Command('reindex'))
  .summary("rebuild the proxy's own index of the store")
  .description(
    "Has a running proxy read the whole store again, and bring its index, the catalog, up to date. Clients are served meanwhile. For Solr's index, use announce.",
  )
  .action(async ({ proxy }: { proxy: string }) => {
    const show = progressBar(process.stderr);
    let status = await askProxy<CrawlStatus>(proxy, 'POST', 'reindex');
    while (status.running) {
      // The walk finds containers as it goes, so early on the number of objects is the better guess.
      show(status.visited, Math.max(status.visited + status.waiting, status.objects));
      await sleep(POLL_MS);
      status = await askProxy<CrawlStatus>(proxy, 'GET', 'reindex');
    }
    show(0, 0, true);
    console.log(`The catalog holds ${status.objects} objects.`);
  });
