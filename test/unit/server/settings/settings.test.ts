import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { loadSettings } from '../../../../server/settings/settings.ts';

const folder = mkdtempSync(join(tmpdir(), 'settings-'));
afterAll(() => rmSync(folder, { recursive: true }));

function write(name, content) {
  const file = join(folder, name);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, content);
  return file;
}

const fedora4 = 'http://localhost:8080/rest';
const fedoraHome = join(folder, 'home');
write(
  'home/server/config/fedora.fcfg',
  `<server xmlns="http://www.fedora.info/definitions/1/0/config/">
    <param name="repositoryName" value="Biblioth&#232;que"/><param name="fedoraServerPort" value="1"/>
    <module role="org.fcrepo.server.storage.DOManager"><param name="pidNamespace" value="007"/></module>
    <module role="org.fcrepo.server.management.Management">
      <param name="autoChecksum" value="true"/><param name="checksumAlgorithm" value="MD5"/>
    </module>
  </server>`,
);
write('home/server/config/fedora-users.xml', '<users><user name="ada" password="007"/></users>');

test('FEDORA_HOME gives name, namespace, checksum and users, but no address', () => {
  expect(loadSettings({ fedora4, fedoraHome })).toMatchObject({
    port: 8080,
    repository: { name: 'Bibliothèque', pidNamespace: '007', defaultChecksumType: 'MD5' },
    readOnly: false,
  });
});

test('a flag wins over a variable, that over the config file, and that over FEDORA_HOME', () => {
  const config = write('order.json', JSON.stringify({ fedora4, fedoraHome: 'home', pidNamespace: 'file' }));
  const environment = { FCREPO3_PROXY_PID_NAMESPACE: 'variable' };
  const repository = (...sources) => loadSettings(...sources).repository;
  expect(repository({ config, pidNamespace: 'flag' }, environment).pidNamespace).toBe('flag');
  expect(repository({ config }, environment).pidNamespace).toBe('variable');
  expect(repository({ config })).toMatchObject({ pidNamespace: 'file', name: 'Bibliothèque' });
});

test('a config file may be saved as UTF-16', () => {
  const config = write('wide.json', Buffer.from('\uFEFF{\r\n"repositoryName": "Ü"}', 'utf16le'));
  expect(loadSettings({ fedora4, config }).repository.name).toBe('Ü');
});

test('shadow mode keeps new objects in Fedora 3, and needs one', () => {
  const fedora3 = 'http://old/fedora';
  expect(loadSettings({ fedora4, fedora3 })).toMatchObject({
    fedora3: { url: fedora3 },
    cutover: { newObjects: 'fedora4' },
  });
  expect(loadSettings({ fedora4, fedora3, shadow: true }).cutover).toMatchObject({ newObjects: 'fedora3' });
  expect(() => loadSettings({ fedora4, shadow: true })).toThrow("--shadow needs the old server's URL in --fedora3");
});

test.each([
  [() => ({}), /--store: is required/],
  [() => ({ fedora4, port: 'eighty' }), /^--port/],
  [() => ({ fedora4, fedoraHome: folder }), /no FEDORA_HOME/],
  [() => ({ fedora4, config: write('key.json', '{"prot": 1}') }), /prot in .*key.json: is not known/],
  [() => ({ fedora4, config: write('comma.json', '{\n"port": 1,\n}') }), /comma.json.*line 3/],
  [() => ({ fedora4, users: join(folder, 'absent.xml') }), /absent.xml: there is no such file/],
])('a mistake is told with its place: %#', (flags, message) => {
  expect(() => loadSettings(flags())).toThrow(message);
});

test.each([
  [{ layout: 'dspace' }, /layouts\[1\].layout in .*: must be one of .*islandora/],
  [{ layout: 'islandora', object: { lable: 'dc:title' } }, /layouts\[1\].object.lable in .*: is not known/],
  [
    { layout: 'islandora', object: { label: ['dc:title', 'my:name'] } },
    /layouts\[1\].object.label\[1\] in .*prefix "my"/,
  ],
  [{ layout: 'islandora', models: { 'my:Map': 'a:b' } }, /layouts\[1\].models.my:Map in .*prefix "my"/],
  [{ layout: 'islandora', models: { 'pcdm:Object': 'no PID' } }, /models.pcdm:Object in .*must be a PID/],
  [{ layout: 'islandora', predicates: { 'rel:isPartOf': 'http://example.org/1' } }, /not a URI that ends in a name/],
  [{ layout: 'islandora', container: 'http://localhost/rest' }, /layouts\[1\].container in /],
  [{ layout: 'unsw' }, /layouts\[1\].prefixes.ms21 in .*is required/],
  [{ layout: 'pcdm' }, /layouts\[1\].pid.fromPath in .*is required/],
  [{ layout: 'sufia6' }, /layouts\[1\] in .*given twice/],
])('a mistake in a layout is told with its place: %j', (entry, message) => {
  const config = write('layouts.json', JSON.stringify({ layouts: [{ layout: 'sufia6' }, entry] }));
  expect(() => loadSettings({ fedora4, config })).toThrow(message);
});

test('--fedora4 and its kin are other names for --store and its kin', () => {
  const url = 'http://localhost:8080/rest';
  const expected = { url, timeoutSeconds: 7 };
  expect(loadSettings({ fedora4: url, fedora4Timeout: '7' }).store).toMatchObject(expected);
  expect(loadSettings({ storeTimeout: '7' }, { FCREPO3_PROXY_FEDORA4: url }).store).toMatchObject(expected);
  expect(loadSettings({ fedora4: url }, { FCREPO3_PROXY_STORE: `${url}/other` }).store.url).toBe(url);
  expect(() => loadSettings({ fedora4: 'nowhere' })).toThrow('--fedora4: must be');
  expect(() => loadSettings({ store: url, fedora4: `${url}/other` })).toThrow('their values differ');
});
