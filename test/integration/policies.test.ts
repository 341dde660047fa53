import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import http from 'node:http';
import { join } from 'node:path';
import { describe, expect, inject, onTestFinished, test } from 'vitest';
import { ROUTES } from '../../server/api/routes.ts';
import { runCli } from '../support/cli.ts';
import { objectUrl, putBinary } from '../support/fedora4.ts';
import { binaryContent, datastream, foxml, history, version } from '../support/foxml.ts';
import { listen, send } from '../support/http.ts';
import { FEDORA_HOME, useProxy } from '../support/proxy.ts';
import {
  action,
  api,
  apply,
  attribute,
  FEDORA,
  islandoraPolicy,
  LOGIN,
  match,
  policy,
  rule,
  unless,
  value,
} from '../support/xacml.ts';

const [EDITOR, READER] = ['editor:editor', 'reader:reader'];
const newFolder = () => mkdtempSync(join(inject('scratch'), 'policies-'));

describe('under the stock policies', () => {
  const proxy = useProxy({ maxAge: 0, trustedProxies: '127.0.0.1' });
  const statusOf = async (user, method, path, options) =>
    (await proxy.send(method, `/objects/${path}`, { user, ...options })).status;
  const read = (user, pid, id = 'OBJ') => statusOf(user, 'GET', `${pid}/datastreams/${id}/content`);
  function ingest(pid, document, ...more) {
    const streams = [
      history('OBJ', 'text'),
      datastream('POLICY', 'M', version('POLICY.0', binaryContent(document))),
      ...more,
    ];
    return proxy.must('POST', `/objects/${pid}`, { type: 'text/xml', body: foxml(pid, ...streams) });
  }

  test('D30: ownership cannot be seized', async () => {
    const isOwner = apply(
      'string-at-least-one-member-of',
      LOGIN,
      attribute('Resource', `${FEDORA}:resource:object:owner`),
    );
    await ingest('holes:1', policy([rule('Permit', { condition: isOwner })]));
    await proxy.must('PUT', '/objects/holes:1?ownerId=editor');
    expect([
      await statusOf(READER, 'PUT', 'holes:1?ownerId=reader'),
      await statusOf(EDITOR, 'PUT', 'holes:1?label=Mine'),
    ]).toEqual([401, 200]);
  });

  test('D31: who may not view an object may not manage it, nor change relationships without leave to manage', async () => {
    await ingest('holes:2', islandoraPolicy({ viewing: { users: ['editor'] } }));
    await ingest('holes:3', islandoraPolicy({ managing: { users: ['editor'] } }));
    const relate = (user) => statusOf(user, 'POST', 'holes:3/relationships/new?predicate=a:b&object=a:c');
    expect([await statusOf(READER, 'GET', 'holes:2/export'), await statusOf(READER, 'PUT', 'holes:2?label=x')]).toEqual(
      [401, 401],
    );
    expect([await relate(READER), await relate(EDITOR)]).toEqual([401, 200]);
  });

  test('D32: an export leaves out the datastreams that the caller may not read', async () => {
    const streams = { matches: [match('Resource', 'resource:datastream:id', 'OBJ')] };
    await ingest(
      'holes:4',
      islandoraPolicy({ streams }),
      history('TN', 'small'),
      history('OLD', 'x').replace('ID="OLD"', '$& STATE="I"'),
    );
    for (const path of ['export?context=archive', 'objectXML']) {
      const ids = async (user) =>
        [...(await proxy.must('GET', `/objects/holes:4/${path}`, user)).text.matchAll(/datastream ID="(\w+)"/g)]
          .map((found) => found[1])
          .sort();
      expect([await ids({ user: READER }), await ids()]).toEqual([
        ['DC', 'TN'],
        ['DC', 'OBJ', 'OLD', 'POLICY', 'TN'],
      ]);
    }
  });

  test('D33: an embargo with a typed date lifts', async () => {
    const now = apply(
      'dateTime-one-and-only',
      attribute('Environment', 'urn:oasis:names:tc:xacml:1.0:environment:current-dateTime', 'dateTime'),
    );
    for (const year of [2001, 2999])
      await ingest(
        `holes:${year}`,
        policy([
          rule('Deny', {
            actions: [api('api-a')],
            condition: apply('dateTime-less-than', now, value(`${year}-01-01T00:00:00Z`, 'dateTime')),
          }),
        ]),
      );
    expect([await read(null, 'holes:2001'), await read(null, 'holes:2999')]).toEqual([200, 401]);
  });

  test('D34: a rule on a control group, or with a class after a dash, matches', async () => {
    const resources = [
      match('Resource', 'resource:datastream:controlGroup', 'X'),
      match('Resource', 'resource:datastream:id', 'A-[0-9]', 'regexp-string-match'),
    ];
    await ingest(
      'holes:5',
      policy([rule('Deny', { actions: [action('getDatastreamDissemination')], resources })]),
      history('A-1', 'x'),
    );
    expect(await Promise.all(['DC', 'A-1', 'OBJ'].map((id) => read(null, 'holes:5', id)))).toEqual([401, 401, 200]);
  });

  test('D36: a POLICY that cannot be read denies, is logged, and can be repaired', async () => {
    await ingest('broken:1', policy([]));
    await putBinary(`${objectUrl(proxy.root, 'broken:1')}/POLICY`, '<Policy', 'text/xml');
    expect(await read(READER, 'broken:1')).toBe(401);
    expect(proxy.logs.findLast(({ requestId }) => !requestId)).toMatchObject({
      pid: 'broken:1',
      msg: expect.stringMatching(/^POLICY cannot be read/),
    });
    await proxy.write('broken:1', 'POLICY', policy([]));
    expect(await read(READER, 'broken:1')).toBe(200);
  });

  test('an external POLICY is applied, and denies while it cannot be fetched', async () => {
    const origin = await listen(
      http.createServer(({ url }, response) =>
        url === '/policy'
          ? response.end(islandoraPolicy({ viewing: { users: ['editor'] } }))
          : response.writeHead(404).end(),
      ),
    );
    onTestFinished(origin.close);
    for (const name of ['policy', 'absent']) {
      await proxy.must('POST', `/objects/external:${name}`);
      await proxy.must(
        'POST',
        `/objects/external:${name}/datastreams/POLICY?controlGroup=E&dsLocation=${origin.url}/${name}`,
      );
    }
    expect([
      await read(EDITOR, 'external:policy', 'DC'),
      await read(READER, 'external:policy', 'DC'),
      await read(EDITOR, 'external:absent', 'DC'),
    ]).toEqual([200, 401, 401]);
  });

  test('management is for loopback only, by the address that a trusted proxy gives', async () => {
    const { status, text } = await proxy.send('POST', '/objects/new', {
      headers: { 'x-forwarded-for': '203.0.113.5' },
    });
    expect([status, text]).toEqual([401, expect.stringContaining('management-only-from-loopback')]);
  });

  test('check explains a decision', async () => {
    const explain = async (...more) =>
      (await runCli('check', '--fedora4', proxy.root, '--fedora-home', FEDORA_HOME, '--explain', 'holes:2', ...more))
        .stdout;
    expect(await explain('--user', 'reader')).toMatch(
      /by reader is denied: test > deny-access-functions in the object's POLICY/,
    );
    expect(await explain('--user', 'editor', '--action', 'export')).toMatch(/permitted: test > allow-everything-else/);
  });
});

describe("under a site's own policies", () => {
  const policies = newFolder();
  const write = (name, document) => writeFileSync(join(policies, name), document);
  write('deny.xml', policy([rule('Deny')]));
  const proxy = useProxy({ policies, metricsFrom: 'none' });
  const describes = async (user) => (await proxy.send('GET', '/describe', { user })).status;

  // These say nothing of the repository.
  const UNCHECKED = /^(alive|ready|getOpenApi|getSchema|getUser(ByForm)?|\w*[wW]sdl)$/;
  const checked = ROUTES.filter(({ operation }) => !UNCHECKED.test(operation));
  const QUERY = [
    'terms=a&pid=true&type=tuples&lang=sparql&query=ASK%7B%7D&verb=Identify&predicate=a:b&object=a:b',
    'action=status&PID=any:1&sDefPID=a:b&methodName=m',
  ].join('&');

  test.each(checked.filter(({ protocol }) => protocol !== 'soap'))(
    '$operation has a check',
    async ({ method, path }) => {
      const url = `/..${path}`
        .replace('/../fedora', '')
        .replace('{pid}', 'any:1')
        .replace('{dsID}', 'DC')
        .replace('{dateTime}', '2020-01-01')
        .replace(/\{\w+\}/g, 'a:b');
      const form =
        method === 'POST' && !url.startsWith('/objects')
          ? { type: 'application/x-www-form-urlencoded', body: QUERY }
          : {};
      expect([401, 403]).toContain((await proxy.send(method, `${url}?${form.body ? '' : QUERY}`, form)).status);
    },
  );

  // soap.test.ts puts each operation on an object to a policy.
  test.each(checked.filter(({ protocol }) => protocol === 'soap'))('$operation has a check', async ({ path }) => {
    const types = path.endsWith('MTOM')
      ? 'http://fedora-commons.org/2011/07/definitions/types/'
      : 'http://www.fedora.info/definitions/1/0/types/';
    const operation = path.includes('access') ? 'describeRepository' : 'getNextPID';
    const body = `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><t:${operation} xmlns:t="${types}"/></s:Body></s:Envelope>`;
    expect((await proxy.send('POST', path.replace('/fedora', ''), { type: 'text/xml', body })).text).toContain('Authz');
  });

  test('they are read again when they change, and one that cannot be read denies all but administrators', async () => {
    rmSync(join(policies, 'deny.xml'));
    mkdirSync(join(policies, 'more'));
    write(
      'more/permit.xml',
      Buffer.from(
        `\uFEFF${policy([rule('Deny', { condition: unless({ users: ['editor'] }) }), rule('Permit')])}`,
        'utf16le',
      ),
    );
    await expect.poll(() => describes(EDITOR), { timeout: 10_000 }).toBe(200);
    expect(await describes(READER)).toBe(403);
    write('broken.xml', '<Policy/>');
    await expect.poll(() => describes(EDITOR), { timeout: 10_000 }).toBe(403);
    expect(await describes('fedoraAdmin:fedoraAdmin')).toBe(200);
    expect(proxy.logs.some(({ file }) => file?.endsWith('broken.xml'))).toBe(true);
  });
});

describe('under a policy that permits everything', () => {
  const policies = newFolder();
  writeFileSync(join(policies, 'all.xml'), policy([rule('Permit')]));
  const proxy = useProxy({ policies, metricsFrom: 'none' });

  test.each([
    ['POST', '/fedora/admin/reindex'],
    ['GET', '/fedora/admin/reindex'],
    ['POST', '/fedora/admin/announce?all=true'],
    ['POST', '/fedora/admin/migrate?all=true'],
    ['GET', '/fedora/admin/status'],
    ['GET', '/metrics'],
  ])('%s %s is still for administrators', async (method, path) => {
    const { status, text } = await send(method, new URL(path, proxy.url), { user: EDITOR });
    expect([status, text]).toEqual([401, expect.stringContaining('is for administrators')]);
  });
});
