// Request ids, the log, the metrics and the health report.
import { afterAll, describe, expect, inject, test } from 'vitest';
import { ENDPOINTS } from '../../translators/fedora3/soap/contract.ts';
import { useProxy } from '../support/proxy.ts';
import { startRelay } from '../support/relay.ts';
import { soap } from '../support/soap.ts';

const PATIENT = { timeout: 30_000, interval: 200 };
let relay;
const proxy = useProxy({ trustedProxies: '127.0.0.1', metricsFrom: '127.0.0.1,192.0.2.0/24' }, async (root) => {
  relay = await startRelay(root);
  return { fedora4: relay.url, events: inject('events'), messages: inject('events') };
});
afterAll(() => relay.close());

const idOf = async (...request) => (await proxy.send(...request)).headers['x-request-id'];
const linesOf = (id) => proxy.logs.filter(({ requestId }) => requestId === id);
const metrics = () => proxy.text('/../metrics');
const health = () => proxy.running.monitor.health();

test('every answer has an id of its own', async () => {
  const ids = await Promise.all(['/describe', '/describe', '/nothing', '/upload'].map((path) => idOf('GET', path)));
  expect(new Set(ids.filter(Boolean)).size).toBe(4);
});

test.each([
  ['0b1c6f0e-7d1f-4c53-9a55-3f2a1d9e8b70', true],
  ['two words', false],
  ['"}{', false],
  ['<b>', false],
  ['x'.repeat(129), false],
])('the incoming id %s is kept: %s', async (id, kept) => {
  expect((await idOf('GET', '/describe', { headers: { 'x-request-id': id } })) === id).toBe(kept);
});

test('a write and a denial get one line without the query, and a read gets none', async () => {
  const written = await idOf('POST', '/objects/watched:1?label=secret');
  const denied = await idOf('DELETE', '/objects/watched:1', { user: 'reader:reader' });
  const path = '/fedora/objects/watched:1';
  expect(linesOf(written)).toMatchObject([
    { msg: 'Written', operation: 'ingest', path, status: 201, user: 'fedoraAdmin', address: '127.0.0.1' },
  ]);
  expect(linesOf(denied)).toMatchObject([{ msg: 'Refused: denied', user: 'reader' }]);
  for (const pid of ['watched:1', 'watched:absent']) expect(linesOf(await idOf('GET', `/objects/${pid}`))).toEqual([]);
  expect(JSON.stringify(proxy.logs)).not.toContain('secret');
});

test('SOAP is counted by operation and client, and no label holds what a caller sent', async () => {
  const headers = { 'user-agent': 'Harvester/2', 'x-forwarded-for': '198.51.100.7' };
  for (const operation of ['describeRepository', 'describeRepository', 'madeUp'])
    await soap(proxy, ENDPOINTS[0], operation, {}, { headers });
  await proxy.send('GET', '/madeUp');
  const client = proxy.running.monitor.traffic.clients().find(({ agent }) => agent === 'Harvester/2');
  expect(client).toMatchObject({ address: '198.51.100.7', user: 'fedoraAdmin', count: 3 });
  expect(client.operations.get('soap:describeRepository').count).toBe(2);
  const text = await metrics();
  expect(text).toContain('fcrepo3_proxy_requests_total{operation="soap:describeRepository",status="200"} 2\n');
  expect(text).toContain('_duration_seconds_bucket{operation="soap:describeRepository",le="+Inf"} 2\n');
  expect(text).toContain('process_resident_memory_bytes');
  expect(text).not.toMatch(/madeUp|watched|Harvester|fedoraAdmin/);
});

test.each([
  [null, undefined, 200],
  [null, '192.0.2.9', 200],
  [null, '198.51.100.7', 401],
  ['editor:editor', '198.51.100.7', 401],
])('%s from %s asks for the metrics and gets %s', async (user, from, status) => {
  const headers = from ? { 'x-forwarded-for': from } : {};
  expect((await proxy.send('GET', '/../metrics', { user, headers })).status).toBe(status);
});

test('the health follows Fedora 4, while /healthz and /readyz stay as they are', async () => {
  const up = { state: 'up' };
  await expect.poll(health, PATIENT).toMatchObject({
    ready: true,
    fedora4: up,
    events: up,
    broker: up,
    outbox: { ...up, waiting: 0 },
    catalog: { ...up, objects: 1, isLive: true, completedAt: expect.any(Number) },
  });
  relay.fault = () => 503;
  await expect.poll(metrics, PATIENT).toContain('part_up{part="fedora4"} 0');
  expect((await health()).fedora4.problem).toContain('503');
  expect([await proxy.text('/../healthz'), await proxy.text('/../readyz')]).toEqual(['alive', 'ready']);
  expect(linesOf(await idOf('PUT', '/objects/watched:1?label=x'))).toMatchObject([{ level: 40, status: 502 }]);
  relay.fault = undefined;
  await expect.poll(metrics, PATIENT).toContain('part_up{part="fedora4"} 1');
});

describe('with a broker that hangs up, and no trusted proxy', () => {
  // The relay speaks no STOMP.
  const lone = useProxy({}, () => ({ messages: `stomp://${new URL(relay.url).host}` }));

  test('the outbox is seen to fill', async () => {
    await lone.must('POST', '/objects/watched:2');
    expect(await lone.running.monitor.health()).toMatchObject({
      events: { state: 'off' },
      broker: { state: 'down' },
      outbox: { waiting: 1, oldestAt: expect.any(Number) },
      catalog: { isLive: false },
    });
  });

  test('a forwarded request does not pass for a local one', async () => {
    const headers = { 'x-forwarded-for': '127.0.0.1' };
    expect((await lone.send('GET', '/../metrics', { user: null, headers })).status).toBe(401);
    expect((await lone.send('GET', '/../metrics', { headers })).status).toBe(200);
  });
});
