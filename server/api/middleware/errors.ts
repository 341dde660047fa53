import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { failureAnswer, toFedoraError } from '../error-answers.ts';
import type { Middleware } from '../hono-context.ts';

/** Turns whatever is thrown into an answer, in the manner of the route's interface. */
export const errors: Middleware = async (c, next) => {
  try {
    await next();
  } catch (error) {
    const [failure, trace, route] = [toFedoraError(error), c.get('trace'), c.get('route')];
    trace.failure = failure;
    if (failure !== error) trace.error = error;
    c.set('answer', route?.fault && failure.kind !== 'loginRequired' ? route.fault(failure) : failureAnswer(failure));
  }
  // The answer goes out on Node's own stream, so Hono has nothing to send.
  return RESPONSE_ALREADY_SENT;
};
