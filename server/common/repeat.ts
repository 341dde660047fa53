import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { messageOf } from '../../translators/model/errors.ts';

const RETRY_MS = 2000;

/** Runs a task again and again, until the signal says to stop. */
export async function repeat(
  pauseMs: number,
  signal: AbortSignal,
  log: Logger,
  task: () => Promise<unknown>,
): Promise<void> {
  while (!signal.aborted) {
    let pause = pauseMs;
    await task().catch((error) => {
      log.warn(`${messageOf(error)}. Trying again`);
      pause = RETRY_MS;
    });
    await sleep(pause, undefined, { signal }).catch(() => {});
  }
}
