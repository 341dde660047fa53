// What the proxy says of itself.
import { readFile } from 'node:fs/promises';
import { parse } from 'yaml';
import { plainAddress } from '../../access/addresses.ts';
import { loginRequired } from '../../access/policies/enforcement.ts';
import { METRICS_TYPE, writeMetrics } from '../../monitoring/metrics.ts';
import { packagePath } from '../../package.ts';
import { authorizeAdministrator } from '../../repository/administration.ts';
import { type Answer, answer, plainText } from '../answer.ts';
import type { Exchange } from '../route.ts';

/** It asks nothing of Fedora 4, since restarting the proxy would not bring that back. */
export const alive = async (): Promise<Answer> => plainText('alive');

export async function ready({ call }: Exchange): Promise<Answer> {
  if (await call.repository.backend.isReady()) return plainText('ready');
  return plainText('The catalog is not complete yet', 503, { 'Retry-After': '5' });
}

export async function getMetrics({ call, monitor, incoming: { headers, socket } }: Exchange): Promise<Answer> {
  // Behind a reverse proxy that the settings do not name, everyone would seem to be on this host.
  const isRelayed = 'x-forwarded-for' in headers || 'forwarded' in headers || 'x-real-ip' in headers;
  const isMasked = isRelayed && call.origin.address === plainAddress(socket.remoteAddress ?? '');
  if (isMasked || !monitor.isScraper(call.origin.address)) {
    if (!call.user) throw loginRequired();
    await authorizeAdministrator(call, 'metrics');
  }
  return answer(METRICS_TYPE, await writeMetrics(monitor.traffic, await monitor.health()));
}

let description: string | undefined;

export async function getOpenApi(): Promise<Answer> {
  description ??= JSON.stringify(parse(await readFile(packagePath('openapi/fedora3.yaml'), 'utf8')));
  return answer('application/json', description);
}
