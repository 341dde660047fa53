// Counts requests, and who made them. This runs for every request, so it only adds to plain numbers.
import { LRUCache } from 'lru-cache';

export interface Client {
  readonly address: string;
  /** Empty for a visitor. */
  readonly user: string;
  readonly agent: string;
}

export interface Use {
  count: number;
  lastAt: number;
}

export interface ClientUse extends Client, Use {
  readonly operations: Map<string, Use>;
}

export interface OperationTotals {
  readonly byStatus: Map<number, number>;
  /** How many took up to each of `DURATIONS` and longer than the one before. */
  readonly byDuration: number[];
  seconds: number;
}

/** In seconds. */
export const DURATIONS = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60, Number.POSITIVE_INFINITY];
export const MOST_CLIENTS = 500;
const LONGEST_TEXT = 200;

/** A slice would keep the whole header in memory. */
const copy = (text: string): string => Buffer.from(text).toString();

export class Traffic {
  readonly since = Date.now();
  /** Operations are named by the route table and the SOAP contract, and never by a caller. */
  readonly operations = new Map<string, OperationTotals>();
  /** Requests that are being answered. */
  running = 0;
  /** Those of them that may be writes. */
  writing = 0;
  // Kept apart, so that a crowd of visitors cannot push out the applications that log in.
  readonly #users = new LRUCache<string, ClientUse>({ max: MOST_CLIENTS });
  readonly #visitors = new LRUCache<string, ClientUse>({ max: MOST_CLIENTS });

  count(client: Client, operation: string, status: number, seconds: number): void {
    const totals = this.#totalsOf(operation);
    const duration = DURATIONS.findIndex((limit) => seconds <= limit);
    totals.byStatus.set(status, (totals.byStatus.get(status) ?? 0) + 1);
    totals.byDuration[duration] = (totals.byDuration[duration] ?? 0) + 1;
    totals.seconds += seconds;

    const all = this.#useBy(client);
    let use = all.operations.get(operation);
    if (!use) {
      use = { count: 0, lastAt: 0 };
      all.operations.set(operation, use);
    }
    all.count++;
    use.count++;
    all.lastAt = use.lastAt = Date.now();
  }

  /** The clients that called last, the latest first. Their texts are as they sent them, and must be escaped. */
  clients(): ClientUse[] {
    return [...this.#users.values(), ...this.#visitors.values()].sort((a, b) => b.lastAt - a.lastAt);
  }

  #totalsOf(operation: string): OperationTotals {
    let totals = this.operations.get(operation);
    if (!totals) {
      totals = { byStatus: new Map(), byDuration: DURATIONS.map(() => 0), seconds: 0 };
      this.operations.set(operation, totals);
    }
    return totals;
  }

  #useBy(client: Client): ClientUse {
    const [user, agent] = [client.user.slice(0, LONGEST_TEXT), client.agent.slice(0, LONGEST_TEXT)];
    const known = user ? this.#users : this.#visitors;
    const key = `${client.address}\n${agent}\n${user}`;
    let use = known.get(key);
    if (!use) {
      const names = { address: copy(client.address), user: copy(user), agent: copy(agent) };
      use = { ...names, count: 0, lastAt: 0, operations: new Map() };
      known.set(copy(key), use);
    }
    return use;
  }
}
