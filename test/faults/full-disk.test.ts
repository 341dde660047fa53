// The data folder is a small tmpfs in a mount namespace of its own. Where that cannot be made, these tests fail.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, expect, inject, test } from 'vitest';
import { listenForMessages } from '../support/broker.ts';
import { useChildProxy } from '../support/child-proxy.ts';
import { foxml, history, multipart } from '../support/foxml.ts';
import { valuesOf } from '../support/http.ts';
import { startRelay } from '../support/relay.ts';
import { isCommit } from '../support/store.ts';
import { startBrokerRelay } from './broker-relay.ts';
import { eventually, stateOf } from './state.ts';

const TOO_MUCH = Buffer.alloc(12 << 20);
let [holder, relay, broker, subscriber] = [];

const proxy = useChildProxy({ queryProcesses: 1, sweepHours: 0, maxAge: 3600, cacheSize: 100 }, async (root) => {
  mkdirSync(proxy.data);
  const script = `mount -t tmpfs -o size=${TOO_MUCH.length} tmpfs "$0" && echo && exec cat`;
  holder = spawn('unshare', ['-Urm', 'sh', '-c', script, proxy.data], { stdio: ['pipe', 'pipe', 'inherit'] });
  await Promise.race([once(holder.stdout, 'data'), once(holder, 'exit')]);
  if (holder.exitCode !== null) throw new Error('A full disk takes `unshare -Urm`, which this machine does not allow');
  proxy.launcher = ['nsenter', '-t', String(holder.pid), '-U', '-m', '--preserve-credentials'];
  [relay, broker] = [await startRelay(root), await startBrokerRelay(inject('events'))];
  subscriber = await listenForMessages(inject('events'), 'disk');
  return { fedora4: relay.url, messages: broker.url };
});

const onDisk = (name) => `/proc/${holder.pid}/root${proxy.data}/${name}`;
const fill = (name = 'filler') => expect(() => writeFileSync(onDisk(name), TOO_MUCH)).toThrow(/ENOSPC/);
const free = () => rmSync(onDisk('filler'), { force: true });
const rename = (pid, label) => proxy.send('PUT', `/objects/${pid}?label=${label}`);
const toldOf = (pid) =>
  subscriber.frames.filter(({ headers }) => headers.pid === pid).map(({ headers }) => headers.methodName);

beforeAll(async () => {
  for (const pid of ['disk:1', 'disk:2']) await proxy.must('POST', `/objects/${pid}`);
});
afterEach(free);
afterAll(async () => {
  holder.stdin.end();
  await Promise.all([relay.close(), broker.close(), subscriber.close()]);
});

test.each([
  ['a body', '/objects/disk:1/datastreams/OBJ?controlGroup=M', () => ({ type: 'image/tiff', body: TOO_MUCH })],
  ['a part', '/objects/disk:1/datastreams/OBJ?controlGroup=M', () => multipart(TOO_MUCH)],
  ['an upload', '/upload', () => multipart(TOO_MUCH)],
  ['FOXML', '/objects/disk:3', () => ({ type: 'text/xml', body: foxml('disk:3', history('OBJ', TOO_MUCH)) })],
])('%s that does not fit is refused, and its room is given back', async (_, path, content) => {
  const before = await stateOf(proxy, 'disk:1');
  const options = { ...content(), headers: { connection: 'keep-alive' } };
  expect(await proxy.send('POST', path, options)).toMatchObject({
    status: 503,
    text: expect.stringContaining('ENOSPC'),
  });
  expect([readdirSync(onDisk('spool')), readdirSync(onDisk('uploads'))]).toEqual([[], []]);
  expect([await stateOf(proxy, 'disk:1'), await proxy.statusOf('disk:3')]).toEqual([before, 404]);
});

test('on a full disk, writes are refused and what is known is served', async () => {
  const before = await stateOf(proxy, 'disk:1');
  fill();
  expect(await rename('disk:1', 'Refused')).toMatchObject({ status: 503, text: expect.stringContaining('FULL') });
  expect((await proxy.send('POST', '/objects/disk:3')).status).toBe(503);
  expect(await stateOf(proxy, 'disk:1')).toBe(before);
  free();
  expect((await rename('disk:1', 'Taken')).status).toBe(200);
});

test('a write that the disk fills under is found and told once there is room', async () => {
  relay.fault = (request) => void (isCommit(request) && fill());
  expect((await rename('disk:2', 'Squeezed')).status).toBe(503);
  relay.fault = undefined;
  free();
  const found = () => proxy.text('/objects?query=label~Squeezed&pid=true&resultFormat=xml');
  await eventually(async () => expect(valuesOf(await found(), 'pid')).toEqual(['disk:2']));
  await eventually(() => expect(toldOf('disk:2')).toContain('modifyObject'));
});

test('a message that cannot be struck from the outbox is not sent again and again', async () => {
  broker.down();
  await proxy.must('POST', '/objects/disk:4');
  fill();
  proxy.logs.length = 0;
  broker.up();
  await eventually(() => expect(JSON.stringify(proxy.logs)).toMatch(/are kept: .*full/));
  free();
  await rename('disk:4', 'Next');
  await eventually(() => expect(toldOf('disk:4')).toContain('modifyObject'));
  expect(toldOf('disk:4')).toEqual(['ingest', 'modifyObject']);
});

test('a proxy that was killed when an upload had filled the disk starts again', async () => {
  await proxy.stop();
  fill('spool/left');
  await proxy.start();
  expect((await rename('disk:1', 'Restarted')).status).toBe(200);
});
