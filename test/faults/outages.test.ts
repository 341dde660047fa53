// A relay in front of the real the store fails in the ways that networks and servers do.

import { rm } from 'node:fs/promises';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { objectUrl } from '../support/fedora4.ts';
import { foxml, history } from '../support/foxml.ts';
import { valuesOf } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';
import { startRelay } from '../support/relay.ts';
import { isCommit, isFedora6, isRollback } from '../support/store.ts';
import { eventually } from './state.ts';

let relay;
const proxy = useProxy({ maxAge: 0, queryProcesses: 1 }, async (root) => {
  relay = await startRelay(root);
  return { fedora4: relay.url };
});
const ingest = (pid) =>
  proxy.send('POST', `/objects/${pid}`, { type: 'text/xml', body: foxml(pid, history('OBJ', 'one', 'two')) });
const replace = (pid, body) => proxy.send('PUT', `/objects/${pid}/datastreams/OBJ`, { type: 'text/plain', body });

beforeAll(() => Promise.all(['fault:1', 'fault:2'].map(ingest)));
afterEach(() => {
  relay.fault = undefined;
});
afterAll(() => relay.close());

test.each([
  [500, 502],
  [503, 502],
  [401, 502],
  [404, 502],
  ['drop', 502],
  ['reset', 502],
])('when the store gives %s, the proxy gives %i and never 404', async (fault, status) => {
  relay.fault = () => fault;
  const answers = await Promise.all(['fault:1', 'absent:1'].map((pid) => proxy.send('GET', `/objects/${pid}`)));
  expect(answers.map((answer) => answer.status)).toEqual([status, status]);
  relay.fault = undefined;
  expect((await proxy.send('GET', '/objects/fault:1')).status).toBe(200);
});

test('an answer that is cut short is not taken for the whole', async () => {
  relay.fault = () => 'cut';
  expect((await proxy.send('GET', '/objects/fault:1/datastreams')).status).toBe(502);
});

test('a commit whose answer is lost is not acknowledged, and the next read shows it', async () => {
  relay.fault = (request) => (isCommit(request) ? 'drop' : undefined);
  expect((await replace('fault:1', 'committed')).status).toBe(502);
  expect(await proxy.text('/objects/fault:1/datastreams/OBJ/content')).toBe('committed');
});

test('while a commit may still be on its way, no other write is taken, and once it lands it is found', async () => {
  relay.fault = (request) => (isCommit(request) ? 'late' : isRollback(request) ? 503 : undefined);
  expect((await proxy.send('PUT', '/objects/fault:1?label=Late')).status).toBe(502);
  expect((await proxy.send('PUT', '/objects/fault:1?label=Overtaking')).status).toBe(502);
  // The commit was sent again when its connection closed, and only one of the two can land.
  expect(await relay.deliverLate()).toEqual([204, 410]);
  relay.fault = undefined;
  const found = () => proxy.text('/objects?query=label~Late&pid=true&resultFormat=xml');
  await eventually(async () => expect(valuesOf(await found(), 'pid')).toEqual(['fault:1']));
});

test('an unfinished crawl serves what it can, says 503 to the rest, and resumes', async () => {
  await proxy.stop();
  await rm(proxy.data, { recursive: true });
  const stuck = new URL(objectUrl(proxy.root, 'fault:2')).pathname;
  relay.fault = ({ url }) => (url.startsWith(stuck) ? 503 : undefined);
  await proxy.start({ wait: false });
  await eventually(() => expect(proxy.logs.at(-1).msg).toMatch(/Indexing is waiting/));
  expect((await proxy.send('GET', '/objects/fault:1')).status).toBe(200);
  for (const [method, path] of [
    ['GET', '/objects/absent:1'],
    ['POST', '/objects/nextPID'],
    ['GET', '/../readyz'],
  ]) {
    const { status, headers } = await proxy.send(method, path);
    expect([status, headers['retry-after']]).toEqual([503, expect.stringMatching(/^\d+$/)]);
  }
  await proxy.stop();
  relay.fault = undefined;
  await proxy.start();
  expect(proxy.logs.map(({ msg }) => msg)).toContain('Resuming the crawl of the store');
  expect((await proxy.send('GET', '/objects/absent:1')).status).toBe(404);
});

test('a container that the store will not list just then is not taken for empty', async () => {
  let refused = 0;
  relay.fault = ({ url, headers }) =>
    url.endsWith(isFedora6 ? '/objects' : '/objects/fcr:metadata') &&
    /PreferMinimal/.test(headers.prefer) &&
    refused++ === 0
      ? 404
      : undefined;
  await proxy.rebuild();
  expect(refused).toBeGreaterThan(0);
  expect(valuesOf(await proxy.text('/objects?terms=fault*&pid=true&resultFormat=xml'), 'pid')).toContain('fault:1');
});

test('the proxy starts while the store is down, and waits for it', async () => {
  await proxy.stop();
  relay.fault = () => 503;
  await proxy.start({ wait: false });
  expect((await proxy.send('GET', '/objects/fault:1')).status).toBe(503);
  relay.fault = undefined;
  await proxy.ready();
  expect((await proxy.send('GET', '/objects/fault:1')).status).toBe(200);
});
