import { afterAll, beforeAll, expect, test } from 'vitest';
import { ROUTES } from '../../server/api/routes.ts';
import { Connection } from '../../server/stores/ldp/connection.ts';
import { ENDPOINTS } from '../../translators/fedora3/soap/contract.ts';
import { objectUrl, replaceValue } from '../support/fedora4.ts';
import { foxml } from '../support/foxml.ts';
import { useProxy } from '../support/proxy.ts';
import { startRelay } from '../support/relay.ts';
import { soap } from '../support/soap.ts';

const REFUSAL = 'The repository is read-only for now';
let relay;
const proxy = useProxy({}, async (root) => {
  relay = await startRelay(root);
  return { fedora4: relay.url };
});
afterAll(() => relay.close());

beforeAll(async () => {
  await proxy.must('POST', '/objects/kept:1?label=Before');
  await proxy.write('kept:1', 'TEXT', 'kept');
  // This leaves an intent for recovery, and the next a change for the manifest.
  relay.fault = ({ method }) => (method === 'GET' ? undefined : 503);
  expect((await proxy.send('POST', '/objects/kept:2')).status).toBe(502);
  await proxy.stop();
  await replaceValue(objectUrl(proxy.root, 'kept:1'), 'dcterms:title', '"Native"');
  [relay.fault, relay.requests.length, proxy.options.readOnly] = [undefined, 0, true];
  await proxy.start();
});

const NO_WRITES = /^(search|risearch|sparql|oai|announce|reindex)|Soap$/;
/** A form that is posted to a LITE URL does what its GET does. */
const isRead = ({ method, operation }) =>
  (method === 'GET' || operation.endsWith('ByForm')) && !operation.startsWith('liteNextPID');
const writes = ROUTES.filter(
  ({ method, path, operation }) =>
    !isRead({ method, operation }) && !NO_WRITES.test(operation) && !path.includes('/admin/'),
);

test.each(writes)('$operation is refused', async ({ method, path }) => {
  const url = path.replace('/fedora', '').replace('{pid}', 'kept:1').replace('{dsID}', 'TEXT');
  const { status, text } = await proxy.send(method, `${url}?predicate=a:b&object=a:b&label=x`);
  expect({ status, text }).toEqual({ status: 503, text: expect.stringContaining(REFUSAL) });
});

const GIVEN = {
  controlGroup: 'M',
  pid: 'kept:1',
  dsID: 'TEXT',
  objectXML: btoa(foxml('kept:3')),
  numPIDs: 1,
  versionable: true,
};
const management = ENDPOINTS[1];
const soapWrites = [...management.operations].filter(([name]) =>
  /^(ingest|add|modify|set|purge|getNextPID)/.test(name),
);

test.each(soapWrites)('%s is refused over SOAP', async (operation, { input }) => {
  const given = input.filter(
    ({ name, occurs }) => !occurs && (name in GIVEN || /relationship|object|state/i.test(name)),
  );
  const args = Object.fromEntries(given.map(({ name }) => [name, GIVEN[name] ?? (/state/i.test(name) ? 'A' : 'a:b')]));
  expect((await soap(proxy, management, operation, args)).text).toContain(REFUSAL);
});

test('reads go on, and Fedora 4 has been sent nothing but reads', async () => {
  await proxy.must('POST', '/admin/reindex');
  await expect.poll(() => proxy.text('/admin/reindex'), { timeout: 30_000 }).toContain('"running":false');
  expect([await proxy.labelOf('kept:1'), await proxy.content('kept:1', 'TEXT')]).toEqual(['Native', 'kept']);
  expect((await proxy.must('POST', '/search?terms=*&pid=true')).text).toContain('kept:1');
  expect(relay.requests.filter((line) => !/^(GET|HEAD|OPTIONS) /.test(line))).toEqual([]);
});

test('the connection itself lets no write through', async () => {
  const connection = new Connection({ url: relay.url, timeoutSeconds: 30, readOnly: true });
  const path = `${connection.url.pathname}/new`;
  await expect(connection.send({ method: 'PUT', path, expect: [201] })).rejects.toThrow(REFUSAL);
  await connection.close();
});
