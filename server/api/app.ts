// HTTP in, one handler, HTTP out.
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import type { Logger } from 'pino';
import { notFound } from '../../translators/model/errors.ts';
import { toPid } from '../../translators/model/identifiers.ts';
import type { Origin } from '../../translators/xacml/request.ts';
import { HOPS_HEADER, originOf } from '../access/addresses.ts';
import type { Logins } from '../access/logins/logins.ts';
import type { Monitor } from '../monitoring/monitor.ts';
import type { Repository } from '../repository/call.ts';
import { Spool } from '../repository/spool.ts';
import { admit } from './admission.ts';
import { type Answer, plainText, send } from './answer.ts';
import { discardBody, type Message } from './body.ts';
import { failureAnswer, toFedoraError } from './failures.ts';
import { decodeText, Parameters } from './parameters.ts';
import { credentialsOf, passUrl } from './pass-through.ts';
import type { Route } from './route.ts';
import { type Destination, destinationOf } from './router.ts';
import { cutOffIfSilent } from './silence.ts';
import { Trace } from './trace.ts';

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

/** What a request has before its route is followed. */
interface Arrival extends Message {
  readonly destination: Destination;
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

async function handle(route: Route, arrival: Arrival, options: AppOptions): Promise<Answer> {
  const { incoming, outgoing, destination, origin, spool, trace } = arrival;
  const user = await admit(route, arrival, options.logins);
  const { query, parameters } = destination;
  // Decoded here and once only, since a PID may itself hold an escape.
  const parameter = (name: string): string => decodeText(name, parameters[name] ?? '');
  const pid = parameters.pid ? toPid(parameter('pid')) : '';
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
    file: parameter('file'),
  };
  return options.repository.cutover && pid && route.method === 'GET'
    ? passUrl(route, exchange)
    : route.handle(exchange);
}

function unrouted({ path, routes }: Destination, method?: string): Answer {
  if (path === '' || path === '/fedora') return { status: 302, headers: { Location: '/fedora/describe' } };
  if (routes.length === 0) throw notFound(`There is nothing at ${path}`);
  const allowed = { Allow: routes.map((route) => (route.method === 'GET' ? 'GET, HEAD' : route.method)).join(', ') };
  return method === 'OPTIONS' ? plainText('', 200, allowed) : plainText(`Use ${allowed.Allow}`, 405, allowed);
}

async function respond(incoming: IncomingMessage, outgoing: ServerResponse, options: AppOptions): Promise<void> {
  const destination = destinationOf(incoming.url);
  const method = incoming.method === 'HEAD' ? 'GET' : incoming.method;
  const route = destination.routes.find((candidate) => candidate.method === method);
  const origin = originOf(incoming, options.isTrustedProxy);
  const spool = new Spool(options.spoolFolder);
  const trace = new Trace(incoming, origin.address, route?.operation ?? 'unrouted', options.monitor.traffic);
  let result: Answer;
  try {
    const arrival = { incoming, outgoing, destination, origin, spool, trace };
    result = route ? await handle(route, arrival, options) : unrouted(destination, method);
  } catch (error) {
    const failure = toFedoraError(error);
    trace.failure = failure;
    if (failure !== error) trace.error = error;
    result = route?.fault && failure.kind !== 'loginRequired' ? route.fault(failure) : failureAnswer(failure);
  }
  if (spool.isUsed) await spool.dispose();
  discardBody({ incoming, outgoing });
  if (options.isStopping()) outgoing.shouldKeepAlive = false;
  await send(outgoing, result, trace.id).catch((error) => {
    outgoing.destroy();
    if (error.code !== 'ERR_STREAM_PREMATURE_CLOSE') trace.cutBy = error;
  });
  trace.end(result.status, options.log);
}

export function createApp(options: AppOptions): Server {
  const listener = (incoming: IncomingMessage, outgoing: ServerResponse): void => {
    outgoing.on('timeout', cutOffIfSilent);
    respond(incoming, outgoing, options).catch((error) => {
      options.log.error({ err: error }, 'A request failed');
      outgoing.destroy();
    });
  };
  // An upload may take hours, so only silence is timed.
  const limits = {
    requestTimeout: 0,
    headersTimeout: 60_000,
    maxHeaderSize: MAX_HEADER_BYTES,
    keepAliveTimeout: 65_000,
  };
  const server: Server = options.tls
    ? createSecureServer({ ...limits, ...options.tls }, listener)
    : createServer(limits, listener);
  return server.setTimeout(IDLE_MS).on('checkContinue', listener);
}
