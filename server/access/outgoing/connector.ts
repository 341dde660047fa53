// Opens the connections for URLs that clients name. It connects to the very address that the guard has passed.

import { lookup } from 'node:dns/promises';
import { isIP } from 'node:net';
import { networkInterfaces } from 'node:os';
import { buildConnector } from 'undici';
import { messageOf } from '../../../translators/model/errors.ts';
import { bareHost } from '../../common/urls.ts';
import { isListed, refusal } from './guard.ts';

export interface FetchRules {
  readonly allowedHosts?: readonly string[];
  /** The URLs of the store, brokers and databases. */
  readonly backends: readonly string[];
  /** Its `/fedora` URL. It keeps moved objects under the policies that they had then. */
  readonly fedora3?: string;
  /** The server that answers for `local.fedora.server` outside `/fedora`. */
  readonly services?: string;
  readonly publicUrl?: string;
  /** Those from which `file:` locations may be read. */
  readonly fileFolders?: readonly string[];
}

const PORTS: Readonly<Record<string, number>> = {
  'http:': 80,
  'https:': 443,
  'postgres:': 5432,
  'postgresql:': 5432,
  'mysql:': 3306,
};
const STOMP_PORT = 61613;
const CONNECT_MS = 10_000;

const portOf = ({ protocol, port }: { protocol: string; port: string }): number =>
  Number(port) || (PORTS[protocol] ?? STOMP_PORT);
const resolve = async (host: string): Promise<string[]> =>
  (await lookup(bareHost(host), { all: true })).map(({ address }) => address);

/** Gives the addresses to connect to, or throws why there are none. */
async function permitted(host: string, port: number, { allowedHosts, backends }: FetchRules): Promise<string[]> {
  if (!isListed(host, port, allowedHosts)) throw new Error('its host is not among --fetch-hosts');
  const addresses = await resolve(host);
  const rivals = backends.map((url) => new URL(url)).filter((url) => portOf(url) === port);
  const known = await Promise.all(
    rivals.map(async ({ hostname }) => ({ addresses: await resolve(hostname || 'localhost'), port })),
  );
  const own = Object.values(networkInterfaces()).flatMap((all) => all?.map(({ address }) => address) ?? []);
  const reason = refusal({ addresses, port }, { backends: known, own });
  if (reason) throw new Error(reason);
  return addresses;
}

/** Why the guard would refuse the URL. It connects to nothing, and a name that does not resolve is no refusal. */
export const refusalOf = (url: URL, rules: FetchRules): Promise<string | undefined> =>
  permitted(bareHost(url.hostname), portOf(url), rules).then(
    () => undefined,
    (error) => (error.code ? undefined : messageOf(error)),
  );

/** The rules are asked for each time, since a Drupal database may be added while the proxy runs. */
export function guardedConnector(rules: () => FetchRules, ownBaseUrl: () => string): buildConnector.connector {
  const connect = buildConnector({ timeout: CONNECT_MS });
  // Our certificate is for our public name, and not for the address that we listen on.
  const connectToSelf = buildConnector({ timeout: CONNECT_MS, rejectUnauthorized: false });

  return (options, callback) => {
    const [self, host, port] = [new URL(ownBaseUrl()), bareHost(options.hostname), portOf(options)];
    if (host === bareHost(self.hostname) && port === portOf(self)) return connectToSelf(options, callback);
    const servername = isIP(host) ? undefined : host;
    const attempt = ([hostname = '', ...others]: string[]): void =>
      connect({ ...options, hostname, servername }, (...result) =>
        result[0] && others.length > 0 ? attempt(others) : callback(...result),
      );
    permitted(host, port, rules())
      .then(attempt)
      .catch((error) => callback(error, null));
  };
}
