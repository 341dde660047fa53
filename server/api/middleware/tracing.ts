import { originOf } from '../../access/addresses.ts';
import { send } from '../answer.ts';
import type { AppOptions, Middleware } from '../hono-context.ts';
import { Trace } from '../request-log.ts';

/** Follows a request from its arrival to the last byte of its answer, which it sends under the request's id. */
export const tracing =
  ({ isTrustedProxy, monitor, log }: AppOptions): Middleware =>
  async (c, next) => {
    const { incoming, outgoing } = c.env;
    const origin = originOf(incoming, isTrustedProxy);
    const trace = new Trace(incoming, origin.address, 'unrouted', monitor.traffic);
    c.env.origin = origin;
    c.env.trace = trace;
    await next();
    const { answer } = c.env;
    try {
      await send(outgoing, answer, trace.id);
    } catch (error) {
      outgoing.destroy();
      if ((error as NodeJS.ErrnoException).code !== 'ERR_STREAM_PREMATURE_CLOSE') trace.cutBy = error;
    }
    trace.end(answer.status, log);
  };
