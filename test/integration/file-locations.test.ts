// Content with a file: location is read only from the folders that a site lists.
import { randomUUID } from 'node:crypto';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { loadSettings } from '../../server/settings/settings.ts';
import { useProxy } from '../support/proxy.ts';

const top = join(inject('scratch'), randomUUID());
const listed = join(top, 'scans');
const proxy = useProxy({ fileFolders: listed }, () => {
  for (const folder of [listed, `${listed}-private`, join(top, 'policies')]) mkdirSync(folder, { recursive: true });
  writeFileSync(join(listed, 'a page.txt'), 'listed');
  writeFileSync(`${listed}-private/secret.txt`, 'secret');
  symlinkSync(`${listed}-private/secret.txt`, join(listed, 'link'));
  symlinkSync(`${listed}-private`, join(listed, 'folder'));
  symlinkSync('a page.txt', join(listed, 'near'));
});

let serial = 0;
async function read(location, group = 'E') {
  const pid = `file:${++serial}`;
  await proxy.must('POST', `/objects/${pid}`);
  const query = new URLSearchParams({ controlGroup: group, mimeType: 'text/plain', dsLocation: location });
  const added = await proxy.send('POST', `/objects/${pid}/datastreams/OBJ?${query}`);
  return added.status === 201 ? proxy.send('GET', `/objects/${pid}/datastreams/OBJ/content`, { user: null }) : added;
}

test.each(['E', 'M'])('%s content comes from a listed folder', async (group) => {
  for (const location of [`file://${listed}/a%20page.txt`, `file:${listed}/near`])
    expect(await read(location, group)).toMatchObject({ status: 200, text: 'listed' });
});

test.each(['../scans-private/secret.txt', '%2e%2e/scans-private/secret.txt', 'link', 'folder/secret.txt', '../none'])(
  '%s is no way out',
  async (path) => {
    for (const group of ['E', 'M'])
      expect(await read(`file://${listed}/${path}`, group)).toMatchObject({
        status: 500,
        text: expect.stringContaining('only from the folders in --file-folders'),
      });
  },
);

test('a folder that does not exist is refused at the start', () => {
  expect(() => loadSettings({ fedora4: proxy.root, fileFolders: `${listed}, /no/such` })).toThrow('/no/such must be');
});

test("a site's own Deny on retrieveFile still holds", async () => {
  const X = 'urn:oasis:names:tc:xacml:1.0';
  const type = 'DataType="http://www.w3.org/2001/XMLSchema#string"';
  const policy = `<Policy xmlns="${X}:policy" PolicyId="p" RuleCombiningAlgId="${X}:rule-combining-algorithm:first-applicable"><Target><Subjects><AnySubject/></Subjects><Resources><AnyResource/></Resources><Actions><AnyAction/></Actions></Target><Rule RuleId="no" Effect="Deny"><Condition FunctionId="${X}:function:string-is-in"><AttributeValue ${type}>file:${listed}/a%20page.txt</AttributeValue><ResourceAttributeDesignator AttributeId="urn:fedora:names:fedora:2.1:resource:datastream:fileUri" ${type}/></Condition></Rule><Rule RuleId="yes" Effect="Permit"/></Policy>`;
  writeFileSync(join(top, 'policies/files.xml'), policy);
  await proxy.restart({ policies: join(top, 'policies') });
  expect((await read(`file:${listed}/near`)).status).toBe(401);
});

test('by default no file is read', async () => {
  await proxy.restart({ policies: undefined, fileFolders: undefined });
  expect((await read(`file://${listed}/near`)).status).toBe(500);
});
