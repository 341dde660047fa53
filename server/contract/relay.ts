// Stands in front of Fedora 3, passes all traffic on, and records what it can replay.
import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { pipeline } from 'node:stream/promises';
import { LRUCache } from 'lru-cache';
import { collectorFor, type Received, toStep } from '../../translators/contract/answers.ts';
import { BodyCollector, utf8Of } from '../../translators/contract/body.ts';
import { recordableHeaders, recordablePath, userOf, withoutSecrets } from '../../translators/contract/credentials.ts';
import { addressesOf } from '../../translators/contract/normalise.ts';
import { isRead, isResumption } from '../../translators/contract/reads.ts';
import type { Request } from '../../translators/contract/scenario.ts';
import { sha1 } from '../../translators/model/content.ts';
import { messageOf } from '../../translators/model/errors.ts';
import type { Recording } from './recording.ts';
import { runStart } from './replay.ts';
import type { Target } from './target.ts';

export interface RelayOptions {
  readonly port: number;
  readonly host: string;
  /** Writes are recorded too. They are passed on in any case. */
  readonly writes: boolean;
}

export interface Relay {
  readonly url: string;
  /** Lets the calls that are under way finish. Fails if the recording could not be written. */
  stop(): Promise<void>;
}

const REQUEST_LIMIT = 1024 * 1024;
// Without accept-encoding, an answer comes in a form that can be compared.
const NOT_PASSED = /^(?:connection|keep-alive|proxy-.*|te|trailer|upgrade|expect|accept-encoding)$/;

const passed = (headers: http.IncomingHttpHeaders): http.IncomingHttpHeaders =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => !NOT_PASSED.test(name)));

function recordableBody(bytes: Buffer): Pick<Request, 'body' | 'base64'> {
  if (bytes.length === 0) return {};
  const text = utf8Of(bytes);
  // Braces in a body would be taken for a placeholder.
  if (text !== undefined && !text.includes('{{')) return { body: withoutSecrets(text) };
  return { base64: Buffer.from(withoutSecrets(bytes.toString('latin1')), 'latin1').toString('base64') };
}

/** Streams both ways, and gives what went by. */
async function forward(target: Target, path: string, incoming: http.IncomingMessage, outgoing: http.ServerResponse) {
  const { method = 'GET', url = '/', headers } = incoming;
  const [asked, answered] = [new BodyCollector(REQUEST_LIMIT), collectorFor({ method, path })];
  const onward = target.open(method, url, passed(headers));
  outgoing.on('close', () => onward.destroy());
  incoming.on('data', (chunk) => asked.add(chunk)).pipe(onward);
  const response = await new Promise<http.IncomingMessage>((resolve, reject) => {
    onward.on('response', resolve).on('error', reject);
  });
  const { 'transfer-encoding': _, ...said } = passed(response.headers);
  const status = response.statusCode ?? 502;
  await pipeline(
    response.on('data', (chunk) => answered.add(chunk)),
    outgoing.writeHead(status, said),
  );
  const received: Received = { status, headers: response.headers, body: answered.end() };
  return { sent: incoming.readableEnded ? asked.bytes : undefined, received };
}

export async function startRelay(target: Target, recording: Recording, options: RelayOptions): Promise<Relay> {
  const fresh = options.writes ? runStart() : undefined;
  const logins = new LRUCache<string, boolean>({ max: 1000 });
  let queue = Promise.resolve();
  let failure: unknown;

  /** A check has the right password, so it could not repeat what a wrong one got. */
  async function isAccepted(authorization: string): Promise<boolean> {
    const key = sha1(authorization);
    if (!logins.has(key)) {
      const asked = target.send({ method: 'GET', path: '/user', user: null, headers: { authorization } });
      const status = (await asked.catch(() => undefined))?.status;
      if (status !== undefined) logins.set(key, status !== 401);
    }
    return logins.get(key) ?? false;
  }

  async function keep(incoming: http.IncomingMessage, path: string, sent: Buffer | undefined, received: Received) {
    const { method = 'GET', headers } = incoming;
    if (!sent) return recording.leaveOut('with a body over 1 MiB, or answered before it was sent');
    const user = userOf(headers.authorization);
    const request = { method, path, user, ...recordableHeaders(headers), ...recordableBody(sent) };
    const reads = isRead(request);
    if (!reads && !options.writes) return recording.leaveOut('not a read');
    if (isResumption(request)) return recording.leaveOut('resuming a search');
    if (headers.authorization && !(user && (await isAccepted(headers.authorization))))
      return recording.leaveOut('with a login that is wrong or not Basic');
    // After a write, the same read may have another answer.
    if (!options.writes && !recording.isNew(request)) return recording.leaveOut('repeated');
    const called = `http://${headers.host}${target.path}`;
    const variables = addressesOf(URL.canParse(called) ? [...target.bases, called] : target.bases);
    recording.add(toStep(request, received, { variables, fresh }));
  }

  const calls = new Set<Promise<unknown>>();
  const server = http.createServer({ requestTimeout: 0 }, (incoming, outgoing) => {
    const inside = incoming.url?.startsWith(`${target.path}/`);
    const path = recordablePath(incoming.url?.slice(target.path.length) ?? '');
    const call = forward(target, path, incoming, outgoing).then(
      ({ sent, received }) => {
        if (!inside) return recording.leaveOut(`not below ${target.path}`);
        queue = queue
          .then(() => keep(incoming, path, sent, received))
          .catch((error) => {
            failure ??= error;
          });
      },
      (error) => {
        recording.leaveOut('broken off');
        if (outgoing.headersSent) outgoing.destroy();
        else
          outgoing
            .writeHead(502, { 'content-type': 'text/plain', connection: 'close' })
            .end(`Fedora 3 failed: ${messageOf(error)}\n`);
      },
    );
    calls.add(call);
    void call.finally(() => calls.delete(call));
  });
  await once(server.listen(options.port, options.host), 'listening').catch((error) => {
    throw new Error(`Cannot listen on port ${options.port} of ${options.host}: ${error.code}`, { cause: error });
  });
  const host = options.host.includes(':') ? `[${options.host}]` : options.host;
  return {
    url: `http://${host}:${(server.address() as AddressInfo).port}${target.path}`,
    async stop() {
      server.close();
      await Promise.all(calls);
      server.closeAllConnections();
      await queue;
      if (failure) throw failure;
    },
  };
}
