import { randomBytes } from 'node:crypto';
import http from 'node:http';
import { beforeAll, expect, test } from 'vitest';
import { sha1 } from '../../translators/model/content.ts';
import { multipart } from '../support/foxml.ts';
import { ADMIN } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';

const proxy = useProxy({ cacheSize: 100 });
const LARGE = randomBytes(5_000_001);
const content = (pid, options) => proxy.must('GET', `/objects/${pid}/datastreams/OBJ/content`, options);

beforeAll(async () => {
  await proxy.must('POST', '/objects/large:1');
  await proxy.must('POST', '/objects/large:1/datastreams/OBJ?controlGroup=M', multipart(LARGE));
});

test('large content comes back whole and by range', async () => {
  expect(sha1((await content('large:1')).bytes)).toBe(sha1(LARGE));
  const { status, bytes } = await content('large:1', { headers: { range: 'bytes=4999990-9999999' } });
  expect([status, bytes]).toEqual([206, LARGE.subarray(4_999_990)]);
});

test('an archive export can be ingested again', async () => {
  const body = (await proxy.text('/objects/large:1/export?context=archive')).replaceAll('large:1', 'large:2');
  await proxy.must('POST', '/objects/large:2', { type: 'text/xml', body });
  expect(sha1((await content('large:2')).bytes)).toBe(sha1(LARGE));
});

test('a client that hangs up does the proxy no harm', async () => {
  await new Promise((resolve) => {
    http.get(`${proxy.url}/objects/large:1/datastreams/OBJ/content`, (response) => {
      response.once('data', () => resolve(response.destroy()));
    });
  });
  expect((await content('large:1')).bytes).toHaveLength(LARGE.length);
});

test('a client that waits for 100 Continue hears of a conflict', async () => {
  const url = `${proxy.url}/objects/large:1/datastreams/OBJ?lastModifiedDate=2001-01-01T00:00:00Z`;
  const headers = { expect: '100-continue', 'content-type': 'text/plain', 'content-length': LARGE.length };
  const status = await new Promise((resolve, reject) => {
    const request = http.request(url, { method: 'PUT', auth: ADMIN, headers, agent: false });
    request.on('continue', () => request.end(LARGE)).on('error', reject);
    request.on('response', (response) => resolve(response.resume().statusCode));
  });
  expect(status).toBe(409);
});

test("users' text stays text in HTML views", async () => {
  const markup = encodeURIComponent('<script>"x"</script>');
  await proxy.must('POST', `/objects/page:1?label=${markup}&ownerId=${markup}`);
  await proxy.write('page:1', 'OBJ', 'x', `dsLabel=${markup}`);
  for (const path of ['', '/datastreams', '/datastreams/OBJ', '/datastreams/OBJ/history']) {
    const { headers, text } = await proxy.must('GET', `/objects/page:1${path}`);
    expect(headers['content-type']).toMatch(/^text\/html/);
    expect(text).toContain('&lt;script&gt;');
    expect(text).not.toContain('<script>');
  }
});

test.each(['sftp://me:secret@127.0.0.1/a', 'http://me:secret@127.0.0.1:1/a?token=secret'])(
  'the secrets in a location such as %s stay out of the log',
  async (location) => {
    await proxy.send('POST', '/objects/far:1');
    const query = new URLSearchParams({ controlGroup: 'M', mimeType: 'text/plain', dsLocation: location });
    expect((await proxy.send('POST', `/objects/far:1/datastreams/FAR?${query}`)).text).toContain('//127.0.0.1');
    expect(JSON.stringify(proxy.logs)).not.toContain('secret');
  },
);

test('a PID of any length is only absent, and a form may not have endless parameters', async () => {
  expect((await proxy.send('DELETE', `/objects/long:${'a'.repeat(9000)}`)).status).toBe(404);
  const form = { type: 'application/x-www-form-urlencoded', body: '&'.repeat(20_000) };
  expect((await proxy.send('POST', '/sparql', form)).text).toContain('at most 10000 parameters');
});
