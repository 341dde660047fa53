// Searches the catalog in query processes, and holds each search to its deadline.
import type { ObjectFields } from '../../../translators/fedora3/search/fields.ts';
import { FedoraError } from '../../../translators/model/errors.ts';
import type { Aliases } from '../../../translators/query/languages/aliases.ts';
import type { QueryRequest } from '../../../translators/query/request.ts';
import type { FieldQuery } from '../../../translators/query/sql/fields.ts';
import type { Catalog } from '../catalog.ts';
import type { DamageWatch } from '../sqlite/damage.ts';
import type { Order, Piece, Target } from './messages.ts';
import { ProcessPool } from './pool.ts';
import type { QueryProcess } from './query-process.ts';
import type { HangUp, QueryResult, SearchIndex, Viewer } from './search.ts';

export interface QuerySettings {
  readonly timeoutSeconds: number;
  readonly processes: number;
  readonly aliases: Aliases;
}

/** Starting a process takes a moment, however short the deadline of a query is. */
const SHORTEST_QUEUE_MS = 10_000;
/** A client that stops reading holds a process, and a snapshot that keeps the write-ahead log from shrinking. */
const STALLED_MS = 60_000;

/** One search's hold on a process. Only the time that the process works counts towards the deadline. */
class Loan {
  readonly #pool: ProcessPool;
  readonly #seconds: number;
  #process: QueryProcess | undefined;
  #leftMs: number;
  #timer: NodeJS.Timeout | undefined;
  #failure: Error | undefined;

  constructor(pool: ProcessPool, process: QueryProcess, seconds: number) {
    this.#pool = pool;
    this.#process = process;
    this.#seconds = seconds;
    this.#leftMs = seconds * 1000;
  }

  async ask<T>(order: Order): Promise<T> {
    if (!this.#process) throw this.#failure;
    const started = performance.now();
    this.#stopAfter(
      this.#leftMs,
      `The query was stopped after ${this.#seconds} s, which is the proxy's --query-timeout`,
    );
    try {
      const reply = await this.#process.ask<T>(order);
      this.#leftMs -= performance.now() - started;
      this.#stopAfter(STALLED_MS, 'The client stopped reading the result');
      return reply;
    } catch (error) {
      this.end();
      throw error;
    }
  }

  end(): void {
    clearTimeout(this.#timer);
    if (this.#process) this.#pool.giveBack(this.#process);
    this.#process = undefined;
  }

  /** Does nothing once the loan has ended. */
  stop(reason: string): void {
    if (!this.#process) return;
    this.#failure = new FedoraError('backendTimeout', reason);
    this.#process.stop(this.#failure);
    this.end();
  }

  #stopAfter(ms: number, reason: string): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.stop(reason), Math.max(ms, 0)).unref();
  }
}

export type Searched = Pick<Catalog, 'crawl'> & { readonly damage?: DamageWatch };

export class ProcessSearch implements SearchIndex {
  readonly #catalog: Searched;
  readonly #settings: QuerySettings;
  readonly #pool: ProcessPool;

  constructor(catalog: Searched, target: Target, settings: QuerySettings) {
    this.#catalog = catalog;
    this.#settings = settings;
    this.#pool = new ProcessPool(target, settings.processes);
  }

  async query(request: QueryRequest, hangUp?: HangUp, viewer?: Viewer): Promise<QueryResult> {
    const loan = await this.#borrow();
    const abandon = (): void => loan.stop('The client hung up');
    if (hangUp?.signal.aborted) abandon();
    hangUp?.signal.addEventListener('abort', abandon);
    const ask = async (order: Order): Promise<Piece> => {
      const piece = await loan.ask<Piece>(order).catch(this.#failed);
      if (piece.done) loan.end();
      return piece;
    };
    let piece = await ask({ order: 'query', request, viewer, aliases: this.#settings.aliases });
    async function* body(): AsyncGenerator<string> {
      try {
        for (; !piece.done; piece = await ask({ order: 'continue' })) yield piece.text;
        yield piece.text;
      } finally {
        abandon();
      }
    }
    return { mediaType: piece.mediaType, body: body() };
  }

  async findObjects(query: FieldQuery, viewer?: Viewer): Promise<ObjectFields[]> {
    const loan = await this.#borrow();
    return loan
      .ask<ObjectFields[]>({ order: 'findObjects', query, viewer })
      .catch(this.#failed)
      .finally(() => loan.end());
  }

  close(): Promise<void> {
    return this.#pool.close();
  }

  readonly #failed = (error: unknown): never => {
    this.#catalog.damage?.note(error);
    throw error;
  };

  async #borrow(): Promise<Loan> {
    if (!(await this.#catalog.crawl.isComplete())) {
      throw new FedoraError('unavailable', 'The repository is still being indexed, so a search would miss objects');
    }
    const { timeoutSeconds } = this.#settings;
    const process = await this.#pool.take(Math.max(timeoutSeconds * 1000, SHORTEST_QUEUE_MS)).catch(this.#failed);
    return new Loan(this.#pool, process, timeoutSeconds);
  }
}
