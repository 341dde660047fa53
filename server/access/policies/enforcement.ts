// The one check that every operation passes, whichever interface it came by.

import { LRUCache } from 'lru-cache';
import type { Logger } from 'pino';
import { sha1 } from '../../../translators/model/content.ts';
import { FedoraError, messageOf, refused } from '../../../translators/model/errors.ts';
import { decide, type Verdict } from '../../../translators/xacml/decide.ts';
import { asksForHostNames } from '../../../translators/xacml/designators.ts';
import { objectPolicies, type StoredPolicy } from '../../../translators/xacml/object-policies.ts';
import type { NamedPolicy } from '../../../translators/xacml/policy.ts';
import { MAX_POLICY_BYTES } from '../../../translators/xacml/read.ts';
import { type Enforcement, isAdministrator, type Question } from '../../../translators/xacml/request.ts';
import { decodeXml } from '../../../translators/xml/decode.ts';
import type { ObjectRecord } from '../../catalog/record.ts';
import type { Fetcher } from '../outgoing/fetcher.ts';
import { type Action, ADMINISTRATION, APIS } from './actions.ts';
import { HostNameCache } from './host-names.ts';

export type { Action };

export interface AccessRequest extends Pick<Question, 'user' | 'origin' | 'pid' | 'datastreamId' | 'arguments'> {
  readonly action: Action;
}

const EXTERNAL_POLICY_MS = 10_000;

export const loginRequired = (): FedoraError => new FedoraError('loginRequired', 'This call needs a login');

export interface EnforcementSettings {
  readonly enforcement: Enforcement;
  /** Whether policies get the client's host name. */
  readonly clientLookups: boolean;
  readonly resourceIndex: boolean;
}

export const questionOf = (
  request: AccessRequest,
  site?: Pick<Question, 'enforcement' | 'hostNames' | 'baseUrl'>,
): Question => ({
  user: request.user,
  origin: request.origin,
  now: Date.now(),
  action: request.action,
  api: APIS[request.action],
  pid: request.pid,
  datastreamId: request.datastreamId,
  arguments: request.arguments,
  enforcement: site?.enforcement,
  hostNames: site?.hostNames,
  baseUrl: site?.baseUrl,
});

export class Access {
  readonly #settings: EnforcementSettings;
  readonly #fetcher: Fetcher;
  readonly #ownBaseUrl: () => string;
  readonly #log: Logger;
  readonly #hostNames: HostNameCache;
  readonly #external = new LRUCache<string, Promise<StoredPolicy>>({ max: 200, ttl: EXTERNAL_POLICY_MS });
  #policies: readonly NamedPolicy[] = [];
  #asksForHostNames = false;
  /** Reads the repository's policies again at once. Whoever loads them sets it. */
  reload = (): void => {};

  constructor(settings: EnforcementSettings, fetcher: Fetcher, ownBaseUrl: () => string, log: Logger) {
    this.#settings = settings;
    this.#fetcher = fetcher;
    this.#ownBaseUrl = ownBaseUrl;
    this.#log = log;
    this.#hostNames = new HostNameCache(settings.clientLookups);
  }

  /** The repository's own. */
  get policies(): readonly NamedPolicy[] {
    return this.#policies;
  }

  set policies(policies: readonly NamedPolicy[]) {
    this.#policies = policies;
    this.#asksForHostNames = policies.some(asksForHostNames);
    for (const named of policies) {
      if ('problem' in named)
        this.#log.error(
          { file: named.name },
          `A policy cannot be read, and denies all but administrators: ${named.problem}`,
        );
    }
  }

  /** For a decision that is made elsewhere. It has the host names only if an earlier decision needed them. */
  question(request: AccessRequest, withHostNames = true): Question {
    const hostNames = withHostNames ? this.#hostNames.known(request.origin) : undefined;
    return questionOf(request, { enforcement: this.#settings.enforcement, hostNames, baseUrl: this.#ownBaseUrl() });
  }

  /** `record` is the object that the request names, if it exists. */
  async decide(request: AccessRequest, record: ObjectRecord | undefined, hops = 0): Promise<Verdict> {
    const { enforcement, resourceIndex } = this.#settings;
    if (!resourceIndex && request.action === 'riFindObjects')
      throw refused('The Resource Index Module is not enabled.');
    // A repository that is closed must still be watched and moved.
    if (enforcement.mode === 'deny-all-requests' && ADMINISTRATION.has(request.action) && isAdministrator(request.user))
      return { answer: 'permit', why: 'ENFORCE-MODE does not bind the administration of the proxy' };
    const stored = record?.policy;
    const own = objectPolicies(
      stored && 'url' in stored ? await this.#externalPolicy(stored.url, record.object.pid, hops) : stored,
    );
    const withHostNames = this.#asksForHostNames || own.some(asksForHostNames);
    if (withHostNames) await this.#hostNames.lookUp(request.origin);
    const policies = own.length > 0 ? [...this.#policies, ...own] : this.#policies;
    return decide(this.question(request, withHostNames), record, policies);
  }

  async #externalPolicy(url: string, pid: string, hops: number): Promise<StoredPolicy> {
    // The request that fetches a policy from this proxy must not wait for itself.
    const key = `${hops} ${url}`;
    const policy = this.#external.get(key) ?? this.#fetch(url, pid, hops);
    if (!this.#external.has(key)) this.#external.set(key, policy);
    return policy;
  }

  async #fetch(url: string, pid: string, hops: number): Promise<StoredPolicy> {
    let policy: StoredPolicy;
    try {
      let bytes = Buffer.alloc(0);
      for await (const chunk of (await this.#fetcher.fetch(url, { hops, mayBeFile: true })).body) {
        bytes = Buffer.concat([bytes, chunk]);
        if (bytes.length > MAX_POLICY_BYTES) throw new Error(`it is over ${MAX_POLICY_BYTES} bytes`);
      }
      policy = { sha1: sha1(bytes), text: decodeXml(bytes) };
    } catch (error) {
      policy = { problem: messageOf(error) };
    }
    for (const named of objectPolicies(policy))
      if ('problem' in named) this.#log.warn({ pid }, `POLICY cannot be read: ${named.problem}`);
    return policy;
  }
}
