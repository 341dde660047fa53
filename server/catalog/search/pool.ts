// Lends out query processes. One is enough for quick queries, so more are started only when a query is kept waiting.
import { FedoraError } from '../../../translators/model/errors.ts';
import { QueryProcess } from './query-process.ts';

const PATIENCE_MS = 50;
const IDLE_MS = 30_000;

interface Waiter {
  readonly since: number;
  readonly resolve: (process: QueryProcess) => void;
  readonly reject: (error: unknown) => void;
}

export class ProcessPool {
  readonly #file: string;
  readonly #size: number;
  readonly #all = new Set<QueryProcess>();
  readonly #waiters: Waiter[] = [];
  /** The one that worked last comes last, and is taken first, so that the others can retire. */
  #idle: { process: QueryProcess; since: number }[] = [];
  readonly #retiring = setInterval(() => this.#retire(), IDLE_MS).unref();
  #starting = false;
  #closed = false;

  constructor(file: string, size: number) {
    this.#file = file;
    this.#size = size;
  }

  async take(timeoutMs: number): Promise<QueryProcess> {
    if (this.#closed) throw stopping();
    this.#idle = this.#idle.filter(({ process }) => process.isAlive);
    const idle = this.#idle.pop();
    if (idle) return idle.process;
    const timers = [setTimeout(() => this.#grow(), this.#all.size === 0 ? 0 : PATIENCE_MS + 1)];
    return new Promise<QueryProcess>((resolve, reject) => {
      const waiter = { since: Date.now(), resolve, reject };
      this.#waiters.push(waiter);
      const giveUp = (): void => {
        this.#waiters.splice(this.#waiters.indexOf(waiter), 1);
        reject(new FedoraError('unavailable', 'Too many queries are running'));
      };
      timers.push(setTimeout(giveUp, timeoutMs));
    }).finally(() => timers.forEach(clearTimeout));
  }

  giveBack(process: QueryProcess): void {
    if (!process.isAlive) return;
    const waiter = this.#waiters.shift();
    if (waiter) waiter.resolve(process);
    else this.#idle.push({ process, since: Date.now() });
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearInterval(this.#retiring);
    for (const { reject } of this.#waiters.splice(0)) reject(stopping());
    for (const process of this.#all) process.stop(stopping());
    await Promise.all([...this.#all].map(({ ended }) => ended));
  }

  #grow(): void {
    const [first] = this.#waiters;
    if (!first || this.#starting || this.#all.size >= this.#size) return;
    if (this.#all.size > 0 && Date.now() - first.since < PATIENCE_MS) return;
    const process = new QueryProcess(this.#file);
    this.#all.add(process);
    this.#starting = true;
    process.ended.then(() => {
      this.#all.delete(process);
      this.#grow();
    });
    process.ready
      .then(
        () => this.giveBack(process),
        (error) => this.#waiters.shift()?.reject(error),
      )
      .then(() => {
        this.#starting = false;
        this.#grow();
      });
  }

  /** Two stay, so that one long query does not make the next wait for a process to start. */
  #retire(): void {
    while (this.#idle.length > 2 && Date.now() - (this.#idle[0]?.since ?? 0) > IDLE_MS) {
      this.#idle.shift()?.process.stop(stopping());
    }
  }
}

const stopping = (): FedoraError => new FedoraError('unavailable', 'The proxy is stopping');
