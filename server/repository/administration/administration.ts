import { FedoraError, refused } from '../../../translators/model/errors.ts';
import { isAdministrator } from '../../../translators/xacml/request.ts';
import type { Action } from '../../access/policies/enforcement.ts';
import type { CrawlStatus } from '../../indexing/crawler.ts';
import { authorize } from '../authorize.ts';
import type { Call } from '../call.ts';

/** For what reaches every object, restricted or not. No policy can open it to others. */
export async function authorizeAdministrator(call: Call, action: Action): Promise<void> {
  if (!isAdministrator(call.user)) throw new FedoraError('denied', `${action} is for administrators`);
  await authorize(call, action);
}

export const getServerStatus = (call: Call): Promise<void> => authorize(call, 'serverStatus');

/** Changed files are noticed within a second anyway. This returns only once they apply. */
export async function reloadPolicies(call: Call): Promise<void> {
  await authorize(call, 'reloadPolicies');
  const { access } = call.repository;
  access.reload();
  const problems = access.policies.flatMap((named) => ('problem' in named ? `${named.name}: ${named.problem}` : []));
  if (problems.length > 0) throw refused(`A policy cannot be read. ${problems.join('. ')}`);
}

export async function startReindex(call: Call): Promise<CrawlStatus> {
  await authorizeAdministrator(call, 'reindex');
  const crawler = call.repository.crawler();
  await crawler.reindex();
  return crawler.status();
}

export async function getReindexStatus(call: Call): Promise<CrawlStatus> {
  await authorizeAdministrator(call, 'reindex');
  return call.repository.crawler().status();
}
