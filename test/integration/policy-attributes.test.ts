// A Deny on any attribute that Fedora 3 supplies fires at the proxy too.
import { lookupService } from 'node:dns/promises';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, inject, test } from 'vitest';
import { useProxy } from '../support/proxy.ts';
import { action, api, apply, attribute, FEDORA, LOGIN, policy, rule, value } from '../support/xacml.ts';

const proxy = useProxy();
const READER = { user: 'reader:reader' };
const OBJECT = '/objects/attributes:1';
const CONTENT = `${OBJECT}/datastreams/TEXT/content`;
const HTTP = `${FEDORA}:environment:httpRequest`;
const { hostname } = await lookupService('127.0.0.1', 0);

const putPolicy = (rules) =>
  proxy.send('POST', `${OBJECT}/datastreams/POLICY?controlGroup=M`, { body: policy(rules), type: 'text/xml' });
const isIn = (text, designator, type = 'string') => apply(`${type}-is-in`, value(text, type), designator);

async function denyReaderIf(condition) {
  const { status } = await putPolicy([
    rule('Deny', { condition: apply('and', isIn('reader', LOGIN), condition) }),
    rule('Permit'),
  ]);
  expect(status).toBeLessThan(300);
}

beforeAll(async () => {
  await proxy.must('POST', OBJECT);
  await proxy.write('attributes:1', 'TEXT', 'old text');
  await proxy.write('attributes:1', 'TEXT', 'new text');
});

test.each([
  ['serverIpAddress', () => '127.0.0.1'],
  ['serverPort', () => proxy.port],
  ['serverFqdn', () => hostname.toLowerCase()],
  ['clientFqdn', () => hostname.toLowerCase()],
  ['protocol', () => 'HTTP/1.1'],
  ['contentType', () => 'text/plain'],
  ['contentLength', () => '0'],
  ['sessionStatus', () => 'invalid'],
  ['sessionEncoding', () => 'cookie'],
])('a Deny on %s fires for its value alone', async (name, own) => {
  const headers = { 'content-type': 'text/plain', 'content-length': '0', cookie: 'JSESSIONID=1' };
  for (const [text, status] of [
    [own(), 401],
    ['other', 200],
  ]) {
    await denyReaderIf(isIn(text, attribute('Environment', `${HTTP}:${name}`)));
    expect((await proxy.send('GET', CONTENT, { ...READER, headers })).status).toBe(status);
  }
});

test('a Deny on the context name or the resource id fires', async () => {
  for (const condition of [
    isIn('fedora', attribute('Environment', 'FEDORA_CONTEXT_NAME')),
    isIn(
      'attributes:1',
      attribute('Resource', 'urn:oasis:names:tc:xacml:1.0:resource:resource-id', 'anyURI'),
      'anyURI',
    ),
  ]) {
    await denyReaderIf(condition);
    expect((await proxy.send('GET', CONTENT, READER)).status).toBe(401);
  }
});

test.each([
  [
    'asOfDateTime',
    [
      '',
      '/datastreams',
      '/datastreams/TEXT/content',
      '/methods',
      '/validate',
      '/methods/fedora-system:3/viewItemIndex',
    ],
  ],
  ['datastream:asOfDateTime', ['/datastreams/TEXT']],
])('a Deny on %s fires for each call that has a date', async (id, paths) => {
  await denyReaderIf(isIn('2090-01-01T00:00:00Z', attribute('Resource', `${FEDORA}:resource:${id}`)));
  const statuses = (query) =>
    Promise.all(paths.map(async (path) => (await proxy.send('GET', OBJECT + path + query, READER)).status));
  expect(await statuses('?asOfDateTime=2090-01-01T00:00:00.123Z')).toEqual(paths.map(() => 401));
  expect(await statuses('')).toEqual(paths.map(() => 200));
});

test('D42: a POLICY that names infoType is refused', async () => {
  const condition = isIn('DATA', attribute('Resource', `${FEDORA}:resource:datastream:infoType`));
  expect(await putPolicy([rule('Deny', { condition })])).toMatchObject({
    status: 500,
    text: expect.stringContaining('infoType cannot be supplied'),
  });
});

const exported = async (user) =>
  [
    ...(await proxy.must('GET', `${OBJECT}/export?context=archive`, user)).text.matchAll(
      /datastreamVersion ID="(TEXT|DC)([\d.]+)"/g,
    ),
  ]
    .map((found) => found[1] + found[2])
    .sort();

test('D32: an export leaves out the old versions that the caller may not read', async () => {
  await new Promise((resolve) => setTimeout(resolve, 1100));
  const asOf = apply('dateTime-one-and-only', attribute('Resource', `${FEDORA}:resource:asOfDateTime`, 'dateTime'));
  const condition = apply('dateTime-less-than', asOf, value(new Date().toISOString().replace(/\.\d+/, ''), 'dateTime'));
  await putPolicy([rule('Deny', { actions: [action('getDatastreamDissemination')], condition }), rule('Permit')]);
  expect([await exported(READER), await exported()]).toEqual([
    ['DC1.0', 'TEXT.1'],
    ['DC1.0', 'TEXT.0', 'TEXT.1'],
  ]);
});

test('D32: an export leaves out what no policy permits the caller to read', async () => {
  await putPolicy([rule('Permit', { actions: [api('api-m')] })]);
  await proxy.restart({ policies: mkdtempSync(join(inject('scratch'), 'no-policies-')) });
  expect((await proxy.send('GET', CONTENT, READER)).status).toBe(401);
  expect(await exported(READER)).toEqual([]);
});
