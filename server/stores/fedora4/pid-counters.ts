import { statementsOf } from '../../../translators/ldp/graph.ts';
import { counterPath } from '../../../translators/ldp/paths.ts';
import type { Catalog } from '../../catalog/catalog.ts';
import type { NextValue } from '../ldp/pid-counters.ts';
import { counterStatement, counterValue, HIGHEST, LdpPidCounters } from '../ldp/pid-counters.ts';
import type { Fedora4Client } from './client.ts';
import type { Fedora4Transactions } from './transactions.ts';
/** A counter is a property of a container, which is patched only if it is unchanged. */
export class Fedora4PidCounters extends LdpPidCounters {
  readonly #client: Fedora4Client;
  readonly #transactions: Fedora4Transactions;

  constructor(client: Fedora4Client, transactions: Fedora4Transactions, catalog: Catalog) {
    super(catalog);
    this.#client = client;
    this.#transactions = transactions;
  }

  protected async tryAdvance(namespace: string, next: NextValue): Promise<number | undefined> {
    const path = counterPath(this.#client.root, namespace);
    const counter = await this.#client.describeWithTag(path);
    if (!counter) return void (await this.#transactions.ensureContainer(path, { afresh: true }));
    const old = statementsOf(counter.graph, path).filter(({ predicate }) => predicate === HIGHEST);
    const stored = counterValue(path, old);
    const value = await next(stored);
    const isSet =
      value === stored ||
      (await this.#transactions.patchIfUnchanged(path, counter.etag, old, [counterStatement(value)]));
    return isSet ? value : undefined;
  }
}
