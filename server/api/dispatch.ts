// The last step on a route: makes the call from the request, and has the route's handler answer it.
import type { IncomingMessage } from 'node:http';
import { toPid } from '../../translators/model/identifiers.ts';
import { HOPS_HEADER } from '../access/addresses.ts';
import type { AppOptions, Step } from './hono-context.ts';
import { credentialsOf, passUrl } from './pass-through/pass-through.ts';
import { refuseOtherOverrides } from './request/method-override.ts';
import { decodeText, Parameters } from './request/parameters.ts';
import { queryOf } from './request/url.ts';
import type { Route } from './route.ts';

/** The server has already dropped a Host that is malformed. */
const baseUrlOf = ({ headers: { host } }: IncomingMessage, scheme: string, options: AppOptions): string =>
  options.publicUrl ?? (host ? `${scheme}://${host}${options.repository.settings.contextPath}` : options.ownBaseUrl());

export function dispatch(route: Route, options: AppOptions): Step {
  const { repository, cutover } = options;
  const names = new Set(route.path.match(/(?<=\{)\w+/g));
  return async (c) => {
    const { incoming, outgoing, origin, trace } = c.env;
    refuseOtherOverrides(incoming, repository.settings.contextPath);
    // Decoded here and once only, since a PID may itself hold an escape.
    const parameter = (name: string): string => (names.has(name) ? decodeText(name, c.req.param(name) ?? '') : '');
    const pid = names.has('pid') ? toPid(parameter('pid')) : '';
    const query = new Parameters(queryOf(incoming.url), route.anyCase);
    const call = {
      repository,
      user: c.env.user,
      origin,
      baseUrl: baseUrlOf(incoming, origin.scheme, options),
      spool: c.env.spool,
      hops: Number(incoming.headers[HOPS_HEADER]) || 0,
      noOp: query.flag('noOp'),
      trace,
      credentials: cutover && credentialsOf(incoming),
    };
    const exchange = {
      call,
      trace,
      services: options,
      incoming,
      outgoing,
      query,
      pid,
      dsID: parameter('dsID'),
      dateTime: parameter('dateTime'),
      sDef: parameter('sDef'),
      method: parameter('method'),
      file: parameter('file'),
    };
    const mayBePassedOn = cutover?.live && pid && route.method === 'GET';
    c.env.answer = await (mayBePassedOn ? passUrl(route, exchange) : route.handle(exchange));
  };
}
