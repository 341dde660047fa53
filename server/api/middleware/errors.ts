import { failureAnswer, toFedoraError } from '../error-answers.ts';
import { type RequestState, SENT_BY_NODE } from '../hono-context.ts';

/** Hono's error handler. Turns whatever was thrown into an answer, in the manner of the route's interface. */
export function errors(error: unknown, { env }: { readonly env: RequestState }): Response {
  const { trace, route } = env;
  const failure = toFedoraError(error);
  trace.failure = failure;
  if (failure !== error) trace.error = error;
  env.answer = route?.fault && failure.kind !== 'loginRequired' ? route.fault(failure) : failureAnswer(failure);
  return SENT_BY_NODE;
}
