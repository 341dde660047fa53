// What the LITE URLs do otherwise than REST.
import { type Answer, answer } from '../answer.ts';
import { liteFailureAnswer } from '../error-answers.ts';
import { formParameters } from '../request/form.ts';
import type { Exchange, Route } from '../route.ts';

/** `anyCase` are the parameters whose names that URL takes in any letter case. */
export const lite = (route: Route, ...anyCase: string[]): Route => ({ ...route, anyCase, fault: liteFailureAnswer });

/** The route, and its twin for a POST that may carry the parameters as a form. Every POST needs a login. */
export const orByForm = (route: Route): Route[] => [
  route,
  {
    ...route,
    method: 'POST',
    operation: `${route.operation}ByForm`,
    login: true,
    async handle(exchange) {
      const query = await formParameters(exchange);
      return route.handle({ ...exchange, query, call: { ...exchange.call, noOp: query.flag('noOp') } });
    },
  },
];

/** A web page, unless `xml=true`. */
export function pageOrXml({ query }: Exchange, page: () => string, document: () => string): Answer {
  return query.flag('xml') ? answer('text/xml;charset=UTF-8', document()) : answer('text/html;charset=UTF-8', page());
}
