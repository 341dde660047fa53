// HTTP in, one handler, HTTP out.
import { createServer, type IncomingMessage, type Server } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { getRequestListener, type HttpBindings } from '@hono/node-server';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { type Context, Hono } from 'hono';
import type { Logger } from 'pino';
import { notFound } from '../../translators/model/errors.ts';
import { looksLikePid } from '../../translators/model/identifiers.ts';
import type { Origin } from '../../translators/xacml/request.ts';
import { loginRequired } from '../access/access.ts';
import { HOPS_HEADER, originOf } from '../access/addresses.ts';
import type { Logins } from '../access/logins.ts';
import type { Monitor } from '../monitoring/monitor.ts';
import type { Repository } from '../repository/call.ts';
import { Spool } from '../repository/spool.ts';
import { type Answer, plainText, send } from './answer.ts';
import { discardBody } from './body.ts';
import { failureAnswer, toFedoraError } from './failures.ts';
import { decodeText, Parameters } from './parameters.ts';
import { credentialsOf, passUrl } from './pass-through.ts';
import type { Route } from './route.ts';
import { ROUTES } from './routes.ts';
import { ID_HEADER, Trace } from './trace.ts';

export interface AppOptions {
  readonly repository: Repository;
  readonly logins: Logins;
  readonly monitor: Monitor;
  readonly isStopping: () => boolean;
  readonly isTrustedProxy: (address: string) => boolean;
  readonly tls?: { readonly cert: string; readonly key: string };
  readonly spoolFolder: string;
  readonly publicUrl?: string;
  /** For a request that names no host. */
  readonly ownBaseUrl: () => string;
  readonly log: Logger;
}

type HonoContext = Context<{ Bindings: HttpBindings }>;

/** What a request has before its route is followed. */
interface Arrival {
  readonly origin: Origin;
  readonly spool: Spool;
  readonly trace: Trace;
}

const IDLE_MS = 300_000;
const MAX_HEADER_BYTES = 128 * 1024;

function baseUrlOf(
  { headers: { host } }: IncomingMessage,
  scheme: string,
  { publicUrl, ownBaseUrl }: AppOptions,
): string {
  return (
    publicUrl ??
    (host && /^([\w.-]+|\[[\da-f:.]+\])(:\d{1,5})?$/i.test(host) ? `${scheme}://${host}/fedora` : ownBaseUrl())
  );
}

function splitUrl(url = ''): { path: string; query: string } {
  const [, path = '', query = ''] = /^(?:https?:\/\/[^/]*)?([^?]*?)\/*(?:\?(.*))?$/s.exec(url) ?? [];
  return { path, query };
}

async function handle(
  route: Route,
  { env }: HonoContext,
  { origin, spool, trace }: Arrival,
  options: AppOptions,
): Promise<Answer> {
  const { incoming, outgoing } = env;
  const user = await options.logins.authenticate(incoming.headers, origin.address);
  trace.user = user?.name ?? '';
  if (route.login && !user) throw loginRequired();
  const { path, query } = splitUrl(incoming.url);
  const [names, segments] = [route.path.split('/'), path.split('/')];
  // Decoded here and once only, since a PID may itself hold an escape.
  const parameter = (name: string): string => decodeText(name, segments[names.indexOf(`{${name}}`)] ?? '');
  const pid = parameter('pid').replace(/%[\da-f]{2}/gi, (escaped) => escaped.toUpperCase());
  if (pid && !looksLikePid(pid)) throw notFound(`"${pid}" is not a PID`);
  const hops = Number(incoming.headers[HOPS_HEADER]) || 0;
  const call = {
    repository: options.repository,
    user,
    origin,
    baseUrl: baseUrlOf(incoming, origin.scheme, options),
    spool,
    hops,
    trace,
    credentials: options.repository.cutover && credentialsOf(incoming),
  };
  const exchange = {
    call,
    trace,
    monitor: options.monitor,
    incoming,
    outgoing,
    query: new Parameters(query),
    pid,
    dsID: parameter('dsID'),
    dateTime: parameter('dateTime'),
    sDef: parameter('sDef'),
    method: parameter('method'),
  };
  return options.repository.cutover && pid && route.method === 'GET'
    ? passUrl(route, exchange, query)
    : route.handle(exchange);
}

async function respond(
  context: HonoContext,
  options: AppOptions,
  produce: (arrival: Arrival) => Promise<Answer>,
  route?: Route,
): Promise<Response> {
  const { incoming, outgoing } = context.env;
  const origin = originOf(incoming, options.isTrustedProxy);
  const spool = new Spool(options.spoolFolder);
  const trace = new Trace(incoming, origin.address, route?.operation ?? 'unrouted', options.monitor.traffic);
  let result: Answer;
  try {
    result = await produce({ origin, spool, trace }).finally(() => spool.dispose());
  } catch (error) {
    const failure = toFedoraError(error);
    trace.failure = failure;
    if (failure !== error) trace.error = error;
    result = route?.fault && failure.kind !== 'loginRequired' ? route.fault(failure) : failureAnswer(failure);
  }
  discardBody(context.env);
  if (options.isStopping()) outgoing.shouldKeepAlive = false;
  const { status, headers, body } = result;
  await send(outgoing, { status, headers: { [ID_HEADER]: trace.id, ...headers }, body }).catch((error) => {
    outgoing.destroy();
    if (error.code !== 'ERR_STREAM_PREMATURE_CLOSE') trace.cutBy = error;
  });
  trace.end(status, options.log);
  return RESPONSE_ALREADY_SENT;
}

async function unrouted(path: string): Promise<Answer> {
  if (path === '' || path === '/fedora') return { status: 302, headers: { Location: '/fedora/describe' } };
  throw notFound(`There is nothing at ${path}`);
}

export function createApp(options: AppOptions): Server {
  const app = new Hono<{ Bindings: HttpBindings }>({
    getPath: (_, hono) => splitUrl(hono?.env?.incoming.url).path || '/',
  });
  for (const path of new Set(ROUTES.map((route) => route.path))) {
    const routes = ROUTES.filter((route) => route.path === path);
    const allowed = { Allow: routes.map(({ method }) => (method === 'GET' ? 'GET, HEAD' : method)).join(', ') };
    app.all(path.replace(/\{(\w+)\}/g, ':$1'), (context) => {
      const method = context.env.incoming.method?.replace('HEAD', 'GET');
      const route = routes.find((candidate) => candidate.method === method);
      const other = async (): Promise<Answer> =>
        plainText(method === 'OPTIONS' ? '' : `Use ${allowed.Allow}`, method === 'OPTIONS' ? 200 : 405, allowed);
      return respond(context, options, route ? (arrival) => handle(route, context, arrival, options) : other, route);
    });
  }
  app.notFound((context) => respond(context, options, () => unrouted(splitUrl(context.env.incoming.url).path)));

  const listener = getRequestListener(app.fetch, {
    hostname: 'localhost',
    autoCleanupIncoming: false,
    overrideGlobalObjects: false,
  });
  // An upload may take hours, so only silence is timed.
  const limits = { requestTimeout: 0, maxHeaderSize: MAX_HEADER_BYTES, keepAliveTimeout: 65_000 };
  const server: Server = options.tls
    ? createSecureServer({ ...limits, ...options.tls }, listener)
    : createServer(limits, listener);
  return server.setTimeout(IDLE_MS).on('checkContinue', listener);
}
