// Stops a server without breaking off a write.
import type { Server } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { Traffic } from '../monitoring/traffic.ts';

/** A download can be asked for again, so it is not waited for as long as a write. */
const READ_GRACE_MS = 10_000;
const POLL_MS = 20;

/** Takes no more connections, and gives running writes up to `seconds` to arrive, be stored and be answered. */
export async function drain(server: Server, traffic: Traffic, seconds: number, log: Logger): Promise<void> {
  const started = performance.now();
  let isOpen = true;
  const closed = new Promise((resolve) => server.close(resolve)).then(() => {
    isOpen = false;
  });
  const patienceMs = (): number => Math.min(seconds * 1000, traffic.writing > 0 ? Infinity : READ_GRACE_MS);
  // A write goes on when its client has hung up, so connections alone do not tell.
  while ((isOpen || traffic.running > 0) && performance.now() - started < patienceMs()) {
    server.closeIdleConnections();
    await sleep(POLL_MS);
  }
  const { running, writing } = traffic;
  if (running > 0) log.warn({ running, writing }, 'Requests are cut off, since the proxy is stopping');
  server.closeAllConnections();
  await closed;
}
