// Who an Authorization header proves the caller to be.
import { hash, randomBytes } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import type { Logger } from 'pino';
import type { LoginSources } from './login-sources.ts';
import type { UrlRules } from './url-rules.ts';
import type { User } from './users.ts';

const REMEMBERED_MS = 15_000;
const FREE_FAILURES = 5;
const LONGEST_DELAY_MS = 4000;

/** How long an attempt waits after so many failures. It always ends, so nobody is locked out. */
export const delayAfter = (failures: number): number =>
  failures < FREE_FAILURES ? 0 : Math.min(250 * 2 ** (failures - FREE_FAILURES), LONGEST_DELAY_MS);

export class Logins {
  readonly urlRules: UrlRules;
  readonly #sources: LoginSources;
  readonly #log: Logger;
  /** So that memory holds no login in a form that could be tried elsewhere. */
  readonly #key = randomBytes(16).toString('hex');
  readonly #proven = new LRUCache<string, { user: User; generation: number }>({ max: 10_000, ttl: REMEMBERED_MS });
  /** By address and name, since all of a Drupal site's users come from one address. */
  readonly #failures = new LRUCache<string, number>({ max: 10_000, ttl: 600_000 });
  /** A client that repeats one wrong login is not guessing, and goes on as a visitor at full speed. */
  readonly #refuted = new LRUCache<string, true>({ max: 10_000, ttl: 600_000 });

  constructor(sources: LoginSources, urlRules: UrlRules, log: Logger) {
    this.#sources = sources;
    this.urlRules = urlRules;
    this.#log = log;
  }

  /** A wrong login counts as none. */
  async authenticate(
    { authorization = '', 'user-agent': agent = '' }: IncomingHttpHeaders,
    address: string,
  ): Promise<User | undefined> {
    const encoded = /^Basic +(\S+)/i.exec(authorization)?.[1];
    if (!encoded) return undefined;
    const proof = this.#digest(`${encoded} ${agent}`);
    const proven = this.#proven.get(proof);
    if (proven?.generation === this.#sources.generation) return proven.user;
    const bytes = Buffer.from(encoded, 'base64');
    const attempter = this.#digest(`${address} ${bytes.toString().split(':')[0]?.toLowerCase()}`);
    const failures = this.#failures.get(attempter) ?? 0;
    const isRepeat = this.#refuted.has(proof);
    if (!isRepeat && delayAfter(failures) > 0) await sleep(delayAfter(failures));
    // A script may write a file and log in by it at once.
    this.#sources.reloadChanged();
    const { generation } = this.#sources;
    // Clients differ in how they encode what is not ASCII.
    for (const login of new Set([bytes.toString('utf8'), bytes.toString('latin1')])) {
      const [, name, password = ''] = /^([^:]*):(.*)$/s.exec(login) ?? [];
      const user = name !== undefined && (await this.#sources.authenticate(name, password, agent));
      if (!user) continue;
      this.#proven.set(proof, { user, generation });
      this.#failures.delete(attempter);
      return user;
    }
    if (isRepeat) return undefined;
    this.#refuted.set(proof, true);
    this.#failures.set(attempter, (this.#failures.get(attempter) ?? 0) + 1);
    // Not the name, since people type passwords into it.
    if (failures + 1 === FREE_FAILURES) this.#log.warn({ address }, 'Repeated failed logins are being slowed');
    return undefined;
  }

  #digest(text: string): string {
    return hash('sha256', this.#key + text, 'base64');
  }
}
