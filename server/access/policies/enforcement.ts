// The one check that every operation passes, whichever interface it came by.
import { LRUCache } from 'lru-cache';
import type { Logger } from 'pino';
import { sha1 } from '../../../translators/model/content.ts';
import { FedoraError, messageOf } from '../../../translators/model/errors.ts';
import { decide, type Verdict } from '../../../translators/xacml/decide.ts';
import { objectPolicies, type StoredPolicy } from '../../../translators/xacml/object-policies.ts';
import type { NamedPolicy } from '../../../translators/xacml/policy.ts';
import { MAX_POLICY_BYTES } from '../../../translators/xacml/read.ts';
import type { Question } from '../../../translators/xacml/request.ts';
import { decodeXml } from '../../../translators/xml/decode.ts';
import type { ObjectRecord } from '../../catalog/catalog.ts';
import type { Web } from '../web.ts';
import { type Action, APIS } from './actions.ts';

export type { Action };

export interface AccessRequest extends Omit<Question, 'now' | 'api'> {
  readonly action: Action;
}

const EXTERNAL_POLICY_MS = 10_000;

export const loginRequired = (): FedoraError => new FedoraError('loginRequired', 'This call needs a login');

export const questionOf = (request: AccessRequest): Question => ({
  user: request.user,
  origin: request.origin,
  now: Date.now(),
  action: request.action,
  api: APIS[request.action],
  pid: request.pid,
  datastreamId: request.datastreamId,
  arguments: request.arguments,
});

export class Access {
  readonly #web: Web;
  readonly #log: Logger;
  readonly #external = new LRUCache<string, Promise<StoredPolicy>>({ max: 200, ttl: EXTERNAL_POLICY_MS });
  #policies: readonly NamedPolicy[] = [];

  constructor(web: Web, log: Logger) {
    this.#web = web;
    this.#log = log;
  }

  /** The repository's own. */
  get policies(): readonly NamedPolicy[] {
    return this.#policies;
  }

  set policies(policies: readonly NamedPolicy[]) {
    this.#policies = policies;
    for (const named of policies) {
      if ('problem' in named)
        this.#log.error(
          { file: named.name },
          `A policy cannot be read, and denies all but administrators: ${named.problem}`,
        );
    }
  }

  /** `record` is the object that the request names, if it exists. */
  async decide(request: AccessRequest, record: ObjectRecord | undefined, hops = 0): Promise<Verdict> {
    const stored = record?.policy;
    const own = stored && 'url' in stored ? await this.#externalPolicy(stored.url, record.object.pid, hops) : stored;
    return decide(questionOf(request), record, own ? [...this.#policies, ...objectPolicies(own)] : this.#policies);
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
      for await (const chunk of (await this.#web.fetch(url, { hops })).body) {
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
