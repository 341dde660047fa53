// A relay in front of the real Fedora 4 fails in the ways that networks and servers do.
import { rm } from 'node:fs/promises';
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { objectUrl, snapshotTexts } from '../support/fedora4.ts';
import { foxml, history } from '../support/foxml.ts';
import { send, valuesOf } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';
import { startRelay } from '../support/relay.ts';
import { eventually, openIntents } from './state.ts';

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
])('when Fedora 4 gives %s, the proxy gives %i and never 404', async (fault, status) => {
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

test('what a failed ingest left is deleted, after a restart too', async () => {
  let down = false;
  relay.fault = ({ url }) => {
    down ||= /fcr:versions/.test(url);
    return down ? 500 : undefined;
  };
  expect((await ingest('fault:4')).status).toBe(502);
  await proxy.stop();
  expect((await send('GET', objectUrl(proxy.root, 'fault:4'))).status).toBe(200);
  relay.fault = undefined;
  await proxy.start();
  await eventually(async () => expect((await send('GET', objectUrl(proxy.root, 'fault:4'))).status).toBe(404));
});

test('a commit whose answer is lost is not acknowledged, and the next read shows it', async () => {
  relay.fault = ({ url }) => (/fcr:commit/.test(url) ? 'drop' : undefined);
  expect((await replace('fault:1', 'committed')).status).toBe(502);
  expect(await proxy.text('/objects/fault:1/datastreams/OBJ/content')).toBe('committed');
});

test('while a commit may still be on its way, no other write is taken, and once it lands it is found', async () => {
  relay.fault = ({ url }) => (/fcr:commit/.test(url) ? 'late' : /fcr:rollback/.test(url) ? 503 : undefined);
  expect((await proxy.send('PUT', '/objects/fault:1?label=Late')).status).toBe(502);
  expect((await proxy.send('PUT', '/objects/fault:1?label=Overtaking')).status).toBe(502);
  // The commit was sent again when its connection closed, and only one of the two can land.
  expect(await relay.deliverLate()).toEqual([204, 410]);
  relay.fault = undefined;
  const found = () => proxy.text('/objects?query=label~Late&pid=true&resultFormat=xml');
  await eventually(async () => expect(valuesOf(await found(), 'pid')).toEqual(['fault:1']));
});

test('what interrupted writes left is deleted even if their intents are lost with the catalog', async () => {
  await ingest('fault:6');
  const leftovers = async () => [
    (await send('GET', objectUrl(proxy.root, 'fault:7'))).status,
    (await snapshotTexts(`${objectUrl(proxy.root, 'fault:6')}/OBJ`)).includes('one'),
  ];
  relay.fault = ({ method, url }) => (method === 'DELETE' || /fault_7.*fcr:versions/.test(url) ? 500 : undefined);
  await proxy.must('DELETE', '/objects/fault:6/datastreams/OBJ?endDT=2011-06-01');
  await ingest('fault:7');
  await proxy.rebuild();
  // For all that a new catalog knows, another proxy is still at work on them.
  expect([await leftovers(), openIntents(proxy)]).toEqual([[200, true], []]);
  relay.fault = undefined;
  const { now } = Date;
  const tomorrow = vi.spyOn(Date, 'now').mockImplementation(() => now() + 86_400_000);
  onTestFinished(() => tomorrow.mockRestore());
  await eventually(async () => expect(await leftovers()).toEqual([404, false]));
});

test('purged bytes that cannot be deleted yet are hidden, and deleted later', async () => {
  await ingest('fault:5');
  relay.fault = ({ method, url }) => (method === 'DELETE' && /fcr:versions/.test(url) ? 500 : undefined);
  await proxy.must('DELETE', '/objects/fault:5/datastreams/OBJ?endDT=2011-06-01');
  expect(valuesOf(await proxy.text('/objects/fault:5/datastreams/OBJ/history?format=xml'), 'dsVersionID')).toEqual([
    'OBJ.1',
  ]);
  relay.fault = undefined;
  await eventually(async () =>
    expect(await snapshotTexts(`${objectUrl(proxy.root, 'fault:5')}/OBJ`)).not.toContain('one'),
  );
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

test('a container that Fedora 4 will not list just then is not taken for empty', async () => {
  let refused = 0;
  relay.fault = ({ url, headers }) =>
    url.endsWith('/objects/fcr:metadata') && /PreferMinimal/.test(headers.prefer) && refused++ === 0 ? 404 : undefined;
  await proxy.rebuild();
  expect(refused).toBeGreaterThan(0);
  expect(valuesOf(await proxy.text('/objects?terms=fault*&pid=true&resultFormat=xml'), 'pid')).toContain('fault:1');
});

test('the proxy starts while Fedora 4 is down, and waits for it', async () => {
  await proxy.stop();
  relay.fault = () => 503;
  await proxy.start({ wait: false });
  expect((await proxy.send('GET', '/objects/fault:1')).status).toBe(503);
  relay.fault = undefined;
  await proxy.ready();
  expect((await proxy.send('GET', '/objects/fault:1')).status).toBe(200);
});
