import { failureAnswer, toFedoraError } from '../error-answers.ts';
import type { Middleware } from '../hono-context.ts';

/** Turns whatever was thrown into an answer, in the manner of the route's interface. */
export const errors: Middleware = async ({ env }, next) => {
  try {
    await next();
  } catch (error) {
    const { trace, route } = env;
    const failure = toFedoraError(error);
    trace.failure = failure;
    if (failure !== error) trace.error = error;
    env.answer = route?.fault && failure.kind !== 'loginRequired' ? route.fault(failure) : failureAnswer(failure);
  }
};
