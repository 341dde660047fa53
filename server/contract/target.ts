// The server that is recorded or checked.
import http from 'node:http';
import https from 'node:https';
import type { Received } from '../../translators/contract/answers.ts';
import { BodyCollector } from '../../translators/contract/body.ts';
import { isRead } from '../../translators/contract/reads.ts';
import type { Request } from '../../translators/contract/scenario.ts';
import { messageOf } from '../../translators/model/errors.ts';
import { fedoraBase } from '../common/urls.ts';

export interface TargetOptions {
  /** Each as `name:password`. */
  readonly logins?: readonly string[] | undefined;
  /** Other `/fedora` URLs that it names itself by in its answers. */
  readonly aliases?: readonly string[] | undefined;
  readonly allowWrites?: boolean | undefined;
}

const SILENCE_SECONDS = 120;
/** Who makes a request that names nobody, unless the URL has a login. */
const STOCK_ADMINISTRATOR = 'fedoraAdmin:fedoraAdmin';

function fedoraUrl(given: string): URL {
  // The text may hold a password, and so is not repeated.
  if (!/^https?:/.test(given) || !URL.canParse(given))
    throw new Error('A server is named by a URL such as http://NAME:PASSWORD@localhost:8080/fedora');
  return new URL(given);
}

export const bytesOf = ({ body = '', base64 }: Pick<Request, 'body' | 'base64'>): Buffer =>
  base64 ? Buffer.from(base64, 'base64') : Buffer.from(body);

const nameOf = (login: string): string => login.slice(0, login.indexOf(':'));

export class Target {
  /** Its `/fedora` URL, without a login. */
  readonly base: string;
  /** The name of the login in its URL. */
  readonly user: string | null;
  readonly allowWrites: boolean;
  /** Every `/fedora` URL that it goes by. */
  readonly bases: readonly string[];
  readonly #logins: ReadonlyMap<string, string>;

  constructor(given: string, { logins = [], aliases = [], allowWrites = false }: TargetOptions = {}) {
    const url = fedoraUrl(given);
    if (logins.some((login) => login.indexOf(':') < 1)) throw new Error('A login is given as NAME:PASSWORD');
    const own = url.username ? [decodeURIComponent(`${url.username}:${url.password}`)] : [];
    this.base = fedoraBase(url);
    this.user = own[0] ? nameOf(own[0]) : null;
    this.allowWrites = allowWrites;
    this.bases = [this.base, ...aliases.map((alias) => fedoraBase(fedoraUrl(alias)))];
    this.#logins = new Map([...logins, ...own].map((login) => [nameOf(login), login]));
  }

  get path(): string {
    return new URL(this.base).pathname;
  }

  /** It can make a request as this user. */
  knows(user: Request['user']): boolean {
    return !user || user.includes(':') || this.#logins.has(user);
  }

  /** `path` starts at the root. It goes out as it is, and never to another host. */
  open(method: string, path: string, headers: http.OutgoingHttpHeaders): http.ClientRequest {
    const url = new URL(this.base);
    const servername = /^[\d.]+$|:/.test(url.hostname) ? '' : url.hostname;
    const options = { method, path, headers, servername, agent: false, timeout: SILENCE_SECONDS * 1000 };
    const outgoing = (url.protocol === 'https:' ? https : http).request(url, options);
    return outgoing.on('timeout', () => outgoing.destroy(new Error(`it was silent for ${SILENCE_SECONDS} s`)));
  }

  async send(request: Request, collector = new BodyCollector()): Promise<Received> {
    if (!this.allowWrites && !isRead(request)) throw new Error('it may write, and writes were not allowed');
    const login = this.#loginOf(request.user);
    const headers = {
      ...request.headers,
      ...(login && { authorization: `Basic ${Buffer.from(login).toString('base64')}` }),
    };
    const body = bytesOf(request);
    const response = await new Promise<http.IncomingMessage>((resolve, reject) => {
      const outgoing = this.open(request.method, this.path + request.path, headers);
      outgoing.on('response', resolve).on('error', reject);
      outgoing.end(body.length ? body : undefined);
    });
    for await (const chunk of response) collector.add(chunk);
    return { status: response.statusCode ?? 0, headers: response.headers, body: collector.end() };
  }

  /** Fails unless it answers as Fedora does, and takes each login. */
  async probe(): Promise<void> {
    const ask = (path: string, user: string | null): Promise<Received> =>
      this.send({ method: 'GET', path, user }).catch((error) => {
        throw new Error(`Nothing answers at ${this.base}: ${messageOf(error)}`, { cause: error });
      });
    if ((await ask('/describe?xml=true', null)).status === 404) throw new Error(`There is no Fedora at ${this.base}`);
    for (const user of this.#logins.keys())
      if ((await ask('/user', user)).status === 401) throw new Error(`${this.base} refuses the login of ${user}`);
  }

  #loginOf(user: Request['user']): string | null {
    if (user === undefined) return this.#logins.get(this.user ?? '') ?? STOCK_ADMINISTRATOR;
    if (!this.knows(user)) throw new Error(`no password was given for ${user}`);
    return user && (this.#logins.get(user) ?? user);
  }
}
