// One query process, as the proxy sees it. It is a process, since a thread cannot be stopped while it is in SQLite.
import { type ChildProcess, fork } from 'node:child_process';
import { constants, setPriority } from 'node:os';
import { dirname } from 'node:path';
import { FedoraError } from '../../../translators/model/errors.ts';
import { packagePath } from '../../common/package.ts';
import { type Failure, type Order, type Reply, TARGET_VARIABLE, type Target } from './messages.ts';

const PROGRAM = packagePath('dist/server/catalog/search/query-main.js');
const MEMORY_LIMITS = ['--max-old-space-size=256', '--max-semi-space-size=2'];

const toError = ({ kind, code, message }: Failure): Error =>
  kind ? new FedoraError(kind, message) : Object.assign(new Error(message), { code });

export class QueryProcess {
  readonly ready: Promise<unknown>;
  readonly ended: Promise<void>;
  /** Only root could raise its priority again. */
  isLowered = false;
  readonly #child: ChildProcess;
  #waiting: { resolve: (value: unknown) => void; reject: (error: Error) => void } | undefined;
  #failure: Error | undefined;

  constructor(target: Target) {
    // Large sorts spill into the data folder, which is known to be writable.
    const spill = 'file' in target && { SQLITE_TMPDIR: dirname(target.file) };
    const env = { ...process.env, ...spill, [TARGET_VARIABLE]: JSON.stringify(target) };
    this.#child = fork(PROGRAM, {
      execArgv: MEMORY_LIMITS,
      env,
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    this.ready = this.#reply();
    this.#child.on('message', (reply: Reply) =>
      'value' in reply ? this.#waiting?.resolve(reply.value) : this.#waiting?.reject(toError(reply.failure)),
    );
    this.ended = new Promise<unknown>((resolve) => this.#child.on('exit', resolve).on('error', resolve)).then(() =>
      this.stop(new FedoraError('unavailable', 'The process that ran the query ended. It may have run out of memory')),
    );
  }

  get isAlive(): boolean {
    return !this.#failure;
  }

  /** Where cores are short, a slow search should wait, and not every read. */
  lowerPriority(): void {
    const { pid } = this.#child;
    try {
      if (pid !== undefined && this.isAlive) setPriority(pid, constants.priority.PRIORITY_BELOW_NORMAL);
      this.isLowered = true;
    } catch {
      // It has just ended, or the proxy's own priority is lower still.
    }
  }

  #reply(): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.#waiting = { resolve, reject };
    });
  }

  async ask<T>(order: Order): Promise<T> {
    if (this.#failure) throw this.#failure;
    this.#child.send(order);
    return (await this.#reply()) as T;
  }

  /** Whatever it is asked, now or later, fails for this reason. */
  stop(reason: Error): void {
    this.#failure ??= reason;
    this.#waiting?.reject(this.#failure);
    this.#child.kill('SIGKILL');
  }
}
