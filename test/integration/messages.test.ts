// No change goes untold, whatever happens to the broker, the catalog or the proxy, and whoever made it.
import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, inject, test } from 'vitest';
import { SqliteOutbox } from '../../server/catalog/sqlite/outbox.ts';
import { freePorts } from '../../server/demo/system.ts';
import { noticeOf } from '../../server/messaging/change-notices.ts';
import { listenForMessages } from '../support/broker.ts';
import { runCli } from '../support/cli.ts';
import { objectUrl, putBinary } from '../support/fedora4.ts';
import { must } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';
import { startRelay } from '../support/relay.ts';

const events = inject('events');
const proxy = useProxy({ events, messages: events });
let broker;

beforeAll(async () => {
  broker = await listenForMessages(events, 'told');
});
afterAll(() => broker.close());

const heard = async (count) => (await broker.take(count)).map(({ headers }) => `${headers.methodName} ${headers.pid}`);

test('messages outlast an outage, a restart and a rebuild of the catalog, which itself tells nothing', async () => {
  await proxy.stop();
  proxy.options.messages = `stomp://127.0.0.1:${(await freePorts(1))[0]}`;
  await proxy.start();
  await proxy.must('POST', '/objects/told:1');
  await proxy.must('POST', '/objects/told:2');
  await proxy.stop();
  await rm(join(proxy.data, 'catalog.sqlite'));
  proxy.options.messages = events;
  await proxy.start();
  await proxy.must('PUT', '/objects/told:1?label=Last');
  expect(await heard(3)).toEqual(['ingest told:1', 'ingest told:2', 'modifyObject told:1']);
});

test('a write that a crash left in doubt is told as what became of the object', async () => {
  await proxy.stop();
  const outbox = new SqliteOutbox(proxy.data);
  for (const pid of ['told:1', 'told:gone']) await outbox.hold(noticeOf(pid));
  expect((await outbox.oldest(9)).size).toBe(0);
  outbox.close();
  await proxy.start();
  expect(await heard(2)).toEqual(['modifyObject told:1', 'purgeObject told:gone']);
});

test('announce tells of all objects, of a namespace, or of a list', async () => {
  const announce = (...args) =>
    runCli('announce', '--proxy', proxy.url.replace('//', '//fedoraAdmin:fedoraAdmin@'), ...args);
  const list = join(proxy.data, 'pids.txt');
  await writeFile(list, 'told:2\ntold:gone\n');
  expect((await announce('--all')).stdout).toContain('6 objects');
  expect((await announce('--namespace', 'told')).stdout).toContain('2 objects');
  await announce('--pids', list);
  expect(await heard(6)).toEqual([1, 2, 1, 2, 2].map((n) => `modifyObject told:${n}`).concat('purgeObject told:gone'));
  await writeFile(list, 'told:2\nnonsense\n');
  expect(await announce('--pids', list)).toMatchObject({ code: 1, stderr: expect.stringContaining('not a PID') });
});

test('D55: a password in dsLocation is left out', async () => {
  await proxy.must('POST', '/objects/told:1/datastreams/FAR?controlGroup=R&dsLocation=http://me:secret@127.0.0.1/a');
  const [, { body }] = await broker.take(3);
  expect(body).toContain('term="http://127.0.0.1/a"');
});

test('changes made in Fedora 4 are told', async () => {
  await putBinary(`${objectUrl(proxy.root, 'told:1')}/NATIVE`, 'by another application');
  await must('DELETE', objectUrl(proxy.root, 'told:2'));
  await expect
    .poll(() => [...new Set(broker.frames.map(({ headers }) => `${headers.methodName} ${headers.pid}`))].sort(), {
      timeout: 30_000,
    })
    .toEqual(['modifyObject told:1', 'purgeObject told:2']);
});

test('a notice whose object cannot be looked up holds up no other message', async () => {
  const relay = await startRelay(proxy.root);
  relay.fault = ({ url }) => (url.includes('told_stuck') ? 500 : undefined);
  await proxy.restart({ fedora4: relay.url });
  broker.frames.length = 0;
  await proxy.must('POST', '/admin/announce', { type: 'text/plain', body: 'told:stuck' });
  await proxy.must('PUT', '/objects/told:1?label=Behind');
  const pids = () => broker.frames.map(({ headers }) => headers.pid);
  await expect.poll(pids, { timeout: 30_000 }).toContain('told:1');
  relay.fault = undefined;
  await expect.poll(pids, { timeout: 30_000 }).toContain('told:stuck');
  await proxy.stop();
  await relay.close();
});
