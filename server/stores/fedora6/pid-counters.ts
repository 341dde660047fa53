import { childrenOf, statementsOf } from '../../../translators/ldp/graph.ts';
import { counterPath, nameOf } from '../../../translators/ldp/paths.ts';
import type { Catalog } from '../../catalog/catalog.ts';
import { PREFER } from '../ldp/client.ts';
import type { NextValue } from '../ldp/pid-counters.ts';
import { counterStatement, counterValue, LdpPidCounters } from '../ldp/pid-counters.ts';
import type { Fedora6Client } from './client.ts';
import type { Fedora6Transactions } from './transactions.ts';
/**
 * Each value of a counter is a resource of its own, named by how many came before it, and the earlier one is purged.
 * One resource would gain an OCFL version for each PID, and its inventory would grow without end.
 */
export class Fedora6PidCounters extends LdpPidCounters {
  readonly #client: Fedora6Client;
  readonly #transactions: Fedora6Transactions;

  constructor(client: Fedora6Client, transactions: Fedora6Transactions, catalog: Catalog) {
    super(catalog);
    this.#client = client;
    this.#transactions = transactions;
  }

  protected async tryAdvance(namespace: string, next: NextValue): Promise<number | undefined> {
    const path = counterPath(this.#client.root, namespace);
    const graph = await this.#client.describeWithChildren(path);
    if (!graph) return void (await this.#transactions.ensureContainer(path, { afresh: true }));
    const earlier = childrenOf(graph, path);
    // A rival may just have purged it.
    if (earlier.length > 0 && !graph.has(`${path}/${lastTurn(earlier)}`)) return undefined;
    const stored = counterValue(
      path,
      earlier.flatMap((child) => statementsOf(graph, child)),
    );
    const value = await next(stored);
    if (value === stored) return value;
    const turn = lastTurn(earlier) + 1;
    if (!(await this.#transactions.createIfAbsent(`${path}/${turn}`, [counterStatement(value)]))) return undefined;
    // A rival may have taken this turn and the next, and purged this one again.
    const now = childrenOf((await this.#client.describe(path, PREFER.whole)) ?? new Map(), path);
    if (lastTurn(now) !== turn) return undefined;
    // The value is stored, and the next turn purges what this one cannot.
    for (const child of earlier) await this.#transactions.purge(child).catch(() => {});
    return value;
  }
}

const lastTurn = (children: readonly string[]): number =>
  Math.max(0, ...children.map((child) => Number(nameOf(child)) || 0));
