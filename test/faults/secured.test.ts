// The relay gives the real Fedora 4 a login and HTTPS.
import { readFileSync } from 'node:fs';
import https from 'node:https';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { newContainer } from '../support/fedora4.ts';
import { TestProxy } from '../support/proxy.ts';
import { startRelay } from '../support/relay.ts';
import { selfSigned } from '../support/tls.ts';

const { key, cert } = selfSigned();
const PASSWORD = 'p@ss:wörd/';
let relay;

function proxyWith(password, options) {
  const login = `https://archive:${encodeURIComponent(password)}@`;
  const proxy = new TestProxy(relay.url.replace('http://', login), options);
  onTestFinished(() => proxy.stop());
  return proxy;
}

beforeAll(async () => {
  const tls = { key: readFileSync(key), cert: readFileSync(cert) };
  relay = await startRelay(await newContainer(), (listener) => https.createServer(tls, listener));
  const expected = `Basic ${Buffer.from(`archive:${PASSWORD}`).toString('base64')}`;
  relay.fault = ({ headers }) => (headers.authorization === expected ? undefined : 401);
});
afterAll(() => relay.close());

test('it writes and reads with a login over HTTPS, and logs no password', async () => {
  const proxy = await proxyWith(PASSWORD, { fedora4Ca: cert }).start();
  await proxy.must('POST', '/objects/secure:1');
  await proxy.write('secure:1', 'OBJ', 'secret');
  await proxy.rebuild();
  expect(await proxy.text('/objects/secure:1/datastreams/OBJ/content')).toBe('secret');
  expect(JSON.stringify(proxy.logs)).not.toMatch(/p(@|%40)ss/);
});

test('a wrong login stops it with advice', async () => {
  await expect(proxyWith('wrong', { fedora4Ca: cert }).start()).rejects.toThrow(/401.*login/);
});

test('an unknown certificate is not trusted', async () => {
  const proxy = await proxyWith(PASSWORD).start({ wait: false });
  expect((await proxy.send('GET', '/objects/secure:1')).status).toBe(503);
  await expect.poll(() => JSON.stringify(proxy.logs)).toMatch(/certificate/);
});
