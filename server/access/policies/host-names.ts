// The host names of a request's two ends, for the policies that ask for them.
import { lookup, lookupService } from 'node:dns/promises';
import { isIP } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import type { HostNames, Origin } from '../../../translators/xacml/request.ts';
import { NOWHERE, plainAddress } from '../addresses.ts';

const PATIENCE_MS = 3000;
const REMEMBERED_MS = 60_000;

/** Whoever owns an address can give it any name, so a name counts only if it leads back to the address. */
async function confirmedName(address: string): Promise<string | undefined> {
  try {
    const { hostname } = await lookupService(address, 0);
    const back = isIP(hostname) ? [] : await lookup(hostname, { all: true });
    return back.some((found) => plainAddress(found.address) === address) ? hostname.toLowerCase() : '';
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ENOTFOUND' ? '' : undefined;
  }
}

export class HostNameCache {
  readonly #namesClients: boolean;
  readonly #asked = new LRUCache<string, Promise<void>>({ max: 10_000, ttl: REMEMBERED_MS });
  /** An answer outlives its question, so that a call finds the one that it has waited for. */
  readonly #names = new LRUCache<string, string>({ max: 10_000, ttl: 2 * REMEMBERED_MS });

  /** Where the old server looked up no client, none has a name. */
  constructor(namesClients: boolean) {
    this.#namesClients = namesClients;
  }

  async lookUp({ address, serverAddress = NOWHERE }: Origin): Promise<void> {
    await Promise.all([this.#ask(this.#namesClients ? address : NOWHERE), this.#ask(serverAddress)]);
  }

  /** As far as they have been looked up. */
  known({ address, serverAddress = NOWHERE }: Origin): HostNames {
    const nameOf = (end: string): string | undefined => (end === NOWHERE ? '' : this.#names.get(end));
    return { client: this.#namesClients ? nameOf(address) : '', server: nameOf(serverAddress) };
  }

  #ask(address: string): Promise<void> | undefined {
    if (address === NOWHERE) return undefined;
    if (!this.#asked.has(address)) {
      const answer = confirmedName(address).then((name) => void this.#names.set(address, name));
      this.#asked.set(address, Promise.race([answer, sleep(PATIENCE_MS, undefined, { ref: false })]));
    }
    return this.#asked.get(address);
  }
}
