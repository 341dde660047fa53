// The examples for systemd and nginx, before the real programs.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import https from 'node:https';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { expect, inject, test } from 'vitest';
import { packagePath } from '../../server/common/package.ts';
import { freePorts } from '../../server/demo/system.ts';
import { contentOf, firstDifference } from '../large/content.ts';
import { ADMIN } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';
import { selfSigned } from '../support/tls.ts';
import { newFolder, run } from './npm.ts';
import { startService } from './service.ts';

const example = (name) => packagePath(`examples/deploy/${name}`);
const proxy = useProxy({ config: example('config.json') }, () => ({ events: inject('events') }));

test('systemd finds nothing wrong with the unit', async () => {
  const unit = join(newFolder('unit'), 'fcrepo3-proxy.service');
  const text = readFileSync(example('fcrepo3-proxy.service'), 'utf8');
  writeFileSync(unit, text.replace('ExecStart=fcrepo3-proxy', `ExecStart=${packagePath('dist/server/cli/main.js')}`));
  expect(await run('systemd-analyze', ['verify', unit])).toEqual({ stdout: '', stderr: '' });
});

/** Runs the example with a port, a certificate and an upstream of this test's, and gives a way to call it. */
async function startNginx() {
  const [folder, [port]] = [newFolder('nginx'), await freePorts(1)];
  const { cert, key } = selfSigned();
  const site = readFileSync(example('nginx.conf'), 'utf8')
    .replace('listen 443', `listen 127.0.0.1:${port}`)
    .replace('127.0.0.1:8081', `127.0.0.1:${proxy.port}`)
    .replace('/etc/ssl/certs/repository.pem', cert)
    .replace('/etc/ssl/private/repository.key', key);
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${name};`);
  const main = `daemon off; master_process off; pid nginx.pid; error_log stderr warn; events {}
    http { access_log off; ${temporary.join(' ')}\n${site} }`;
  writeFileSync(join(folder, 'nginx.conf'), main);
  const nginx = startService([
    packagePath('.cache/package/nginx/usr/sbin/nginx'),
    '-e',
    'stderr',
    '-p',
    folder,
    '-c',
    'nginx.conf',
  ]);
  const ca = readFileSync(cert);
  const open = (method, path, options) =>
    https.request({ host: '127.0.0.1', port, method, path, ca, auth: ADMIN, agent: false, ...options });
  const send = (method, path, { body, ...options } = {}) =>
    new Promise((resolve, reject) => {
      const request = open(method, path, options);
      request.on('error', reject).on('response', async (response) => {
        resolve({
          status: response.statusCode,
          headers: response.headers,
          bytes: Buffer.concat(await response.toArray()),
        });
      });
      request.end(body);
    });
  await nginx.until(() => send('GET', '/'));
  return { port, open, send, log: () => nginx.output };
}

test('through nginx, URLs, bytes, addresses and ids arrive as they should', async () => {
  const { port, send } = await startNginx();
  const object = '/fedora/objects/web:a%252Fb';
  const created = await send('POST', object);
  expect([created.status, String(created.bytes)]).toEqual([201, 'web:a%2Fb']);
  expect(created.headers.location).toContain(`https://127.0.0.1:${port}/fedora/objects/`);
  expect(created.headers['x-request-id']).toMatch(/^[\da-f]{32}$/);

  const body = randomBytes(3_000_000);
  const headers = { 'content-type': 'image/tiff', 'transfer-encoding': 'chunked' };
  expect((await send('POST', `${object}/datastreams/OBJ?controlGroup=M`, { body, headers })).status).toBe(201);
  const content = `${object}/datastreams/OBJ/content`;
  expect((await send('GET', content)).bytes.equals(body)).toBe(true);
  expect((await send('GET', content, { headers: { range: 'bytes=5-9' } })).bytes).toEqual(body.subarray(5, 10));

  expect((await send('GET', `/fedora/describe?long=${'x'.repeat(60_000)}`)).status).toBe(200);
  expect((await send('GET', '/metrics')).status).toBe(404);
  // The built-in policies allow API-M to 127.0.0.1 alone, and a client cannot claim to be there.
  const other = { localAddress: '127.0.0.2', headers: { 'x-forwarded-for': '127.0.0.1' } };
  expect((await send('GET', `${object}/objectXML`, other)).status).toBe(401);
});

test('a large upload streams through nginx and back, and is never held on its disk', { timeout: 300_000 }, async () => {
  const { open, send, log } = await startNginx();
  const content = contentOf(200e6);
  const path = '/fedora/objects/web:large/datastreams/OBJ';
  await send('POST', '/fedora/objects/web:large');
  const headers = { 'content-type': 'video/mp4', 'content-length': content.size };
  const request = open('POST', `${path}?controlGroup=M`, { headers });
  const [[created]] = await Promise.all([once(request, 'response'), pipeline(content.bytes(), request)]);
  expect(created.resume().statusCode).toBe(201);
  const [download] = await once(open('GET', `${path}/content`).end(), 'response');
  expect(await firstDifference(download, content.bytes())).toBeUndefined();
  expect(log()).not.toContain('temporary file');
  await send('DELETE', '/fedora/objects/web:large');
});
