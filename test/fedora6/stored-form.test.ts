// What the proxy stores must be good Fedora 6 content, and readable from the disk alone.
import { afterAll, afterEach, expect, inject, test } from 'vitest';
import { eventually, openIntents, stateOf } from '../faults/state.ts';
import { runCli } from '../support/cli.ts';
import { withLogin } from '../support/cutover.ts';
import { objectUrl, optionsFor, putContainer, snapshotTexts, valuesAt } from '../support/fedora4.ts';
import { foxml, history, rels } from '../support/foxml.ts';
import { must, send, valuesOf } from '../support/http.ts';
import { TestProxy, useProxy } from '../support/proxy.ts';
import { startRelay } from '../support/relay.ts';
import { isCommit } from '../support/store.ts';
import { fileOf, folderOf, holds, inventoryOf } from './ocfl.ts';

let relay;
const proxy = useProxy({ sweepHours: 0 }, async (root) => {
  relay = await startRelay(root);
  return { fedora4: relay.url };
});
afterEach(() => {
  relay.fault = undefined;
});
afterAll(() => relay.close());

const ingest = (pid, ...datastreams) =>
  proxy.must('POST', `/objects/${pid}`, { type: 'text/xml', body: foxml(pid, ...datastreams) });
const putRels = (pid, properties) =>
  proxy.must('POST', `/objects/${encodeURIComponent(pid)}/datastreams/RELS-EXT`, {
    type: 'text/xml',
    body: rels(pid, properties),
  });
const folder = (pid) => folderOf(inject('ocflRoot'), objectUrl(proxy.root, pid));

test('an object is one archival group, and each write one OCFL version', async () => {
  await ingest('group:1', history('OBJ', 'first', 'second'));
  await proxy.must('PUT', '/objects/group:1?label=Harbour%20map&state=I');
  await proxy.write('group:1', 'OBJ', 'third', 'dsLabel=Scan');
  await putRels('group:1', '<rel:isMemberOf rdf:resource="info:fedora/group:maps"/>');
  await proxy.must('POST', '/objects/group:1/datastreams/LINK?controlGroup=R&dsLocation=http://example.org/a');

  const url = objectUrl(proxy.root, 'group:1');
  expect((await must('HEAD', url)).headers.link).toContain('ArchivalGroup');
  expect(inventoryOf(folder('group:1')).head).toBe('v5');
  expect([await valuesAt(url, 'dcterms:title'), await valuesAt(url, 'access:objState')]).toEqual([
    ['Harbour map'],
    ['Inactive'],
  ]);
  expect(await valuesAt(`${url}/OBJ`, 'dcterms:title')).toEqual(['Scan']);
  expect([(await must('GET', `${url}/OBJ`)).text, await snapshotTexts(`${url}/OBJ`)]).toEqual([
    'third',
    ['first', 'second'],
  ]);
  expect(await must('GET', `${url}/LINK`)).toMatchObject({
    text: 'http://example.org/a\r\n',
    headers: { 'content-type': 'text/uri-list' },
  });
});

test('every version can be read from the OCFL folder, with no Fedora and no proxy', () => {
  const { object } = JSON.parse(fileOf(folder('group:1'), '~manifest.json'));
  const { binary, versions } = object.datastreams.find(({ id }) => id === 'OBJ');
  expect(versions.map(({ snapshot }) => fileOf(folder('group:1'), snapshot ?? binary))).toEqual([
    'first',
    'second',
    'third',
  ]);
  expect(fileOf(folder('group:1'), 'fcr-container.nt')).toContain('#isMemberOf> <info:fedora/group:maps>');
});

test('text and names that Fedora 6 dislikes come back unchanged, and are no native change', async () => {
  const [pid, path] = ['odd.ns:a%2Fb~', encodeURIComponent('odd.ns:a%2Fb~')];
  await proxy.must('POST', `/objects/${path}?label=${encodeURIComponent('Ünï 😀 "q" \\u0041 <b>& } ; DROP')}`);
  const uris = ['a:b%2Fc', 'a:1/DS#part', 'a:1/', 'a:1?x', 'a:1/Größe', 'a:1/fcr:metadata', 'fcr:tx', 'plain'].map(
    (rest) => `info:fedora/${rest}`,
  );
  const properties = [
    ...[...uris, 'info:fedorax', `${proxy.root}/absent`].map((uri) => `<ex:see rdf:resource="${uri}"/>`),
    '<ex:note xml:lang="en-GB">😀 """ \\ &#10; info:fedora/a:1</ex:note>',
    '<ex:count rdf:datatype="http://www.w3.org/2001/XMLSchema#int">007</ex:count>',
    '<rdf:type rdf:resource="info:fedora/demo:1"/>',
    '<rdf:type rdf:resource="http://mementoweb.org/ns#Memento"/>',
    '<m:original xmlns:m="http://mementoweb.org/ns#">x</m:original>',
    '<f:created xmlns:f="http://fedora.info/definitions/v4/repository#">never</f:created>',
  ];
  await putRels(pid, properties.join(''));
  await proxy.write(path, encodeURIComponent('Größe.1'), 'x', 'mimeType=text/turtle');
  await proxy.write(path, 'TRIPLES', 'no triples', 'mimeType=application/n-triples');
  const before = await proxy.everythingOf(path);
  await proxy.rebuild();
  expect(await proxy.everythingOf(path)).toEqual(before);
  await putRels(pid, '');
  expect(await valuesAt(objectUrl(proxy.root, pid), 'http://example.org/terms#see')).toEqual([]);
});

test('minting leaves one OCFL version behind, however often it is done', async () => {
  for (let n = 0; n < 4; n++) await proxy.must('POST', '/objects/nextPID?namespace=often');
  const counters = await valuesAt(`${proxy.root}/fedora3/counters/ns_often`, 'ldp:contains');
  expect(counters.map((url) => inventoryOf(folderOf(inject('ocflRoot'), url)).head)).toEqual(['v1']);
  await proxy.rebuild();
  expect(valuesOf((await proxy.must('POST', '/objects/nextPID?namespace=often&format=xml')).text, 'pid')).toEqual([
    'often:5',
  ]);
});

test('purging an object removes its bytes', async () => {
  await ingest('gone:1', history('OBJ', 'takedown one', 'takedown two'));
  expect(holds(folder('gone:1'), 'takedown')).toBe(true);
  await proxy.must('DELETE', '/objects/gone:1');
  expect([holds(folder('gone:1'), 'takedown'), (await send('GET', objectUrl(proxy.root, 'gone:1'))).status]).toEqual([
    false,
    404,
  ]);
});

test("an object that holds another application's container is not purged", async () => {
  await ingest('holder:1');
  await putContainer(`${objectUrl(proxy.root, 'holder:1')}/theirs`);
  expect((await proxy.send('DELETE', '/objects/holder:1')).text).toContain('Delete that first');
  expect(await proxy.statusOf('holder:1')).toBe(200);
});

async function withPurgedSecret(pid) {
  await ingest(pid, history('OBJ', 'one', 'two'), history('SECRET', 'takedown'));
  await proxy.must('DELETE', `/objects/${pid}/datastreams/SECRET`);
  return stateOf(proxy, pid);
}

test("erase-history removes a purged datastream from OCFL's history, and clients see no change", async () => {
  const before = await withPurgedSecret('erased:1');
  expect(holds(folder('erased:1'), 'takedown')).toBe(true);
  expect((await proxy.send('POST', '/admin/erase-history?pid=erased:1', { user: 'editor:editor' })).status).toBe(401);
  expect(await runCli('erase-history', '--proxy', withLogin(proxy.url), 'erased:1')).toMatchObject({ code: 0 });
  expect([holds(folder('erased:1'), 'takedown'), inventoryOf(folder('erased:1')).head]).toEqual([false, 'v1']);
  await proxy.rebuild();
  expect(await stateOf(proxy, 'erased:1')).toBe(before);
});

test.each([1, 2, 3, 4])('an erasure whose store goes down at commit %i loses nothing', async (failing) => {
  const pid = `cut:${failing}`;
  const before = await withPurgedSecret(pid);
  let commits = 0;
  relay.fault = (request) => {
    commits += Number(isCommit(request));
    return commits >= failing ? 503 : undefined;
  };
  expect((await proxy.send('POST', `/admin/erase-history?pid=${pid}`)).status).toBe(502);
  relay.fault = undefined;
  await eventually(() => expect(openIntents(proxy)).toEqual([]));
  expect(await stateOf(proxy, pid)).toBe(before);
  expect((await send('GET', `${objectUrl(proxy.root, pid)}~copy`)).status).toBe(404);
});

test.each([
  [optionsFor('islandora'), '"layouts" describes content in Fedora 4'],
  [{ snapshot: 'written' }, '--snapshot written is for Fedora 4'],
  [{ ocflRoot: import.meta.dirname }, "--ocfl-root must be Fedora 6's storage root"],
])('a setting that Fedora 6 cannot honour is refused by name: %#', async (options, reason) => {
  await expect(new TestProxy(proxy.root, options).start()).rejects.toThrow(reason);
});
