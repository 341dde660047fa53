// A connection that blocks, as SQLite's does, so that a query process plans and formats in the same way for both.
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { packagePath } from '../../common/package.ts';
import type { DatabaseSettings } from './database.ts';

export interface Errand {
  readonly text: string;
  readonly values: readonly unknown[];
  readonly timeoutMs: number;
}

export interface Outcome {
  readonly rows: unknown[][];
  /** What the statement has reported with RAISE INFO. */
  readonly reports: string[];
  readonly failure?: { readonly message: string; readonly code?: string };
}

export interface Wiring {
  readonly settings: DatabaseSettings;
  readonly port: MessagePort;
  /** Becomes 1 when an outcome is waiting. */
  readonly flag: Int32Array;
}

const PROGRAM = packagePath('dist/server/catalog/postgres/blocking-main.js');
/** For the thread to start, and to say that time is up. */
const SLACK_MS = 30_000;

export class BlockingConnection {
  readonly #worker: Worker;
  readonly #port: MessagePort;
  readonly #flag = new Int32Array(new SharedArrayBuffer(4));

  constructor(settings: DatabaseSettings) {
    const { port1, port2 } = new MessageChannel();
    const workerData: Wiring = { settings, port: port2, flag: this.#flag };
    this.#port = port1;
    this.#worker = new Worker(PROGRAM, { workerData, transferList: [port2] });
    this.#worker.unref();
  }

  send(errand: Errand): Outcome {
    Atomics.store(this.#flag, 0, 0);
    this.#port.postMessage(errand);
    const deadline = performance.now() + errand.timeoutMs + SLACK_MS;
    // The wake-up for the errand before may come only now.
    while (Atomics.load(this.#flag, 0) === 0 && performance.now() < deadline) Atomics.wait(this.#flag, 0, 0, 1000);
    const received = receiveMessageOnPort(this.#port);
    if (received) return received.message;
    // An outcome that came late would be taken for the next one's.
    this.close();
    throw new Error('The thread that talks to PostgreSQL has stopped');
  }

  close(): void {
    this.#port.close();
    this.#worker.terminate();
  }
}
