// Bounds what one request may hold on to: a connection, and room on disk.
import type { ServerResponse } from 'node:http';
import { Spool } from '../../content/spool.ts';
import type { AppOptions, Middleware } from '../hono-context.ts';
import { discardBody } from '../request/body.ts';

/** An upload may take hours, so only silence is timed. */
export const SERVER_LIMITS = {
  requestTimeout: 0,
  headersTimeout: 60_000,
  maxHeaderSize: 128 * 1024,
  keepAliveTimeout: 65_000,
};
export const IDLE_MS = 300_000;

/**
 * For an answer's `timeout` event. A silent client is cut off, but not one that is waiting for us: the store may take
 * many minutes to store a huge file, and the client would never learn that it did.
 */
export function cutOffIfSilent(this: ServerResponse): void {
  if (this.headersSent || !this.req.complete) this.destroy();
}

export const limits =
  ({ spoolFolder, isStopping }: AppOptions): Middleware =>
  async (c, next) => {
    const { outgoing } = c.env;
    const spool = new Spool(spoolFolder);
    outgoing.on('timeout', cutOffIfSilent);
    c.env.spool = spool;
    await next();
    if (spool.isUsed) await spool.dispose();
    discardBody(c.env);
    if (isStopping()) outgoing.shouldKeepAlive = false;
  };
