// Starts the proxy afresh when its catalog or outbox turns out damaged. Every part copes with a new catalog at its
// start, and none could be sure of itself if the catalog were swapped under it.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { messageOf } from '../translators/model/errors.ts';
import type { Monitor } from './monitoring/monitor.ts';

export interface RunningProxy {
  /** Its `/fedora` URL. */
  readonly url: string;
  readonly monitor: Monitor;
  /** Lets running writes finish. */
  stop(): Promise<void>;
}

export interface Supervised extends RunningProxy {
  /** Resolves with the first sign of damage. The damaged file is gone once the proxy has stopped. */
  readonly damaged: Promise<unknown>;
}

const RETRY_MS = 2000;

/** `start` is given the port of the proxy before, if there was one. */
export async function supervise(start: (port?: number) => Promise<Supervised>, log: Logger): Promise<RunningProxy> {
  const first = await start();
  const { url } = first;
  const port = Number(/:(\d+)\//.exec(url)?.[1]);
  const stopping = new AbortController();
  const stopRequested = new Promise<void>((resolve) => stopping.signal.addEventListener('abort', () => resolve()));
  let { monitor } = first;

  async function startAgain(): Promise<Supervised | undefined> {
    while (!stopping.signal.aborted) {
      try {
        return await start(port);
      } catch (error) {
        log.error(`${messageOf(error)}. Trying again`);
        await sleep(RETRY_MS, undefined, { signal: stopping.signal }).catch(() => {});
      }
    }
    return undefined;
  }

  async function run(): Promise<void> {
    for (let proxy: Supervised | undefined = first; proxy; proxy = await startAgain()) {
      monitor = proxy.monitor;
      const sign = await Promise.race([stopRequested, proxy.damaged]);
      if (sign) log.error(`A database in the data folder is damaged, and is made afresh: ${messageOf(sign)}`);
      await proxy.stop();
    }
  }

  const ended = run();
  return {
    url,
    get monitor() {
      return monitor;
    },
    stop() {
      stopping.abort();
      return ended;
    },
  };
}
