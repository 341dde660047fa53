// Lends out query processes. Two serve the quick queries, and one more is started for each query that takes long.
import { FedoraError } from '../../../translators/model/errors.ts';
import type { Target } from './messages.ts';
import { QueryProcess } from './query-process.ts';

const FOR_QUICK_QUERIES = 2;
const LONG_MS = 250;
const RETIRE_EVERY_MS = 30_000;

interface Waiter {
  readonly resolve: (process: QueryProcess) => void;
  readonly reject: (error: unknown) => void;
}

const stopping = (): FedoraError => new FedoraError('unavailable', 'The proxy is stopping');

export class ProcessPool {
  readonly #target: Target;
  readonly #size: number;
  readonly #all = new Set<QueryProcess>();
  readonly #idle = new Set<QueryProcess>();
  /** Each with the timer that will count it as long. */
  readonly #lent = new Map<QueryProcess, NodeJS.Timeout>();
  readonly #long = new Set<QueryProcess>();
  readonly #waiters = new Set<Waiter>();
  readonly #retiring = setInterval(() => this.#retire(), RETIRE_EVERY_MS).unref();
  #closed = false;

  constructor(target: Target, size: number) {
    this.#target = target;
    this.#size = size;
  }

  async take(timeoutMs: number): Promise<QueryProcess> {
    if (this.#closed) throw stopping();
    let timer: NodeJS.Timeout | undefined;
    return new Promise<QueryProcess>((resolve, reject) => {
      const waiter = { resolve, reject };
      this.#waiters.add(waiter);
      timer = setTimeout(
        () => this.#refuse(waiter, new FedoraError('unavailable', 'Too many queries are running')),
        timeoutMs,
      );
      this.#serve();
    }).finally(() => clearTimeout(timer));
  }

  giveBack(process: QueryProcess): void {
    clearTimeout(this.#lent.get(process));
    this.#lent.delete(process);
    this.#long.delete(process);
    if (process.isAlive) this.#idle.add(process);
    this.#serve();
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearInterval(this.#retiring);
    for (const waiter of this.#waiters) this.#refuse(waiter, stopping());
    for (const process of this.#all) process.stop(stopping());
    await Promise.all([...this.#all].map(({ ended }) => ended));
  }

  #refuse(waiter: Waiter, error: unknown): void {
    this.#waiters.delete(waiter);
    waiter.reject(error);
  }

  #serve(): void {
    if (this.#closed) return;
    for (const process of this.#idle) {
      const [waiter] = this.#waiters;
      if (!waiter) break;
      this.#waiters.delete(waiter);
      this.#idle.delete(process);
      this.#lent.set(process, setTimeout(() => this.#countAsLong(process), LONG_MS).unref());
      waiter.resolve(process);
    }
    while (this.#all.size < Math.min(this.#size, FOR_QUICK_QUERIES + this.#long.size)) this.#start();
  }

  #countAsLong(process: QueryProcess): void {
    this.#long.add(process);
    process.lowerPriority();
    this.#serve();
  }

  async #start(): Promise<void> {
    const process = new QueryProcess(this.#target);
    this.#all.add(process);
    try {
      await process.ready;
      this.giveBack(process);
      await process.ended;
    } catch (error) {
      // Only the next query tries again, so that a process which cannot start is not started without end.
      this.#all.delete(process);
      if (this.#all.size === 0) for (const waiter of this.#waiters) this.#refuse(waiter, error);
      return;
    }
    for (const set of [this.#all, this.#idle, this.#long]) set.delete(process);
    this.#serve();
  }

  #retire(): void {
    const kept = [...this.#idle].filter(({ isLowered }) => !isLowered).slice(0, FOR_QUICK_QUERIES);
    for (const process of [...this.#idle].filter((each) => !kept.includes(each))) {
      this.#idle.delete(process);
      process.stop(stopping());
    }
  }
}
