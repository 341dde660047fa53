// Joins a route's middleware once, at the start. Hono would do it for each request, which shows in the rate of reads.
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import type { Context } from 'hono';
import type { Logger } from 'pino';
import type { ApiEnv, Middleware, Step } from '../hono-context.ts';

/** The answer goes out on Node's own stream, so Hono has nothing to send and need not wait for it. */
export function chain(middleware: readonly Middleware[], last: Step, log: Logger): (c: Context<ApiEnv>) => Response {
  const run = middleware.reduceRight<Step>((inner, outer) => (c) => outer(c, () => inner(c)), last);
  return (c) => {
    run(c).catch((error) => {
      c.env.outgoing.destroy();
      log.error({ err: error }, 'A request failed');
    });
    return RESPONSE_ALREADY_SENT;
  };
}
