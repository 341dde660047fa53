// init, before a real store that wants a login. The test of the guides runs it beside a real Fedora 3.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import http from 'node:http';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, inject, onTestFinished, test } from 'vitest';
import { init } from '../../server/cli/init/init.ts';
import { loadSettings } from '../../server/settings/settings.ts';
import { runCli } from '../support/cli.ts';
import { newContainer } from '../support/fedora4.ts';
import { listen } from '../support/http.ts';
import { FCFG, moduleOf, oldHome, properties } from '../support/old-home.ts';
import { startRelay } from '../support/relay.ts';

const PASSWORD = 'p@ss:100% "wörd"/#';
const LOGIN = `Basic ${Buffer.from(`fedoraAdmin:${PASSWORD}`).toString('base64')}`;
const nobody = async () => undefined;
const methods = new Set();
let relay;

beforeAll(async () => {
  relay = await startRelay(await newContainer());
  relay.fault = ({ method, headers }) => {
    methods.add(method);
    return headers.authorization === LOGIN ? undefined : 401;
  };
});
afterAll(() => relay.close());

function site(files = {}) {
  const folder = mkdtempSync(join(inject('scratch'), 'init-'));
  const storePasswordFile = join(folder, 'password');
  writeFileSync(storePasswordFile, `${PASSWORD}\n`);
  const [fedoraHome, out] = [oldHome(folder, files), join(folder, 'etc')];
  return { from: 'store', store: relay.url, user: userInfo().username, fedoraHome, storePasswordFile, out };
}
const configOf = ({ out }) => join(out, 'config.json');

test('it asks only for the password and the broker, and keeps the password in the private file alone', async () => {
  const messaging = moduleOf('messaging.Messaging', { enabled: 'true' });
  const options = { ...site({ [FCFG]: `<server>${messaging}</server>` }), storePasswordFile: undefined };
  const asked = [];
  const lines = await init(options, async (question, isSecret = false) => {
    asked.push([/password|broker/.exec(question)?.[0], isSecret]);
    return isSecret ? PASSWORD : inject('events');
  });
  expect(asked).toEqual([
    ['password', true],
    ['broker', false],
  ]);
  const { store, messages, port } = loadSettings({ config: configOf(options) });
  expect([decodeURIComponent(new URL(store.url).password), messages, port]).toEqual([PASSWORD, inject('events'), 8081]);
  expect(statSync(configOf(options)).mode & 0o777).toBe(0o600);
  expect(lines + readFileSync(join(options.out, 'fcrepo3-proxy.service'), 'utf8')).not.toMatch(/p(@|%40)ss/);
  expect([...methods].filter((method) => !['GET', 'HEAD'].includes(method))).toEqual([]);
});

test('it names a setting with which the proxy would not start', async () => {
  expect((await init(site(properties({ fesl: true })), nobody)).join('\n')).toMatch(/will not start .*FeSL/);
});

test('with Fedora 3 off, its files are the source', async () => {
  const folders = { object_store_base: 'data/objectStore', datastream_store_base: 'data/datastreamStore' };
  const stores = moduleOf('storage.lowlevel.ILowlevelStorage', folders);
  const options = { ...site({ [FCFG]: `<server>${stores}</server>` }), from: 'files' };
  for (const name of ['objectStore', 'datastreamStore'])
    mkdirSync(join(options.fedoraHome, 'data', name), { recursive: true });
  await init(options, nobody);
  const { fedora3, fedora3Files } = loadSettings({ config: configOf(options) });
  expect([fedora3, JSON.stringify(fedora3Files)]).toEqual([undefined, expect.stringContaining('objectStore')]);
});

test('a missing or wrong password, an unknown account and a Fedora 3 that fails each leave nothing', async () => {
  const broken = await listen(http.createServer((_, response) => response.writeHead(500).end()));
  onTestFinished(broken.close);
  const options = site({ [FCFG]: `<server><param name="fedoraServerPort" value="${broken.port}"/></server>` });
  const refuses = (changes, advice, ask = nobody) =>
    expect(init({ ...options, ...changes }, ask)).rejects.toThrow(advice);
  await refuses({ storePasswordFile: undefined }, '--store-password-file');
  await refuses({ storePasswordFile: undefined }, 'refuses that password', async () => 'wrong');
  await refuses({ user: 'no-such-account' }, 'useradd');
  await refuses({ from: 'server' }, `looked for at http://localhost:${broken.port}/fedora. Start it`);
  expect(existsSync(options.out)).toBe(false);
});

test('a password in a flag is refused, and is not repeated', async () => {
  const { code, stderr } = await runCli('init', '--out', site().out, '--store', relay.url.replace('//', '//a:hush@'));
  expect([code, stderr]).toEqual([1, expect.stringContaining('FCREPO3_PROXY_STORE')]);
  expect(stderr).not.toContain('hush');
});
