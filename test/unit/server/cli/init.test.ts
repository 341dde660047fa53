// What init refuses before it asks any server. test/stores/init.test.ts has the rest.
import { mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { init } from '../../../../server/cli/init/init.ts';
import { unitText } from '../../../../server/cli/init/service.ts';
import { proxyIn } from '../../../../server/cli/remote.ts';

const parent = mkdtempSync(join(tmpdir(), 'init-'));
const newFolder = () => mkdtempSync(join(parent, 'out-'));
const nobody = async () => undefined;
const fedoraHome = join(import.meta.dirname, '../../../support/fedora-home');
afterAll(() => rmSync(parent, { recursive: true }));

test.each([
  [{}, '--fedora-home'],
  [{ fedoraHome }, '--store'],
  [{ fedoraHome, store: 'localhost:8082' }, 'with http:// or https:// in front'],
  [{ fedoraHome: parent, store: 'http://store.invalid/' }, 'is no FEDORA_HOME'],
  [{ fedoraHome, store: 'http://store.invalid/', port: 'eighty' }, '--port'],
  [{ from: 'files', fedora3: 'http://old.invalid/fedora' }, 'does not go with --from files'],
])('without a terminal, %j is answered with "%s", and nothing is written', async (given, advice) => {
  const out = newFolder();
  await expect(init({ from: 'server', out, ...given }, nobody)).rejects.toThrow(advice);
  expect(readdirSync(out)).toEqual([]);
});

test.each(['config.json', 'fcrepo3-proxy.service'])(
  'an existing %s is kept, even as a link to nowhere',
  async (name) => {
    const [out, linked] = [newFolder(), newFolder()];
    writeFileSync(join(out, name), 'mine');
    symlinkSync('nowhere', join(linked, name));
    for (const folder of [out, linked]) {
      await expect(init({ from: 'server', out: folder }, nobody)).rejects.toThrow('overwrites nothing');
      expect(readdirSync(folder)).toEqual([name]);
    }
    expect(readFileSync(join(out, name), 'utf8')).toBe('mine');
  },
);

test('a path stays one word in the unit', () => {
  const unit = unitText({ name: 'tomcat7', uid: 1, gid: 1 }, '/etc/100% "$&"/config.json');
  expect(unit).toContain('\nUser=tomcat7\n');
  expect(unit).toContain(' serve --config "/etc/100%% \\"$$&\\"/config.json" --data /var/lib/fcrepo3-proxy\n');
});

test.each([
  [{ fedoraHome, port: 8081 }, 'http://fedoraAdmin:fedoraAdmin@127.0.0.1:8081/fedora'],
  [{ admin: 'keeper:a@%/b', host: '::', contextPath: '/old' }, 'http://keeper:a%40%25%2Fb@[::1]:8080/old'],
])('the config file %j names the proxy as %s', (settings, url) => {
  const file = join(newFolder(), 'config.json');
  writeFileSync(file, JSON.stringify({ store: 'http://store.invalid/', ...settings }));
  expect(proxyIn(file, {})).toBe(url);
  writeFileSync(file, JSON.stringify({ store: 'http://store.invalid/' }));
  expect(() => proxyIn(file, {})).toThrow("does not tell an administrator's password");
});
