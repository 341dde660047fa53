// Has Fedora 3 answer a read of an object that has not moved, once the proxy's own check has permitted it.
// Each request is made anew from what was checked, so that Fedora 3 cannot read another meaning into it.

import type { IncomingMessage, OutgoingHttpHeaders } from 'node:http';
import type { Request as Read } from '../../../translators/contract/scenario.ts';
import { passedDescription, withProxyUrl } from '../../../translators/cutover/passed-answers.ts';
import { type Endpoint, type Field, isSoapRead, TYPES } from '../../../translators/fedora3/soap/contract.ts';
import type { SoapArguments, SoapRequest } from '../../../translators/fedora3/soap/request.ts';
import { requestEnvelope, type SoapRecord } from '../../../translators/fedora3/soap/response.ts';
import { toBuffer } from '../../content/bytes.ts';
import type { Cutover } from '../../cutover/cutover.ts';
import type { Caller } from '../../objects/objects.ts';
import { type Call, callerOf, type PermittedRead } from '../../repository/call.ts';
import { brokenAnswer } from '../../sources/fedora3/connection.ts';
import type { Fedora3Source } from '../../sources/fedora3/source.ts';
import type { Answer } from '../answer.ts';
import { failureAnswer, toFedoraError } from '../error-answers.ts';
import type { Parameters } from '../request/parameters.ts';
import type { Exchange, Route } from '../route.ts';
import { type Passage, passageOf } from './passages.ts';

const ASKED = ['accept', 'range', 'if-range', 'if-none-match', 'if-modified-since'];
const HOP_BY_HOP = ['connection', 'keep-alive', 'transfer-encoding', 'server', 'date', 'set-cookie'];
/** All that the reads take. Fedora 3 knows others, and one of them can turn a GET into any method. */
const PARAMETERS = 'format xml asOfDateTime download context profiles dsState validateChecksum subject predicate'.split(
  ' ',
);
const PLAIN_SEGMENT = /^(?!\.+$)[\p{L}\p{N}._:~-]+$/u;

type Handler = (call: Call) => Promise<Answer>;

class Diversion extends Error {
  readonly passage: Passage;
  readonly read: PermittedRead;

  constructor(passage: Passage, read: PermittedRead) {
    super('Fedora 3 answers this');
    this.passage = passage;
    this.read = read;
  }
}

export const credentialsOf = ({ headers }: IncomingMessage): Caller['credentials'] => ({
  authorization: headers.authorization,
  'user-agent': headers['user-agent'],
});

const headerName = (name: string): string =>
  name === 'etag' ? 'ETag' : name.replace(/\b[a-z]/g, (first) => first.toUpperCase());

async function forward(call: Call, live: Fedora3Source, read: Read, passage: Passage): Promise<Answer> {
  const theirs = await live.addresses();
  // A description changes its length, which a HEAD could not tell.
  const method = read.method === 'HEAD' && passage === 'description' ? 'GET' : read.method;
  const request = { ...read, method, body: () => read.body, caller: callerOf(call) };
  const { statusCode: status, headers: given, body } = await live.connection.send(request);
  // A server whose Fedora is not deployed says 404 to everything, and that must not pass for absence.
  if (status === 404) await live.ping().catch((error) => body.dump().then(() => Promise.reject(error)));
  const dropped = passage === 'content' ? HOP_BY_HOP : [...HOP_BY_HOP, 'content-length'];
  // Node wants the length last where another header holds Latin-1.
  const names = Object.keys(given).sort((a, b) => Number(a === 'content-length') - Number(b === 'content-length'));
  const headers: OutgoingHttpHeaders = {};
  for (const name of names) if (!dropped.includes(name)) headers[headerName(name)] = given[name];
  if (given.location) headers.Location = withProxyUrl(String(given.location), theirs, call.baseUrl);
  if (passage === 'content') return { status, headers, body };
  const document = await toBuffer(body).catch((error) => Promise.reject(brokenAnswer(request, error)));
  return {
    status,
    headers,
    body: Buffer.from(passedDescription(document.toString('latin1'), theirs, call.baseUrl), 'latin1'),
  };
}

async function pass(
  { call, trace, services }: Exchange,
  requestFor: (read: PermittedRead) => Read,
  own: Handler,
  fault: Route['fault'] = failureAnswer,
): Promise<Answer> {
  const cutover = services.cutover as Cutover;
  let isFirst = true;
  // Later checks are of the parts of an answer that the proxy has begun to make.
  const onPermitted = async (read: PermittedRead): Promise<void> => {
    const passage = isFirst && (await passageOf(cutover, call, read));
    isFirst = false;
    if (passage) throw new Diversion(passage, read);
  };
  try {
    return await own({ ...call, onPermitted });
  } catch (error) {
    if (!(error instanceof Diversion)) throw error;
    const [{ pid }, request] = [error.read, requestFor(error.read)];
    const answer = await forward(call, cutover.live as Fedora3Source, request, error.passage);
    const answerOf: Handler = (other) => own(other).catch((failure) => fault(toFedoraError(failure)));
    return services.shadow?.follow({ pid, operation: trace.operation, request, call, answerOf }, answer) ?? answer;
  }
}

function queryFor({ action }: PermittedRead, query: Parameters): string {
  // A method names its own parameters. Those of Fedora 3's REST framework start with an underscore.
  const pairs =
    action === 'getDissemination'
      ? [...query.firstValues()].filter(([name]) => !name.startsWith('_'))
      : PARAMETERS.flatMap((name) =>
          query
            .all(name)
            .slice(0, 1)
            .map((value): [string, string] => [name, value]),
        );
  return pairs.length > 0 ? `?${new URLSearchParams(pairs)}` : '';
}

/** For a GET of REST or LITE. */
export function passUrl(route: Route, exchange: Exchange): Promise<Answer> {
  const { incoming, query, pid, dsID, dateTime, sDef, method } = exchange;
  const values: Record<string, string> = { pid, dsID, dateTime, sDef, method };
  const isPlain = [dsID, dateTime, sDef, method].every((segment) => !segment || PLAIN_SEGMENT.test(segment));
  if (!isPlain || route.operation === 'getEvents') return route.handle(exchange);
  const path = route.path
    .slice('/fedora'.length)
    .replace(/\{(\w+)\}/g, (_, name) => encodeURIComponent(values[name] ?? '').replaceAll('%3A', ':'));
  const headers = Object.fromEntries(
    ASKED.filter((name) => name in incoming.headers).map((name) => [name, String(incoming.headers[name])]),
  );
  const requestFor = (read: PermittedRead): Read => ({
    method: incoming.method ?? 'GET',
    path: path + queryFor(read, query),
    headers,
  });
  return pass(exchange, requestFor, (call) => route.handle({ ...exchange, call }));
}

function recordOf(args: SoapArguments, fields: readonly Field[]): SoapRecord {
  const argumentOf = ({ name, type }: Field) => {
    const members = TYPES.get(type);
    return members ? args.groups(name).map((group) => recordOf(group, members)) : args.text(name);
  };
  return Object.fromEntries(fields.map((field) => [field.name, argumentOf(field)]));
}

export function passSoap(
  exchange: Exchange,
  endpoint: Endpoint,
  { operation, args }: SoapRequest,
  own: Handler,
  fault: Route['fault'],
): Promise<Answer> {
  if (!isSoapRead(operation)) return own(exchange.call);
  const values = recordOf(args, endpoint.operations.get(operation)?.input ?? []);
  const request = {
    method: 'POST',
    path: `/services/${endpoint.name}`,
    headers: { 'content-type': 'text/xml; charset=UTF-8' },
    body: [...requestEnvelope(endpoint, operation, values)].join(''),
  };
  return pass(exchange, () => request, own, fault);
}
