// A FEDORA_HOME that kept people out by other means than its policies keeps them out of the proxy too.
import { join } from 'node:path';
import { beforeAll, expect, inject, test } from 'vitest';
import { runCli } from '../support/cli.ts';
import { ADMIN, send } from '../support/http.ts';
import {
  authorization,
  bean,
  FCFG,
  moduleOf,
  oldHome,
  properties,
  SECURITY,
  securityXml,
} from '../support/old-home.ts';
import { useProxy } from '../support/proxy.ts';
import { action, policy, rule, unless } from '../support/xacml.ts';

const proxy = useProxy();
const CONTENT = '/objects/home:1/datastreams/TEXT/content';
const SECURE = 'REQUIRES_SECURE_CHANNEL';

beforeAll(async () => {
  await proxy.must('POST', '/objects/home:1');
  await proxy.write('home:1', 'TEXT', 'secret');
  await proxy.must('POST', '/objects/home:2');
  await proxy.must('PUT', '/objects/home:2?state=I');
});

const statuses = (paths, options = {}) =>
  Promise.all(paths.map(async (path) => (await send('GET', new URL(proxy.url + path), options)).status));

/** Whatever the home says, the proxy can still be watched and administered. */
async function restartWith(files, options = {}) {
  proxy.options = {};
  await proxy.restart({ fedoraHome: oldHome(inject('scratch'), files), ...options });
  expect(await statuses(['/../healthz', '/../readyz', '/../metrics'])).toEqual([200, 200, 200]);
  expect(await statuses(['/admin/status', '/admin/reindex'], { user: ADMIN })).toEqual([200, 200]);
  expect((await proxy.send('POST', '/admin/migrate')).text).toContain('--fedora3');
  expect((await proxy.send('POST', '/admin/verify')).text).toContain('{"done":true}');
}

test('where reading needed a login, a visitor is challenged on every interface but OAI-PMH', async () => {
  await restartWith(properties({ login: true }));
  const reads = [
    CONTENT,
    `${CONTENT}/`,
    '/get/home:1/TEXT',
    '/describe',
    '/objects?pid=true&terms=*',
    '/risearch',
    '/sparql?query=ASK%7B%7D',
    '/services/access?wsdl',
  ];
  expect(await statuses(reads)).toEqual(reads.map(() => 401));
  expect(await statuses(reads, { user: 'fedoraAdmin:wrong' })).toEqual(reads.map(() => 401));
  expect(await statuses(reads, { user: ADMIN })).toEqual(reads.map(() => 200));
  expect((await proxy.send('HEAD', CONTENT, { user: null })).headers['www-authenticate']).toContain('Basic');
  expect((await proxy.send('POST', '/sparql?query=ASK%7B%7D', { user: null })).status).toBe(401);
  expect(await statuses(['/oai?verb=Identify'])).toEqual([200]);
});

test('D39: where reading needs a login, nothing is lent one to fetch from the repository', async () => {
  await restartWith(properties({ login: true }));
  const location = `${proxy.url}/get/home:1/TEXT`;
  await proxy.must(
    'POST',
    `/objects/home:1/datastreams/LINK?controlGroup=E&mimeType=text/plain&dsLocation=${location}`,
  );
  expect((await proxy.send('GET', '/objects/home:1/datastreams/LINK/content')).text).toContain('answered 401');
});

test('D43: a login counts in OAI-PMH, and white space around a role does not', async () => {
  const user =
    '<user name="fedoraAdmin" password="fedoraAdmin"><attribute name="fedoraRole"><value>\n administrator </value></attribute></user>';
  await restartWith({
    'server/config/fedora-users.xml': `<users>${user}</users>`,
    'data/fedora-xacml-policies/repository-policies/oai.xml': policy([
      rule('Deny', { actions: [action('oai')], condition: unless({}) }),
    ]),
  });
  expect(await statuses(['/oai?verb=Identify'], { user: ADMIN })).toEqual([200]);
  expect(await statuses(['/oai?verb=Identify'])).not.toEqual([200]);
});

test('a chain for one namespace holds however the PID is spelled, and under any context path', async () => {
  const closing = bean('Closing', 'org.fcrepo.server.security.servletfilters.FilterEnforceAuthn');
  const first = '<s:filter-chain pattern="/objects/home:?/**" filters="Closing"/>';
  await restartWith({ [SECURITY]: securityXml({ first, beans: closing }) }, { contextPath: '/old' });
  const pids = ['home:1', 'home%3A1', '%68ome:1', 'fedora-system:FedoraObject-3.0'];
  expect(await statuses(pids.map((pid) => `/objects/${pid}/datastreams`))).toEqual([401, 401, 401, 200]);
  expect(await statuses(['//objects//home:1', '/objects/home:1;jsessionid=1'])).toEqual([401, 401]);
});

test('D37: where HTTPS was needed, plain HTTP is refused', async () => {
  await restartWith(properties({ access: SECURE, management: SECURE }), { trustedProxies: '127.0.0.1' });
  const paths = ['/get/home:1/TEXT', '/describe', '/sparql?query=ASK%7B%7D', '/admin/status'];
  const by = (scheme) => ({ user: ADMIN, headers: { 'x-forwarded-proto': scheme, 'x-forwarded-for': '127.0.0.1' } });
  expect(await statuses(paths, by('http'))).toEqual([403, 403, 401, 401]);
  expect(await statuses(paths, by('https'))).toEqual([200, 200, 200, 200]);
  expect((await proxy.send('POST', '/upload')).text).toBe('This URL is served only over HTTPS');
});

test('ENFORCE-MODE can deny every call, or permit every call but those that administer the proxy', async () => {
  await restartWith(authorization({ 'ENFORCE-MODE': 'deny-all-requests' }));
  expect(await statuses([CONTENT, '/describe', '/objects/home:1/export'], { user: ADMIN })).toEqual([401, 403, 401]);
  await restartWith(authorization({ 'ENFORCE-MODE': 'permit-all-requests' }));
  expect(await statuses(['/objects/home:2', '/objects/home:2/export'])).toEqual([200, 401]);
  expect(await statuses(['/objects/home:2/export', '/admin/status'], { user: 'reader:reader' })).toEqual([200, 401]);
});

test('a resource index at level 0 answers no query', async () => {
  await restartWith({ [FCFG]: `<server>${moduleOf('resourceIndex.ResourceIndex', { level: 0 })}</server>` });
  const paths = [
    '/risearch?type=triples&lang=spo&format=N-Triples&query=*+*+*',
    '/sparql?query=ASK%7B%7D',
    '/objects?pid=true&terms=*',
  ];
  expect(await statuses(paths)).toEqual([500, 500, 200]);
});

test('D38: with FeSL on, serve does not start, and check says why', async () => {
  const home = oldHome(inject('scratch'), properties({ fesl: true, login: true }));
  const flags = ['--fedora4', proxy.root, '--fedora-home', home, '--port', '0', '--data', join(home, 'catalog')];
  const why = /web.properties: security.fesl.authZ.enabled=true.*--ignore-settings fesl/;
  expect(await runCli('serve', ...flags)).toMatchObject({ code: 1, stderr: expect.stringMatching(why) });
  const { code, stdout } = await runCli('check', ...flags);
  expect([code, stdout]).toEqual([1, expect.stringMatching(why)]);
  expect(stdout).toMatch(/honoured .*apia.enabled=true/);
  expect((await runCli('check', ...flags, '--ignore-settings', 'fesl')).code).toBe(0);
});
