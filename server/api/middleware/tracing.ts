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
    c.set('origin', origin);
    c.set('trace', trace);
    try {
      await next();
    } catch (error) {
      trace.error = error;
      outgoing.destroy();
      return trace.end(500, log);
    }
    const answer = c.get('answer');
    try {
      await send(outgoing, answer, trace.id);
    } catch (error) {
      outgoing.destroy();
      if ((error as NodeJS.ErrnoException).code !== 'ERR_STREAM_PREMATURE_CLOSE') trace.cutBy = error;
    }
    trace.end(answer.status, log);
  };
