// The jobs that run in this process.

import type { JobProgress } from './progress.ts';
export class RunningJobs {
  readonly progress = new Set<JobProgress>();
  readonly #running = new Set<Promise<unknown>>();
  readonly #stopping = new AbortController();

  get stopping(): AbortSignal {
    return this.#stopping.signal;
  }

  /** Ends the jobs, which would otherwise keep the server from closing. */
  interrupt(): void {
    this.#stopping.abort();
  }

  awaitAtStop(job: Promise<unknown>): void {
    this.#running.add(job);
    void job.then(() => this.#running.delete(job));
  }

  async ended(): Promise<void> {
    await Promise.all(this.#running);
  }
}
