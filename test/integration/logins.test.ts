import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import http from 'node:http';
import { join } from 'node:path';
import { Agent, request } from 'undici';
import { expect, inject, onTestFinished, test } from 'vitest';
import { hashPassword } from '../../server/access/logins/passwords.ts';
import { listen } from '../support/http.ts';
import { TestProxy, useProxy } from '../support/proxy.ts';
import { selfSigned } from '../support/tls.ts';

const folder = mkdtempSync(join(inject('scratch'), 'logins-'));
const [users, config] = [join(folder, 'users.xml'), join(folder, 'config.json')];
const writeUser = (password) => writeFileSync(users, `<users><user name="ada" password="${password}"/></users>`);
writeUser('first-secret');
writeFileSync(
  config,
  JSON.stringify({
    accounts: [{ name: 'keeper', passwordHash: await hashPassword('hashed:secret'), roles: ['administrator'] }],
  }),
);

const proxy = useProxy({ users, config, fetchHosts: '127.0.0.1 localhost' });
const KEEPER = 'keeper:hashed:secret';
const logsIn = async (user) => (await proxy.send('GET', '/user', { user })).status === 200;

test('an account in the config file logs in by its password, and not by its hash', async () => {
  const { passwordHash } = JSON.parse(readFileSync(config, 'utf8')).accounts[0];
  expect([await logsIn(KEEPER), await logsIn(`keeper:${passwordHash}`)]).toEqual([true, false]);
});

test('the users file is read again when it changes', async () => {
  expect(await logsIn('ada:first-secret')).toBe(true);
  writeUser('second-secret');
  await expect.poll(() => logsIn('ada:first-secret'), { timeout: 10_000, interval: 500 }).toBe(false);
  expect(await logsIn('ada:second-secret')).toBe(true);
});

test('repeated failures lock nobody out, and no password reaches the log', async () => {
  for (let n = 0; n < 6; n++) expect(await logsIn(`keeper:wrong-secret${n}`)).toBe(false);
  expect((await proxy.send('GET', '/user', { user: KEEPER, headers: { 'user-agent': 'new' } })).status).toBe(200);
  expect(JSON.stringify(proxy.logs)).toContain('being slowed');
  expect(JSON.stringify(proxy.logs)).not.toContain('secret');
});

test('Fedora 4 is not fetched from, directly or by a redirect, and no login is passed on', async () => {
  const heard = [];
  const origin = await listen(
    http.createServer(({ headers }, response) => {
      heard.push(headers.authorization);
      response.writeHead(302, { location: proxy.root }).end();
    }),
  );
  onTestFinished(origin.close);
  await proxy.must('POST', '/objects/guarded:1', { user: KEEPER });
  for (const location of [proxy.root, origin.url]) {
    const { text } = await proxy.send(
      'POST',
      `/objects/guarded:1/datastreams/A?controlGroup=M&dsLocation=${location}`,
      { user: KEEPER },
    );
    expect(text).toContain('are never read');
  }
  expect(heard).toEqual([undefined]);
});

test('a header block beyond the limit is refused', async () => {
  expect((await proxy.send('GET', '/describe', { headers: { filler: 'x'.repeat(132_000) } })).status).toBe(431);
});

test('with TLS it answers in https, and can still fetch from itself', async () => {
  const { key, cert } = selfSigned();
  const secure = await new TestProxy(proxy.root, { tlsKey: key, tlsCert: cert }).start({ wait: false });
  const dispatcher = new Agent({ connect: { ca: readFileSync(cert) } });
  onTestFinished(() => Promise.all([secure.stop(), dispatcher.close()]));
  const ask = async (method, path) =>
    (
      await request(secure.url + path, {
        method,
        dispatcher,
        headers: { authorization: `Basic ${btoa('fedoraAdmin:fedoraAdmin')}` },
      })
    ).body.text();
  expect(await ask('GET', '/describe?xml=true')).toContain(`>${secure.url.replace(/^\w+/, 'https')}<`);
  await expect.poll(() => ask('GET', '/../readyz'), { timeout: 20_000 }).toBe('ready');
  await ask(
    'POST',
    `/objects/guarded:1/datastreams/COPY?controlGroup=M&mimeType=text/xml&dsLocation=${secure.url}/get/guarded:1/DC`,
  );
  expect(await ask('GET', '/objects/guarded:1/datastreams/COPY/content')).toContain('guarded:1');
});
