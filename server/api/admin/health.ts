// What the proxy says of itself.

import { plainAddress } from '../../access/addresses.ts';
import { loginRequired } from '../../access/policies/enforcement.ts';
import { STOCK_CONTEXT_PATH } from '../../common/urls.ts';
import { METRICS_TYPE, writeMetrics } from '../../monitoring/metrics.ts';
import { authorizeAdministrator } from '../../repository/administration/administration.ts';
import { type Answer, answer, plainText } from '../answer.ts';
import { readOpenApi } from '../openapi.ts';
import { underContext } from '../request/url.ts';
import type { Exchange } from '../route.ts';

/** It asks nothing of the store, since restarting the proxy would not bring that back. */
export const alive = async (): Promise<Answer> => plainText('alive');

export async function ready({ services: { cutover, backend } }: Exchange): Promise<Answer> {
  if (await (cutover ?? backend).isReady()) return plainText('ready');
  return plainText('The catalog is not complete yet', 503, { 'Retry-After': '5' });
}

export async function getMetrics({
  call,
  services: { monitor },
  incoming: { headers, socket },
}: Exchange): Promise<Answer> {
  // Behind a reverse proxy that the settings do not name, everyone would seem to be on this host.
  const isRelayed = 'x-forwarded-for' in headers || 'forwarded' in headers || 'x-real-ip' in headers;
  const isMasked = isRelayed && call.origin.address === plainAddress(socket.remoteAddress ?? '');
  if (isMasked || !monitor.isScraper(call.origin.address)) {
    if (!call.user) throw loginRequired();
    await authorizeAdministrator(call, 'metrics');
  }
  return answer(METRICS_TYPE, await writeMetrics(monitor.traffic, await monitor.health()));
}

export async function getOpenApi(exchange?: Exchange): Promise<Answer> {
  const contextPath = exchange?.call.repository.settings.contextPath ?? STOCK_CONTEXT_PATH;
  const description = await readOpenApi();
  const paths = Object.entries(description.paths).map(([path, item]) => [underContext(path, contextPath), item]);
  return answer('application/json', JSON.stringify({ ...description, paths: Object.fromEntries(paths) }));
}
