// What the LITE URLs do otherwise than REST.
import { FedoraError } from '../../../translators/model/errors.ts';
import { type Answer, answer } from '../answer.ts';
import { failureAnswer } from '../failures.ts';
import type { Exchange, Route } from '../route.ts';

/** A denial is 403. */
export const lite =
  (handle: Route['handle']): Route['handle'] =>
  (exchange) =>
    handle(exchange).catch((error) => {
      if (error instanceof FedoraError && error.kind === 'denied') return { ...failureAnswer(error), status: 403 };
      throw error;
    });

/** A web page, unless `xml=true`. */
export function pageOrXml({ query }: Exchange, page: () => string, document: () => string): Answer {
  return query.flag('xml') ? answer('text/xml;charset=UTF-8', document()) : answer('text/html;charset=UTF-8', page());
}
