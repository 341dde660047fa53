// Every URL that the proxy fetches for a client goes through here.

import type { Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { LRUCache } from 'lru-cache';
import { Agent, type Dispatcher, request } from 'undici';
import { toAbsoluteUrls } from '../../../translators/fedora3/datastreams/local-urls.ts';
import { LOST_URL } from '../../../translators/model/content.ts';
import { messageOf, refused } from '../../../translators/model/errors.ts';
import { HOPS_HEADER } from '../addresses.ts';
import { type FetchRules, guardedConnector, refusalOf } from './connector.ts';
import { mayReach } from './guard.ts';
import { openFile, permittedFile } from './local-files.ts';

export interface Fetch {
  readonly method?: 'GET' | 'HEAD';
  readonly headers?: Record<string, string | undefined>;
  /** How many times the request that led to this one has already passed through the proxy. */
  readonly hops: number;
  /** Set for a datastream's own location, which may name a file. */
  readonly mayBeFile?: boolean;
}

export interface Fetched {
  readonly statusCode: number;
  readonly headers: Dispatcher.ResponseData['headers'];
  readonly body: Readable;
  /** For a file: where it really lies, as Fedora 3's policies spell that. */
  readonly fileUri?: string;
}

const MAX_HOPS = 5;
const MAX_REDIRECTS = 5;
const TIMEOUT_MS = 120_000;

export class Fetcher {
  readonly #agent: Agent;
  /** Fedora 3 shares its port with services that may be read, so this one is only for paths that lead to it. */
  readonly #avoidingFedora3: Agent;
  readonly #refusals = new LRUCache<string, Promise<string | undefined>>({ max: 1000, ttl: 60_000 });
  readonly #rules: FetchRules;
  readonly #ownBaseUrl: () => string;

  /** The proxy reaches itself by the address that it listens on, since a visitor chooses the Host header. */
  constructor(ownBaseUrl: () => string, rules: FetchRules) {
    const agentAvoiding = (...more: string[]): Agent =>
      new Agent({
        headersTimeout: TIMEOUT_MS,
        bodyTimeout: TIMEOUT_MS,
        connect: guardedConnector(() => ({ ...rules, backends: [...rules.backends, ...more] }), ownBaseUrl),
      });
    this.#agent = agentAvoiding();
    this.#avoidingFedora3 = rules.fedora3 ? agentAvoiding(rules.fedora3) : agentAvoiding();
    this.#rules = rules;
    this.#ownBaseUrl = ownBaseUrl;
  }

  /** Follows redirects, and gives a success or a 304. The caller must read the body to its end, or destroy it. */
  async fetch(location: string, { method = 'GET', headers, hops, mayBeFile }: Fetch): Promise<Fetched> {
    if (location === LOST_URL)
      throw refused('The URL of this datastream was lost when it was migrated. Set a new dsLocation');
    // The location may hold a password, and a visitor must not learn where external content lies.
    const failure = (reason: string): Error => refused(`The content could not be fetched: ${reason}`);
    if (hops >= MAX_HOPS) throw failure('its location leads back to itself');
    if (mayBeFile && /^file:/i.test(location)) {
      const opening = openFile(location, this.#rules.fileFolders ?? []);
      const { path, size, modified, body } = await opening.catch((error) =>
        Promise.reject(failure(error.code ?? messageOf(error))),
      );
      return {
        statusCode: 200,
        headers: { 'content-length': String(size), 'last-modified': modified.toUTCString() },
        body,
        fileUri: pathToFileURL(path).href.replace('file://', 'file:'),
      };
    }
    let url = this.#nearest(this.resolve(location));
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      if (!/^https?:/i.test(url)) throw failure('only http and https locations are read');
      const options = {
        method,
        dispatcher: this.#agentFor(url),
        headers: { ...headers, 'user-agent': 'Fedora', [HOPS_HEADER]: String(hops + 1) },
      };
      const response = await request(url, options).catch((error) =>
        Promise.reject(failure(error.code ?? messageOf(error))),
      );
      const { statusCode, body } = response;
      body.on('error', () => {});
      if (statusCode === 200 || (statusCode === 304 && headers)) return response;
      await body.dump();
      const next = String(response.headers.location ?? '');
      if (statusCode < 300 || statusCode >= 400 || !next || !URL.canParse(next, url))
        throw failure(`its server answered ${statusCode}`);
      url = new URL(next, url).href;
    }
    throw failure(`it redirects more than ${MAX_REDIRECTS} times`);
  }

  /** Why a stored location will fail once the server with these URLs is off, if it will. Nothing is fetched. */
  async problemWithoutFedora3(
    location: string,
    isRedirect: boolean,
    fedora3: readonly string[],
  ): Promise<string | undefined> {
    const rules = this.#rules;
    if (/^file:/i.test(location))
      return permittedFile(location, rules.fileFolders ?? []).then(() => undefined, messageOf);
    const target = this.#nearest(this.resolve(location));
    if (target.startsWith(`${this.#ownBaseUrl()}/`)) return undefined;
    if (!/^https?:/i.test(target) || !URL.canParse(target))
      return isRedirect ? undefined : 'only http, https and file locations are read';
    const url = new URL(target);
    const isKept = rules.services !== rules.fedora3 && url.origin === URL.parse(rules.services ?? '')?.origin;
    const isApi = fedora3.some((base) => mayReach(url.pathname, new URL(base).pathname));
    const isOnFedora3 =
      (await this.#refusalOf(url, { backends: fedora3 })) && !(await this.#refusalOf(url, { backends: [] }));
    if (isOnFedora3 && isApi)
      return 'it names Fedora 3 itself. Give it a location at the proxy, or one that starts with http://local.fedora.server/';
    if (isOnFedora3 && !isKept)
      return "it lies on Fedora 3's web server. Keep that running and name it in --services, or move the content";
    return isRedirect ? undefined : this.#refusalOf(url, rules);
  }

  /** Thousands of locations share a few hosts. */
  #refusalOf(url: URL, rules: FetchRules): Promise<string | undefined> {
    const key = JSON.stringify([url.origin, rules]);
    const refusal = this.#refusals.get(key) ?? refusalOf(url, rules);
    if (!this.#refusals.has(key)) this.#refusals.set(key, refusal);
    return refusal;
  }

  async close(): Promise<void> {
    await Promise.all([this.#agent.destroy(), this.#avoidingFedora3.destroy()]);
  }

  /** The proxy has none of the web applications that shared Fedora 3's address. */
  resolve(location: string, base = this.#ownBaseUrl()): string {
    // Without --services, they can only be behind the web server that is in front of the proxy.
    const services = this.#rules.services ?? this.#rules.publicUrl;
    const [url, { origin }] = [toAbsoluteUrls(location, base), new URL(base)];
    const isService = url.startsWith(`${origin}/`) && !url.startsWith(`${base}/`);
    return services && isService ? new URL(services).origin + url.slice(origin.length) : url;
  }

  /** By way of its web server, the proxy could not tell its own request from a client's. */
  #nearest(url: string): string {
    const { publicUrl } = this.#rules;
    return publicUrl && url.startsWith(`${publicUrl}/`) ? this.#ownBaseUrl() + url.slice(publicUrl.length) : url;
  }

  #agentFor(url: string): Agent {
    const { fedora3 } = this.#rules;
    const isNear = fedora3 && URL.canParse(url) && mayReach(new URL(url).pathname, new URL(fedora3).pathname);
    return isNear ? this.#avoidingFedora3 : this.#agent;
  }
}
