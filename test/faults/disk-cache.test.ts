// Small content is kept on disk, where it must neither outlive a purge nor ever be served wrong.
import { randomBytes } from 'node:crypto';
import { existsSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, inject, test } from 'vitest';
import { cachedFiles, fileWith } from '../support/cache.ts';
import { objectUrl } from '../support/fedora4.ts';
import { foxml, history } from '../support/foxml.ts';
import { must } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';
import { startRelay } from '../support/relay.ts';
import { eventually } from './state.ts';

let relay;
const proxy = useProxy({ events: inject('events'), sweepHours: 0, cacheSize: 2, queryProcesses: 1 }, async (root) => {
  relay = await startRelay(root);
  return { fedora4: relay.url };
});
afterAll(() => relay.close());

const folder = join(proxy.data, 'cache');
const kept = (text) => eventually(() => fileWith(proxy, text) ?? expect.fail(`${text} is not on disk`));
const ingest = (pid, ...parts) =>
  proxy.must('POST', `/objects/${pid}`, { type: 'text/xml', body: foxml(pid, ...parts) });

async function fetchesOf(pid, id, text) {
  relay.requests.length = 0;
  expect(await proxy.content(pid, id)).toBe(text);
  return relay.requests.filter((request) => request.endsWith(`/${id}`)).length;
}

test('what is written is read from a private file after a restart, unless that has rotted', async () => {
  await ingest('kept:1', history('SOUND', 'sound bytes'), history('ROTTEN', 'other bytes'));
  const [sound, rotten] = [await kept('sound bytes'), await kept('other bytes')];
  expect([sound, folder].map((place) => statSync(place).mode & 0o777)).toEqual([0o600, 0o700]);
  writeFileSync(rotten, 'wrong bytes');
  await proxy.restart();
  expect(await fetchesOf('kept:1', 'SOUND', 'sound bytes')).toBe(0);
  expect(await fetchesOf('kept:1', 'ROTTEN', 'other bytes')).toBe(1);
  expect(await kept('other bytes')).toBe(rotten);
});

test('the folder can be deleted while the proxy runs', async () => {
  await proxy.write('kept:1', 'GONE', 'deleted by hand');
  await kept('deleted by hand');
  rmSync(folder, { recursive: true, maxRetries: 5 });
  expect(await fetchesOf('kept:1', 'GONE', 'deleted by hand')).toBe(1);
  await kept('deleted by hand');
});

test('purged bytes are gone by the time that the purge is answered', async () => {
  await ingest('kept:2', history('A', 'first secret'), history('B', 'second secret'), history('C', 'third secret'));
  await kept('third secret');
  const left = () => ['first', 'second', 'third'].filter((name) => fileWith(proxy, `${name} secret`));
  await proxy.must('DELETE', '/objects/kept:2/datastreams/A');
  expect(left()).toEqual(['second', 'third']);
  await proxy.must('PUT', '/objects/kept:2/datastreams/B?versionable=false');
  await proxy.write('kept:2', 'B', 'harmless');
  await proxy.must('DELETE', '/objects/kept:2/datastreams/B?endDT=2020-01-01T00:00:00Z');
  expect(left()).toEqual(['third']);
  await proxy.must('DELETE', '/objects/kept:2');
  expect(left()).toEqual([]);
});

test('so are those that another application deletes, also while the proxy is stopped', async () => {
  await ingest('kept:3', history('A', 'deleted natively'), history('B', 'deleted meanwhile'));
  await kept('deleted meanwhile');
  await must('DELETE', `${objectUrl(proxy.root, 'kept:3')}/A`);
  await eventually(() => expect(fileWith(proxy, 'deleted natively')).toBeUndefined());
  // A write waits for the manifest that takes in the change.
  await proxy.must('PUT', '/objects/kept:3?label=Settled');
  await proxy.stop();
  await must('DELETE', `${objectUrl(proxy.root, 'kept:3')}/B`);
  await proxy.start();
  await eventually(() => expect(fileWith(proxy, 'deleted meanwhile')).toBeUndefined());
});

test('a new catalog starts a new cache, which its crawl and then a sweep fill', async () => {
  await proxy.stop();
  rmSync(join(proxy.data, 'catalog.sqlite'));
  await proxy.start();
  expect(fileWith(proxy, 'sound bytes')).toBeUndefined();
  await kept('<dc:identifier>kept:1');
  await proxy.restart({ events: undefined, sweepHours: 1 });
  await kept('sound bytes');
});

test('it keeps to its size, also to a smaller one after a restart, and 0 removes it', async () => {
  const megabytes = () => cachedFiles(proxy).reduce((total, file) => total + statSync(file).size, 0) / 2 ** 20;
  await proxy.restart({ sweepHours: 0 });
  for (let n = 0; n < 10; n++) {
    const text = randomBytes(125_000).toString('hex');
    await ingest(`large:${n}`, history('OBJ', text));
    await kept(text);
  }
  await proxy.stop();
  expect(megabytes()).toSatisfy((size) => size > 1 && size <= 2);
  await proxy.restart({ cacheSize: 1 });
  expect(megabytes()).toSatisfy((size) => size > 0 && size <= 1);
  await proxy.restart({ cacheSize: 0 });
  expect(existsSync(folder)).toBe(false);
});
