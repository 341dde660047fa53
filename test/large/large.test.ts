// Huge and slow content, and a restart, on a Fedora 4 of their own that keeps its data on disk and has short transactions.
// TEST_BYTES and TEST_TRANSACTION_MS give other figures.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { startFedora4 } from '../../server/demo/fedora4-server.ts';
import { ChildProxy } from '../support/child-proxy.ts';
import { objectUrl, valuesAt } from '../support/fedora4.ts';
import { datastream, foxml, multipart, version } from '../support/foxml.ts';
import { must, send } from '../support/http.ts';
import { TestProxy } from '../support/proxy.ts';
import { startRelay } from '../support/relay.ts';
import { contentOf, firstDifference } from './content.ts';
import { download, upload, within } from './streams.ts';

const HUGE = contentOf(Number(process.env.TEST_BYTES ?? 2.3e9));
const TRANSACTION_MS = Number(process.env.TEST_TRANSACTION_MS ?? 10_000);
const MAX_MEMORY = 400e6;
const timeout = 900_000;

const folder = mkdtempSync(join(tmpdir(), 'fcrepo3-proxy-large-'));
let [fedora4, relay, proxy, relayed] = [];

/** Java's optimising compiler makes SHA-1 several times as fast. Nothing else here is hot enough to be worth it. */
const FAST_HASHING = [
  'TieredStopAtLevel=4',
  ...['Invocation', 'MinInvocation', 'Compile'].map((name) => `Tier4${name}Threshold=300000`),
].map((option) => `-XX:${option}`);

function start(options = []) {
  vi.stubEnv('JAVA_OPTS', [...options, `-Dfcrepo.session.timeout=${TRANSACTION_MS}`].join(' '));
  return startFedora4(join(folder, 'fedora4')).finally(vi.unstubAllEnvs);
}

beforeAll(async () => {
  fedora4 = await start(FAST_HASHING);
  for (const name of ['huge', 'relayed']) await must('PUT', `${fedora4.url}/${name}`);
  relay = await startRelay(`${fedora4.url}/relayed`);
  proxy = Object.assign(new ChildProxy(`${fedora4.url}/huge`), { data: join(folder, 'data') });
  relayed = new TestProxy(relay.url, { maxAge: 0, fedora4Timeout: timeout / 1000 });
  await Promise.all([proxy.start(), relayed.start()]);
  await proxy.must('POST', '/objects/huge:1');
  await relayed.must('POST', '/objects/slow:1');
}, timeout);
afterAll(async () => {
  await Promise.all([proxy?.kill(), relayed?.stop()]);
  await Promise.all([relay?.close(), fedora4?.stop()]);
  rmSync(folder, { recursive: true, force: true });
});

describe.concurrent('side by side', () => {
  describe(`${HUGE.size} bytes`, { concurrent: false, timeout }, () => {
    const sha1 = HUGE.sha1();
    const type = 'video/mp4';
    const adding = (id) => `/objects/huge:1/datastreams/${id}?controlGroup=M&mimeType=${type}`;
    const contentUrl = () => `${proxy.url}/objects/huge:2/datastreams/BASE64/content`;
    const form = multipart('CONTENT');
    const document = foxml(
      'huge:2',
      datastream('BASE64', 'M', version('B.0', '<foxml:binaryContent>CONTENT</foxml:binaryContent>')),
    );

    test.each([
      ['RAW', 'huge:1', adding('RAW'), { 'content-type': type, 'content-length': HUGE.size }, HUGE.bytes],
      ['CHUNKED', 'huge:1', adding('CHUNKED'), { 'content-type': type }, HUGE.bytes],
      [
        'MULTIPART',
        'huge:1',
        adding('MULTIPART'),
        { 'content-type': form.type },
        () => within(form.body, HUGE.bytes()),
      ],
      ['BASE64', 'huge:2', '/objects/huge:2', { 'content-type': 'text/xml' }, () => within(document, HUGE.base64())],
    ])('go in as %s', async (id, pid, path, headers, pieces) => {
      const { status, text } = await upload('POST', proxy.url + path, headers, pieces());
      expect(status, text).toBe(201);
      const binary = `${objectUrl(proxy.root, pid)}/${id}`;
      expect(await valuesAt(binary, 'premis:hasMessageDigest')).toEqual([`urn:sha1:${sha1}`]);
      expect(await proxy.text(`/objects/${pid}/datastreams/${id}?format=xml`)).toContain(`<dsSize>${HUGE.size}<`);
      expect(readdirSync(join(proxy.data, 'spool'))).toEqual([]);
    });

    test('come out whole', async () => {
      const response = await download(contentUrl());
      expect(response.headers['content-length']).toBe(String(HUGE.size));
      expect(await firstDifference(response, HUGE.bytes())).toBeUndefined();
    });

    test('come out by range, across and beyond the reach of 32 bits', async () => {
      const [edge, last] = [Math.min(2 ** 31, HUGE.size - 2e6), HUGE.size - 1];
      for (const [range, start, end] of [
        [`${edge - 1e6}-${edge + 1e6}`, edge - 1e6, edge + 1e6],
        [`${last - 99}-`, last - 99, last],
        ['-1500000', HUGE.size - 1_500_000, last],
      ]) {
        const response = await download(contentUrl(), { range: `bytes=${range}` });
        expect(response.headers['content-range']).toBe(`bytes ${start}-${end}/${HUGE.size}`);
        expect(await firstDifference(response, HUGE.range(start, end))).toBeUndefined();
      }
    });

    test('come out in an archive export', async () => {
      const migrate = await proxy.text('/objects/huge:2/export?context=migrate');
      const frame = migrate.replace(
        /<foxml:contentLocation.*\n/,
        '<foxml:binaryContent> \nCONTENT</foxml:binaryContent> \n',
      );
      const response = await download(`${proxy.url}/objects/huge:2/export?context=archive`);
      expect(await firstDifference(response, within(frame, HUGE.base64()))).toBeUndefined();
    });

    test(`and the process has stayed under ${MAX_MEMORY / 1e6} MB`, () => {
      console.info(`Peak memory: ${Math.round(proxy.peakMemory() / 1e6)} MB`);
      expect(proxy.peakMemory()).toBeLessThan(MAX_MEMORY);
    });
  });

  test('an upload lands though it outlasts a transaction, both on its way here and on its way on', {
    timeout,
  }, async () => {
    async function outlastTransaction() {
      const { location } = (await must('POST', `${fedora4.url}/fcr:tx`)).headers;
      const hasExpired = async () => (await send('GET', `${location}/relayed`)).status === 410;
      await vi.waitUntil(hasExpired, { timeout, interval: 1000 });
    }
    async function* slowly() {
      yield 'slow ';
      await outlastTransaction();
      yield 'upload';
    }
    relay.fault = ({ method, url }) => (method === 'PUT' && url.endsWith('/OBJ') ? outlastTransaction() : undefined);
    const url = `${relayed.url}/objects/slow:1/datastreams/OBJ?controlGroup=M`;
    const { status, text } = await upload('POST', url, { 'content-type': 'text/plain' }, slowly());
    expect(status, text).toBe(201);
    expect(await relayed.content('slow:1', 'OBJ')).toBe('slow upload');
  });
});

test('Fedora 4 restarts in the middle of a write, and the proxy carries on by itself', { timeout }, async () => {
  await relayed.write('slow:1', 'TEXT', 'before');
  const before = await relayed.everythingOf('slow:1');
  relay.fault = ({ url }) => (/fcr:commit/.test(url) ? fedora4.stop() : undefined);
  await expect(relayed.write('slow:1', 'TEXT', 'lost')).rejects.toThrow(/502/);
  expect([await relayed.statusOf('slow:1'), await relayed.statusOf('absent:1')]).toEqual([502, 502]);
  relay.fault = undefined;
  fedora4 = await start();
  relay.target = fedora4.url;
  expect(await relayed.everythingOf('slow:1')).toEqual(before);
  await relayed.write('slow:1', 'TEXT', 'after');
  expect(await relayed.content('slow:1', 'TEXT')).toBe('after');
});
