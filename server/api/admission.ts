// Finds out who calls, and turns a request away where Fedora 3's filters would.
import type { IncomingMessage } from 'node:http';
import { FedoraError } from '../../translators/model/errors.ts';
import { toPid } from '../../translators/model/identifiers.ts';
import type { Origin } from '../../translators/xacml/request.ts';
import { isLoopback, NOWHERE } from '../access/addresses.ts';
import type { Logins } from '../access/logins/logins.ts';
import { requires, type UrlRules } from '../access/logins/url-rules.ts';
import type { User } from '../access/logins/users.ts';
import { loginRequired } from '../access/policies/enforcement.ts';
import type { Trace } from './request-log.ts';
import type { Route } from './route.ts';

interface Arrival {
  readonly incoming: IncomingMessage;
  readonly origin: Origin;
  readonly trace: Trace;
}

const BASE = '/fedora';

/** A URL that only the proxy has is as closed as the one of Fedora 3's that tells the same. */
const COUNTERPARTS: readonly (readonly [RegExp, string])[] = [
  [/^\/sparql$/, '/risearch'],
  [/(?<=\{pid\})\/events$/, '/objectXML'],
  [/^\/admin\/.*/, '/services/management'],
];

/** One spelling for a value, so that no other spelling gets past a pattern. */
function plainSegment(name: string, given: string): string {
  try {
    const text = decodeURIComponent(given);
    return (name === '{pid}' ? toPid(text) : text).replaceAll('/', '%2F');
  } catch {
    return given;
  }
}

/** The path below the context path, which is what the site's patterns speak of. */
function pathOf(route: Route, url = ''): string {
  const template = COUNTERPARTS.reduce((path, [own, old]) => path.replace(own, old), route.path.slice(BASE.length));
  const [names, given] = [
    template.split('/'),
    url
      .replace(/\?.*/s, '')
      .replace(/;jsessionid=[^/]*\/*$/i, '')
      .split('/')
      .filter(Boolean),
  ];
  return names
    .map((name, n) => (name.startsWith('{') ? plainSegment(name, given.at(n - names.length) ?? '') : name))
    .join('/');
}

/** The proxy's requests to itself, and its commands on the same machine, cross no network. */
function staysOnMachine(route: Route, { incoming, origin }: Arrival): boolean {
  const isOwn = origin.address === NOWHERE || (route.path.startsWith(`${BASE}/admin/`) && isLoopback(origin.address));
  return isOwn && !('x-forwarded-for' in incoming.headers);
}

/** Throws if the URL needs HTTPS, and says whether it needs a login. The probes and `/metrics` are not Fedora 3's URLs. */
function applyUrlRules(route: Route, arrival: Arrival, { login, https }: UrlRules): boolean {
  if (login.length + https.length === 0 || !route.path.startsWith(BASE)) return false;
  const path = pathOf(route, arrival.incoming.url);
  if (arrival.origin.scheme !== 'https' && requires(https, route.method, path) && !staysOnMachine(route, arrival))
    throw new FedoraError('denied', 'This URL is served only over HTTPS');
  return requires(login, route.method, path);
}

export async function admit(route: Route, arrival: Arrival, logins: Logins): Promise<User | undefined> {
  const isClosed = applyUrlRules(route, arrival, logins.urlRules);
  const user = await logins.authenticate(arrival.incoming.headers, arrival.origin.address);
  arrival.trace.user = user?.name ?? '';
  if ((route.login || isClosed) && !user) throw loginRequired();
  return user;
}
