import { FedoraError } from '../../translators/model/errors.ts';
import { isAdministrator } from '../../translators/xacml/request.ts';
import type { Action } from '../access/policies/enforcement.ts';
import type { CrawlStatus } from '../fedora4/crawler.ts';
import { authorize, type Call } from './call.ts';

/** For what reaches every object, restricted or not. No policy can open it to others. */
export async function authorizeAdministrator(call: Call, action: Action): Promise<void> {
  if (!isAdministrator(call.user)) throw new FedoraError('denied', `${action} is for administrators`);
  await authorize(call, action);
}

export async function startReindex(call: Call): Promise<CrawlStatus> {
  await authorizeAdministrator(call, 'reindex');
  const { crawler } = call.repository.backend;
  await crawler.reindex();
  return crawler.status();
}

export async function getReindexStatus(call: Call): Promise<CrawlStatus> {
  await authorizeAdministrator(call, 'reindex');
  return call.repository.backend.crawler.status();
}
