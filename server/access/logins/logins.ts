// Who an Authorization header proves the caller to be.
import { hash, randomBytes } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import type { Logger } from 'pino';
import { FedoraError, messageOf } from '../../../translators/model/errors.ts';
import type { Drupal } from './drupal.ts';
import { fitsHash, isSameSecret } from './passwords.ts';
import type { Account, User } from './users.ts';

const REMEMBERED_MS = 15_000;
const FREE_FAILURES = 5;
const LONGEST_DELAY_MS = 4000;

/** How long an attempt waits after so many failures. It always ends, so nobody is locked out. */
export const delayAfter = (failures: number): number =>
  failures < FREE_FAILURES ? 0 : Math.min(250 * 2 ** (failures - FREE_FAILURES), LONGEST_DELAY_MS);

export class Logins {
  readonly #drupal: Drupal;
  readonly #log: Logger;
  /** So that memory holds no login in a form that could be tried elsewhere. */
  readonly #key = randomBytes(16).toString('hex');
  readonly #proven = new LRUCache<string, User>({ max: 10_000, ttl: REMEMBERED_MS });
  /** By address and name, since all of a Drupal site's users come from one address. */
  readonly #failures = new LRUCache<string, number>({ max: 10_000, ttl: 600_000 });
  /** A client that repeats one wrong login is not guessing, and goes on as a visitor at full speed. */
  readonly #refuted = new LRUCache<string, true>({ max: 10_000, ttl: 600_000 });
  #accounts: readonly Account[] = [];

  constructor(drupal: Drupal, log: Logger) {
    this.#drupal = drupal;
    this.#log = log;
  }

  set accounts(accounts: readonly Account[]) {
    this.#accounts = accounts;
    this.#proven.clear();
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
    if (proven) return proven;
    const bytes = Buffer.from(encoded, 'base64');
    const attempter = this.#digest(`${address} ${bytes.toString().split(':')[0]?.toLowerCase()}`);
    const failures = this.#failures.get(attempter) ?? 0;
    const isRepeat = this.#refuted.has(proof);
    if (!isRepeat && delayAfter(failures) > 0) await sleep(delayAfter(failures));
    const accounts = this.#accounts;
    // Clients differ in how they encode what is not ASCII.
    for (const login of new Set([bytes.toString('utf8'), bytes.toString('latin1')])) {
      const user = await this.#check(login, agent);
      if (!user) continue;
      if (accounts === this.#accounts) this.#proven.set(proof, user);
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

  async #check(login: string, agent: string): Promise<User | undefined> {
    const [, name, password = ''] = /^([^:]*):(.*)$/s.exec(login) ?? [];
    if (name === undefined) return undefined;
    for (const { secret, ...user } of this.#accounts.filter((account) => account.name === name)) {
      if ('hash' in secret ? await fitsHash(password, secret.hash) : isSameSecret(password, secret.password))
        return user;
    }
    return this.#drupal.authenticate(name, password, agent).catch((error) => {
      this.#log.error(messageOf(error));
      throw new FedoraError('unavailable', 'The login cannot be checked, since a Drupal database does not answer');
    });
  }
}
