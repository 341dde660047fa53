// A proxy dies or is cut off, or the database goes away.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { pino } from 'pino';
import { expect, inject, onTestFinished, test, vi } from 'vitest';
import { PostgresCatalog } from '../../server/catalog/postgres/catalog.ts';
import { freePorts } from '../../server/demo/system.ts';
import { Fedora4Client } from '../../server/stores/fedora4/client.ts';
import { Fedora4Transactions } from '../../server/stores/fedora4/transactions.ts';
import { Connection } from '../../server/stores/ldp/connection.ts';
import { findRestRoot } from '../../server/stores/ldp/rest-root.ts';
import { NS } from '../../translators/model/vocabulary.ts';
import { listenForMessages } from '../support/broker.ts';
import { newContainer, objectUrl, putBinary } from '../support/fedora4.ts';
import { send, valuesOf } from '../support/http.ts';
import { FEDORA_HOME, TestProxy } from '../support/proxy.ts';
import { startRelay } from '../support/relay.ts';
import { query, relayTo, usePostgres } from './server.ts';

/** Of the proxy that is to be lost. The others have time to spare. */
const SHORT = 3;
const newDatabase = usePostgres();
const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 100 });
const open = (url) => PostgresCatalog.open({ url, timeoutSeconds: 20 }, 'test', pino({ level: 'silent' }));
const isCommit = ({ url }) => url.endsWith('/fcr:commit');

async function setUp() {
  const [root, database] = [await newContainer(), await newDatabase()];
  const [fedora4, line] = [await startRelay(root), await relayTo(database)];
  const proxies = [];
  onTestFinished(async () => {
    line.mend();
    await Promise.all(proxies.map((proxy) => proxy.stop()));
    await Promise.all([fedora4.close(), line.close()]);
  });
  const start = (options) => {
    proxies.push(new TestProxy(fedora4.url, { database, databaseTimeout: 20, ...options }));
    return proxies.at(-1).start();
  };
  /** Keeps the next such request from Fedora 4. Gives, once it has come, a function that lets it through. */
  const holdBack = (matches) =>
    new Promise((arrived) => {
      fedora4.fault = (request) => {
        if (!matches(request)) return undefined;
        fedora4.fault = undefined;
        return new Promise((release) => arrived(release));
      };
    });
  return { root, database, fedora4, line, start, holdBack };
}

/** Under load, a proxy with so short a timeout may lose its lease before its time. */
const patiently = (proxy, method, path) => eventually(() => proxy.must(method, path));

test('when the leader is killed in a write, another takes over its lock, its events and its outbox', async () => {
  const { root, database, fedora4, start, holdBack } = await setUp();
  const [events, [port]] = [inject('events'), await freePorts(1)];
  const doomed = Object.assign(new TestProxy(), { url: `http://127.0.0.1:${port}/fedora` });
  const flags = {
    fedora4: fedora4.url,
    port,
    data: doomed.data,
    'fedora-home': FEDORA_HOME,
    database,
    'database-timeout': 5,
    events,
    messages: events,
  };
  const args = Object.entries(flags).flatMap(([name, value]) => [`--${name}`, String(value)]);
  const child = spawn(
    process.execPath,
    [join(import.meta.dirname, '../../dist/server/cli/main.js'), 'serve', ...args],
    { stdio: 'ignore' },
  );
  onTestFinished(() => child.kill('SIGKILL'));
  await doomed.ready();
  const heir = await start({ events, messages: events, maxAge: 3600 });
  const broker = await listenForMessages(events, 'heir');
  onTestFinished(() => broker.close());
  for (const pid of ['heir:1', 'heir:2']) await heir.must('POST', `/objects/${pid}?label=Before`);
  await broker.take(2);
  await eventually(async () => expect(await query(database, 'SELECT FROM letters')).toEqual([]));

  const held = holdBack(isCommit);
  doomed.send('PUT', '/objects/heir:1?label=Lost').catch(() => {});
  await held;
  await once(child.kill('SIGKILL') && child, 'exit');
  await putBinary(`${objectUrl(root, 'heir:2')}/NATIVE`, 'made meanwhile');
  expect(await heir.labelOf('heir:1')).toBe('Before');
  await heir.must('PUT', '/objects/heir:1?ownerId=heir');
  expect(await heir.labelOf('heir:1')).toBe('Before');

  const told = (await broker.take(3)).map(({ headers }) => `${headers.methodName} ${headers.pid}`);
  expect(told.sort()).toEqual(['modifyObject heir:1', 'modifyObject heir:1', 'modifyObject heir:2']);
  await eventually(async () => expect(await heir.datastreamsOf('heir:2')).toContain('NATIVE'));
  expect(heir.logs.filter(({ msg }) => msg.startsWith('This proxy leads'))).toHaveLength(1);
});

test('a first crawl is finished by the next leader', async () => {
  const { line, start, holdBack, database } = await setUp();
  const filler = await start({ database: undefined });
  for (const n of [1, 2, 3]) await filler.must('POST', `/objects/crawled:${n}`);
  await filler.stop();
  const held = holdBack(({ url }) => url.includes('crawled'));
  const first = start({ database: line.url, databaseTimeout: SHORT });
  const release = await held;
  line.cut();
  const second = await start();
  const { text } = await second.must('GET', '/objects?pid=true&resultFormat=xml&query=pid~crawled:*');
  expect(valuesOf(text, 'pid')).toHaveLength(3);
  release();
  line.mend();
  await first;
  expect(await query(database, 'SELECT FROM crawl')).toEqual([]);
});

test('a proxy that has lost its lock sends no commit', async () => {
  const { database, fedora4, start, holdBack } = await setUp();
  const proxy = await start();
  await proxy.must('POST', '/objects/lost:1?label=Before');
  const held = holdBack(({ method, url }) => method === 'PUT' && url.includes('/tx:'));
  const write = proxy.send('PUT', '/objects/lost:1?label=After');
  const release = await held;
  await query(database, 'DELETE FROM proxies');
  fedora4.requests.length = 0;
  release();
  expect(await write).toMatchObject({ status: 503, text: expect.stringContaining('lost its lock') });
  expect(fedora4.requests.filter((request) => request.endsWith('/fcr:commit'))).toEqual([]);
  await patiently(proxy, 'PUT', '/objects/lost:1?ownerId=back');
  expect(await proxy.labelOf('lost:1')).toBe('Before');
});

test("a live proxy's write is left alone, and once it is cut off its commit cannot overtake a rival's", async () => {
  const { database, line, start, holdBack } = await setUp();
  const rival = await start();
  const slow = await start({ database: line.url, databaseTimeout: SHORT * 2 });
  await rival.must('POST', '/objects/lost:2?label=Before');
  const held = holdBack(isCommit);
  const write = slow.send('PUT', '/objects/lost:2?label=Late');
  const release = await held;
  // A proxy recovers what it can before it listens.
  await start();
  expect(await query(database, 'SELECT FROM intents')).toHaveLength(1);
  line.freeze();
  await rival.must('PUT', '/objects/lost:2?label=Rival');
  line.mend();
  release();
  expect((await write).status).toBeGreaterThan(501);
  await patiently(slow, 'PUT', '/objects/lost:2?ownerId=back');
  expect(await rival.labelOf('lost:2')).toBe('Rival');
});

test.for(['cut', 'freeze'])('an outage (%s) is 503 and never 404, and ends by itself', async (fault) => {
  const { line, start } = await setUp();
  const [writer, proxy] = [await start(), await start({ database: line.url, databaseTimeout: SHORT })];
  await writer.must('POST', '/objects/out:1');
  const requests = [
    ['GET', '/objects/out:1', 200],
    ['GET', '/objects/out:2', 404],
    ['GET', '/objects?pid=true&terms=out*', 200],
    ['GET', '/risearch?type=triples&lang=spo&query=*+*+*', 200],
    ['PUT', '/objects/out:1?label=New', 200],
    ['POST', '/objects/nextPID', 200],
  ];
  const statuses = () => Promise.all(requests.map(async ([method, path]) => (await proxy.send(method, path)).status));
  const probe = async (path) => (await send('GET', new URL(path, proxy.url))).status;
  const works = () => eventually(async () => expect(await statuses()).toEqual(requests.map(([, , status]) => status)));
  await works();
  line[fault]();
  expect(await Promise.all([statuses(), probe('/readyz'), probe('/healthz')])).toEqual([
    requests.map(() => 503),
    503,
    200,
  ]);
  line.mend();
  await works();
  expect(await probe('/readyz')).toBe(200);
});

test('locks take no connection, go in turn, and are given back after an outage', async () => {
  const { database, line } = await setUp();
  const [a, b] = [await open(line.url), await open(database)];
  onTestFinished(() => Promise.all([a.close(), b.close()]));
  let holding = 0;
  const hold = async () => {
    holding++;
    await eventually(() => expect(holding).toBe(40));
    return a.crawl.isComplete();
  };
  await Promise.all(Array.from({ length: 40 }, (_, n) => a.locks.run(`key ${n}`, hold)));

  const order = [];
  const take = (catalog, name) => catalog.locks.run('key', async () => order.push(name));
  const waiting = await a.locks.run('key', async () => {
    const turns = [take(b, 'other'), take(a, 'own')];
    await eventually(async () => expect(await query(database, 'SELECT FROM locks')).toHaveLength(2));
    return turns;
  });
  await Promise.all(waiting);
  expect(order).toEqual(['other', 'own']);

  await a.locks.run('key', async () => line.cut());
  line.mend();
  await take(b, 'after');
  expect([a.isLeader(), b.isLeader()]).toEqual([true, false]);
});

test.for([
  ['vocabulary', { text: 'plain' }],
  ['blank nodes', { statements: [{ predicate: `${NS.dc}title`, object: { text: 'blank' } }] }],
])('a request that gives Fedora 4 new %s waits for that of another proxy', async ([key, object]) => {
  const { root, database, fedora4 } = await setUp();
  const [a, b, connection] = [
    await open(database),
    await open(database),
    new Connection({ url: fedora4.url, timeoutSeconds: 60 }),
  ];
  onTestFinished(() => Promise.all([a.close(), b.close(), connection.close()]));
  const client = new Fedora4Client(await findRestRoot(connection));
  const step = { kind: 'patch', path: client.root, remove: [], add: [{ predicate: `${NS.dc}subject`, object }] };
  const [writing] = await b.locks.run(key, async () => {
    const started = new Fedora4Transactions(client, a.locks).transact([step]);
    await eventually(async () =>
      expect(await query(database, 'SELECT FROM locks WHERE key = $1', key)).toHaveLength(2),
    );
    expect(fedora4.requests.filter((request) => request.startsWith('PATCH'))).toEqual([]);
    return [started];
  });
  await writing;
  expect((await send('GET', root, { headers: { accept: 'application/n-triples' } })).text).toContain(
    `<${NS.dc}subject>`,
  );
});
