import type { CrawlStatus } from '../fedora4/crawler.ts';
import { authorize, type Call } from './call.ts';

export async function startReindex(call: Call): Promise<CrawlStatus> {
  await authorize(call, 'reindex');
  const { crawler } = call.repository.backend;
  crawler.reindex();
  return crawler.status();
}

export async function getReindexStatus(call: Call): Promise<CrawlStatus> {
  await authorize(call, 'reindex');
  return call.repository.backend.crawler.status();
}
