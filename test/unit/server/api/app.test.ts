// The HTTP layer alone, on a real socket and with routes of the test's own.
import { once } from 'node:events';
import { get } from 'node:http';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { Readable } from 'node:stream';
import { pino } from 'pino';
import supertest from 'supertest';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { openAccessControl } from '../../../../server/access/access-control.ts';
import { answer, plainText } from '../../../../server/api/answer.ts';
import { createApp } from '../../../../server/api/app.ts';
import { Traffic } from '../../../../server/monitoring/traffic.ts';
import { loadSettings } from '../../../../server/settings/settings.ts';
import { FedoraError } from '../../../../translators/model/errors.ts';
import { listen } from '../../../support/http.ts';

const logs = [];
const log = pino({}, { write: (line) => logs.push(JSON.parse(line)) });
const settings = loadSettings({ fedora4: 'http://127.0.0.1/rest', admin: 'ada:secret', contextPath: '/repo' });
const control = openAccessControl(settings.access, () => '', log);
const traffic = new Traffic();
let stream;

const echo = async ({ call, incoming, pid, dsID }) =>
  answer(
    'application/json',
    JSON.stringify({ pid, dsID, method: incoming.method, user: call.user?.name, baseUrl: call.baseUrl }),
  );
const route = (method, path, handle = echo, more = {}) => ({
  method,
  path: `/fedora${path}`,
  operation: 'test',
  login: false,
  handle,
  ...more,
});
const DATASTREAM = '/objects/{pid}/datastreams/{dsID}';

const server = createApp(
  {
    repository: { settings: settings.repository },
    logins: control.logins,
    monitor: { traffic },
    isStopping: () => false,
    isTrustedProxy: () => false,
    spoolFolder: tmpdir(),
    ownBaseUrl: () => 'http://own/repo',
    log,
  },
  [
    route('POST', '/objects/new'),
    route('GET', '/objects/{pid}'),
    route('GET', DATASTREAM),
    route('DELETE', DATASTREAM, echo, { login: true }),
    route('GET', '/stream', async () => answer('text/plain', stream)),
    route('GET', '/bug', () => Promise.reject(new Error('at /secret/path'))),
    route('GET', '/odd', () => Promise.reject('no Error')),
    route('GET', '/own', () => Promise.reject(new FedoraError('denied', 'no')), { fault: () => plainText('own', 418) }),
  ],
);
const request = supertest(server);
let listening;
beforeAll(async () => {
  listening = await listen(server);
});
afterAll(() => Promise.all([listening.close(), control.close()]));

/** For what an HTTP client would put right before sending it. */
async function raw(target, host = 'Host: a\r\n') {
  const socket = connect(listening.port, '127.0.0.1');
  socket.write(`GET ${target} HTTP/1.0\r\n${host}\r\n`);
  const [head, body] = Buffer.concat(await socket.toArray())
    .toString()
    .split('\r\n\r\n');
  return { status: Number(head.split(' ')[1]), body };
}

describe('routing', () => {
  test.each([
    ['a:1/datastreams/A/', 'a:1', 'A'],
    ['a%3A1/datastreams/%C3%A9', 'a:1', 'é'],
    ['a:b%252Fc/datastreams/x%2Fy', 'a:b%2Fc', 'x/y'],
    ['a:1/datastreams/100%', 'a:1', '100%'],
  ])('%s is decoded once', async (path, pid, dsID) => {
    expect(JSON.parse((await raw(`/repo/objects/${path}`)).body)).toMatchObject({ pid, dsID });
  });

  test('a parameter that is not UTF-8 is refused by name', () =>
    request.get('/repo/objects/a:1/datastreams/%E9').expect(400, /dsID is not percent-encoded UTF-8/));

  test.each([
    ['/repo/x/../objects/a:1', 404],
    ['/repo/objects/b:1/../a:1', 404],
    ['/repo/objects/b:1/%2e%2e/a:1', 404],
    ['/repo/objects\\a:1', 404],
    ['/repo/objects%2Fa:1', 404],
  ])('D67: %s leads to no other path', async (path, status) => {
    expect((await raw(path)).status).toBe(status);
  });

  test('a whole URL is routed by its path', async () => {
    expect(JSON.parse((await raw('http://elsewhere/repo/objects/a:1')).body).baseUrl).toBe('http://a/repo');
  });

  test.each(['', 'Host: a"b\r\n', 'Host: a:99999\r\n'])('the host "%s" gives way to the own address', async (host) => {
    expect(JSON.parse((await raw('/repo/objects/a:1', host)).body).baseUrl).toBe('http://own/repo');
  });

  test('the first path that fits says which methods there are', async () => {
    await request.get('/repo/objects/new').expect(405).expect('Allow', 'POST');
    await request.options('/repo/objects/a:1/datastreams/A').expect(200).expect('Allow', 'GET, HEAD, DELETE');
  });

  test('HEAD has the length that GET has', async () => {
    const { text } = await request.get('/repo/objects/a:1');
    await request
      .head('/repo/objects/a:1')
      .expect(200)
      .expect('Content-Length', String(text.length + 1));
  });

  test('D66: only a POST stands for another method, and needs the login for that', async () => {
    const path = '/repo/objects/a:1/datastreams/A';
    await request.post(`${path}?_method=delete`).expect(401);
    await request
      .post(`${path}?_method=delete`)
      .auth('ada', 'secret')
      .expect(200, /"DELETE"/);
    await request
      .get(`${path}?_method=DELETE`)
      .auth('ada', 'secret')
      .expect(400, /Only a POST/);
    await request.post('/repo/objects/new').set('X-HTTP-Method-Override', 'PATCH').expect(400);
  });

  test('D68: what the proxy lacks is named', async () => {
    await request.get('/repo/getDS?id=1').expect(500, /does not mediate/);
    await request.get('/repo/admin/').expect(404, /no Flash administration page/);
  });
});

describe('middleware', () => {
  test('a visitor is challenged, and a user is known', async () => {
    const path = '/repo/objects/a:1/datastreams/A';
    await request
      .delete(path)
      .auth('ada', 'wrong')
      .expect(401)
      .expect('WWW-Authenticate', /^Basic/);
    await request.delete(path).auth('ada', 'secret').expect(200, /"ada"/);
  });

  test.each(['/repo/bug', '/repo/odd'])(
    'what %s throws goes to the log alone, under the id of the request',
    async (path) => {
      await request
        .get(path)
        .set('X-Request-Id', 'r1')
        .expect(500, /^An unexpected error/)
        .expect('X-Request-Id', 'r1');
      await vi.waitFor(() => expect(logs.at(-1)).toMatchObject({ requestId: 'r1', path, level: 50 }));
    },
  );

  test('D69: a failure is one line of text, unless its route has a way of its own', async () => {
    await request
      .get('/repo/none')
      .expect('Content-Type', 'text/plain')
      .expect(404, 'Fedora: 404 Not Found: There is nothing at /repo/none');
    await request.get('/repo/own').expect(418, 'own');
  });
});

describe('streams', () => {
  const endless = () =>
    new Readable({
      read() {
        setImmediate(() => this.push('x'.repeat(65_536)));
      },
    });

  test('a client that hangs up ends its stream, and nothing else', async () => {
    stream = endless();
    const [response] = await once(get(`${listening.url}/repo/stream`), 'response');
    response.destroy();
    await vi.waitFor(() => expect([stream.destroyed, traffic.running]).toEqual([true, 0]));
    await request.get('/repo/objects/a:1').expect(200);
  });

  test('a stream that fails cuts the connection', async () => {
    stream = endless();
    const [response] = await once(get(`${listening.url}/repo/stream`), 'response');
    stream.destroy(new Error('lost'));
    await expect(response.toArray()).rejects.toThrow('aborted');
  });
});
