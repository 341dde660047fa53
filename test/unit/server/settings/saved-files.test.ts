// A site's files mean the same however they were saved, or the error names the file, the cause and the line.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { allAccounts } from '../../../../server/access/access-control.ts';
import { loadPolicies } from '../../../../server/access/policies/policy-files.ts';
import { readJsonFile, readPidFile } from '../../../../server/content/files.ts';
import { loadSettings } from '../../../../server/settings/settings.ts';
import { decodeXml } from '../../../../translators/xml/decode.ts';
import { parseXml } from '../../../../translators/xml/tree.ts';
import { declared, SAVED, SAVED_XML } from '../../../support/saved.ts';
import { policy, rule } from '../../../support/xacml.ts';

const home = mkdtempSync(join(tmpdir(), 'saved-'));
afterAll(() => rmSync(home, { recursive: true }));
const settings = () => loadSettings({ fedora4: 'http://localhost:8080/rest', fedoraHome: join(home, 'now') });

/** Leaves the file alone in a FEDORA_HOME that has little else. */
function put(name, bytes) {
  const folder = join(home, 'now/server/config');
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(join(folder, 'policies'), { recursive: true });
  writeFileSync(join(folder, 'fedora.fcfg'), '<server/>');
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

function policyId(file) {
  const [{ policy: found, problem }] = loadPolicies({ folder: join(file, '..'), stock: false });
  if (problem) throw new Error(`${file}: ${problem}`);
  return found.rules[0].id;
}

const FILES = {
  'fedora.fcfg': [
    declared('<server><param name="repositoryName" value="Zoë"/></server>'),
    () => settings().repository.name,
  ],
  'fedora-users.xml': [
    declared('<users><user name="ada" password="Zoë"/></users>'),
    () => allAccounts(settings().access)[0].secret.password,
  ],
  'filter-drupal.xml': [
    declared('<filter><connection dbname="d" password="Zoë"><sql>\n?\n?;\n</sql></connection></filter>'),
    () => settings().access.drupalSites[0].password,
  ],
  'policies/a.xml': [declared(policy([rule('Deny', { id: 'Zoë' })])), policyId],
  'config.json': ['{\n"name": "Zoë"\n}\n', (file) => readJsonFile(file).name],
  'pids.txt': ['a:1\n# Zoë\na:2\n', (file) => readPidFile(file).join(), 'a:1,a:2'],
};

describe.each(Object.entries(FILES))('%s', (name, [text, read, meaning = 'Zoë']) => {
  test.each(text.startsWith('<') ? SAVED_XML : SAVED)('%s', (_how, save) => {
    expect(read(put(name, save(text)))).toBe(meaning);
  });

  test('in an undeclared legacy encoding is refused', () => {
    const file = put(name, Buffer.from(text, 'latin1'));
    expect(() => read(file)).toThrow(`${file}: the document is not valid UTF-8 (line 2)`);
  });
});

test.each([
  ['{\n// why\n"a": 1}', 'it is not valid JSON at line 2'],
  ['{\n"a": 1,\n"b": NaN}', 'it is not valid JSON at line 3'],
  ['', 'it ends too soon'],
  ['{"name": "a\\u0000"}', 'name holds the character U+0000'],
])('the config file %j is refused', (text, cause) => {
  expect(() => readJsonFile(put('config.json', text))).toThrow(cause);
});

test('an empty list of PIDs is refused', () => {
  expect(() => readPidFile(put('pids.txt', '"s"\r\n'))).toThrow('it holds no PID');
});

test('an error names the line that an editor shows, and UTF-32 by its name', () => {
  const read = (bytes) => () => parseXml(decodeXml(bytes));
  expect(read(Buffer.from(`\n\n${declared('<rel:a/>')}`))).toThrow('"rel" (line 4)');
  expect(read(Buffer.from('fffe00003c000000', 'hex'))).toThrow('UTF-32');
});
