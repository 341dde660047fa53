import { readdir } from 'node:fs/promises';
import http from 'node:http';
import { join } from 'node:path';
import { beforeAll, expect, test, vi } from 'vitest';
import { dump } from '../support/fedora4.ts';
import { binaryContent, datastream, foxml, history, multipart, rels, version } from '../support/foxml.ts';
import { ADMIN } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';

const proxy = useProxy();
const OBJECT = '/objects/kept:1';
const spooled = () => readdir(join(proxy.data, 'spool'));
const everything = async () => [await dump(proxy.root), await proxy.everythingOf('kept:1')];
let before;

beforeAll(async () => {
  await proxy.must('POST', OBJECT, { type: 'text/xml', body: foxml('kept:1', history('OBJ', 'one', 'two')) });
  before = await everything();
});

async function expectNoTrace() {
  await vi.waitFor(async () => expect(await spooled()).toEqual([]));
  expect(await everything()).toEqual(before);
  expect((await proxy.send('GET', '/objects/refused:1')).status).toBe(404);
}

const wrongSum = `checksumType=MD5&checksum=${'0'.repeat(32)}`;
const wronglySummed = datastream(
  'BAD',
  'M',
  version('BAD.0', `<foxml:contentDigest TYPE="MD5" DIGEST="${'0'.repeat(32)}"/>${binaryContent('x')}`),
);

test.each([
  ['new content with a wrong checksum', 'PUT', `${OBJECT}/datastreams/OBJ?${wrongSum}`, 'x', /Checksum Mismatch/],
  ['a datastream with a wrong checksum', 'POST', `${OBJECT}/datastreams/B?controlGroup=M&${wrongSum}`, 'x', /Checksum/],
  ['ill-formed inline XML', 'POST', `${OBJECT}/datastreams/X?controlGroup=X`, '<a>\n<b></a>', /line 2/],
  ['ill-formed DC', 'PUT', `${OBJECT}/datastreams/DC`, '<dc', /line 1/],
  ['RELS-EXT about another', 'POST', `${OBJECT}/datastreams/RELS-EXT`, rels('other:1', ''), /other:1/],
  ['FOXML that stops short', 'POST', '/objects/refused:1', foxml('refused:1', history('A', '1')).slice(0, -30), /line/],
  [
    'FOXML whose last checksum is wrong',
    'POST',
    '/objects/refused:1',
    foxml('refused:1', history('A', '1', '2'), wronglySummed),
    /Checksum/,
  ],
])('%s is refused with its cause, and leaves no trace', async (_name, method, path, body, cause) => {
  const { status, text } = await proxy.send(method, path, { type: 'text/xml', body });
  expect(status).toBeGreaterThanOrEqual(400);
  expect(text).toMatch(cause);
  await expectNoTrace();
});

const LARGE = Buffer.alloc(2_000_000, 'x');

test.each([
  ['raw', { type: 'text/plain', body: LARGE }, true],
  ['chunked', { type: 'text/plain', body: LARGE }, false],
  ['multipart', multipart(LARGE), true],
])('a %s upload that is cut leaves no trace', async (_name, { type, body }, sized) => {
  const headers = { 'content-type': type, ...(sized && { 'content-length': body.length }) };
  const request = http.request(`${proxy.url}${OBJECT}/datastreams/OBJ`, { method: 'PUT', auth: ADMIN, headers });
  request.on('error', () => {}).write(body.subarray(0, 1_500_000));
  await vi.waitFor(async () => expect(await spooled()).not.toEqual([]), { timeout: 10_000 });
  request.destroy();
  await expectNoTrace();
});

test('a multipart body without its closing boundary is refused', async () => {
  const { type, body } = multipart('half');
  const { status } = await proxy.send('PUT', `${OBJECT}/datastreams/OBJ`, { type, body: body.subarray(0, -12) });
  expect(status).toBe(400);
  await expectNoTrace();
});
