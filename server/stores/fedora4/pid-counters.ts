import { statementsOf, textsOf } from '../../../translators/ldp/graph.ts';
import { counterPath } from '../../../translators/ldp/paths.ts';
import { serialOf } from '../../../translators/model/identifiers.ts';
import { NS } from '../../../translators/model/vocabulary.ts';
import type { Catalog } from '../../catalog/catalog.ts';
import { StoreError } from '../errors.ts';
import type { PidCounters } from '../store.ts';
import type { LdpClient } from '../ldp/client.ts';
import type { Transactions } from '../ldp/transactions.ts';

const HIGHEST = `${NS.proxy}highestSerial`;
const ATTEMPTS = 10;

/** The catalog knows the highest number among the objects. The store keeps what cannot be told from them. */
export class LdpPidCounters implements PidCounters {
  readonly #client: LdpClient;
  readonly #transactions: Transactions;
  readonly #catalog: Catalog;

  constructor(client: LdpClient, transactions: Transactions, catalog: Catalog) {
    this.#client = client;
    this.#transactions = transactions;
    this.#catalog = catalog;
  }

  async mint(namespace: string, count: number): Promise<string[]> {
    const last = await this.#advance(
      namespace,
      async (stored) => Math.max(stored, await this.#catalog.highestSerial(namespace)) + count,
    );
    return Array.from({ length: count }, (_, index) => `${namespace}:${last - count + index + 1}`);
  }

  /** Called before a purge, while the object still vouches for its own number. */
  async retire(pid: string): Promise<void> {
    const numbered = serialOf(pid);
    if (numbered) await this.#advance(numbered.namespace, async (stored) => Math.max(stored, numbered.serial));
  }

  #advance(namespace: string, next: (stored: number) => Promise<number>): Promise<number> {
    const path = counterPath(this.#client.root, namespace);
    return this.#catalog.locks.run(`counter:${namespace}`, async () => {
      for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
        const counter = await this.#client.describeWithTag(path);
        if (!counter) {
          await this.#transactions.ensureContainer(path, { afresh: true });
          continue;
        }
        const old = statementsOf(counter.graph, path).filter(({ predicate }) => predicate === HIGHEST);
        const stored = Math.max(0, ...textsOf(old, HIGHEST).map(Number));
        if (!Number.isSafeInteger(stored)) throw new StoreError(`The PID counter at ${path} does not hold a number`);
        const value = await next(stored);
        const statement = { predicate: HIGHEST, object: { text: String(value), datatype: `${NS.xsd}long` } };
        if (value === stored || (await this.#transactions.patchIfUnchanged(path, counter.etag, old, [statement])))
          return value;
      }
      throw new StoreError(`The PID counter at ${path} keeps changing`);
    });
  }
}
