// What the proxy stores must be good Fedora 4 content, and all that the proxy needs.
import { expect, test } from 'vitest';
import { objectUrl, patch, snapshotTexts, valuesAt } from '../support/fedora4.ts';
import { foxml, history, rels } from '../support/foxml.ts';
import { must, send, valuesOf } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';

const proxy = useProxy();
const ingest = (pid, ...datastreams) =>
  proxy.must('POST', `/objects/${pid}`, { type: 'text/xml', body: foxml(pid, ...datastreams) });
const putRels = (pid, properties) =>
  proxy.must('POST', `/objects/${pid}/datastreams/RELS-EXT`, { type: 'text/xml', body: rels(pid, properties) });

test('a native client finds title, state, relationships, bytes and versions', async () => {
  await proxy.must('POST', '/objects/native:1?label=Harbour%20map&ownerId=editor');
  await proxy.must('PUT', '/objects/native:1?state=I');
  await putRels(
    'native:1',
    '<rel:isMemberOf rdf:resource="info:fedora/native:maps"/><model:hasModel rdf:resource="info:fedora/islandora:bookCModel"/>',
  );
  for (const text of ['first', 'second', 'third']) await proxy.write('native:1', 'OBJ', text, 'dsLabel=Scan');

  const url = objectUrl(proxy.root, 'native:1');
  expect(await valuesAt(url, 'dcterms:identifier')).toEqual(['native:1']);
  expect(await valuesAt(url, 'dcterms:title')).toEqual(['Harbour map']);
  expect(await valuesAt(url, 'access:objState')).toEqual(['Inactive']);
  expect(await valuesAt(url, 'premis:hasAgentName')).toEqual(['editor']);
  expect(await valuesAt(url, 'rel:isMemberOf')).toEqual(['info:fedora/native:maps']);
  expect(await valuesAt(url, 'rdf:type')).toContain('http://islandora.ca/ontology/relsext#book');
  expect(await valuesAt(`${url}/OBJ`, 'dcterms:title')).toEqual(['Scan']);
  expect(await must('GET', `${url}/OBJ`)).toMatchObject({ text: 'third', headers: { 'content-type': 'text/plain' } });
  expect(await snapshotTexts(`${url}/OBJ`)).toEqual(['first', 'second']);
});

test('without its data folder it gives the same answers, and mints no PID twice', async () => {
  await ingest('again:1', history('OBJ', 'one', 'two', 'three'));
  await proxy.write('again:1', 'OBJ', 'four', 'checksumType=MD5&altIDs=a&formatURI=info:f&logMessage=why');
  await proxy.must('DELETE', '/objects/again:1/datastreams/OBJ?startDT=2012-01-01&endDT=2012-01-01');
  await proxy.must('POST', '/objects/again:1/datastreams/LINK?controlGroup=R&dsLocation=http://example.org/a');
  await putRels('again:1', '<ex:page>1</ex:page>');
  await ingest('again:40');
  await proxy.must('DELETE', '/objects/again:40');
  const mint = async (namespace) =>
    valuesOf((await proxy.must('POST', `/objects/nextPID?format=xml&namespace=${namespace}`)).text, 'pid');
  expect(await mint('unused')).toEqual(['unused:1']);

  const before = await proxy.everythingOf('again:1');
  await proxy.rebuild();
  expect(await proxy.everythingOf('again:1')).toEqual(before);
  expect(await mint('again')).toEqual(['again:41']);
  expect(await mint('unused')).toEqual(['unused:2']);
});

test.each([
  ['first', '2011', 'three'],
  ['middle', '2012', 'three'],
  ['current', '2013', 'two'],
])('the bytes of a purged %s version leave Fedora 4', async (name, year, current) => {
  const pid = `purged:${name}`;
  await ingest(pid, history('OBJ', 'one', 'two', 'three'));
  await proxy.must('DELETE', `/objects/${pid}/datastreams/OBJ?startDT=${year}-01-01&endDT=${year}-01-01`);
  const url = `${objectUrl(proxy.root, pid)}/OBJ`;
  const left = new Set([...(await snapshotTexts(url)), (await must('GET', url)).text]);
  expect(left).toEqual(new Set(['one', 'two', 'three'].toSpliced(year - 2011, 1)));
  await proxy.rebuild();
  expect(await proxy.text(`/objects/${pid}/datastreams/OBJ/content`)).toBe(current);
});

test('a purged object leaves nothing, and its PID can be used again', async () => {
  await ingest('gone:1', history('OBJ', 'one', 'two'));
  await proxy.must('DELETE', '/objects/gone:1');
  expect((await send('GET', objectUrl(proxy.root, 'gone:1'))).status).toBe(404);
  await ingest('gone:1', history('OBJ', 'three', 'four'));
  expect(await proxy.text('/objects/gone:1/datastreams/OBJ/content?asOfDateTime=2011-06-01')).toBe('three');
});

test('text and names that Fedora 4 dislikes come back unchanged', async () => {
  const pid = 'odd.ns:a%2Fb~';
  const path = `/objects/${encodeURIComponent(pid)}`;
  const label = 'Ünï 😀 "q" \\u0041 <b>& } ; DROP';
  await proxy.must('POST', `${path}?label=${encodeURIComponent(label)}`);
  const properties = [
    '<ex:note xml:lang="en-GB">😀 """ \\ &#10; x</ex:note>',
    '<ex:count rdf:datatype="http://www.w3.org/2001/XMLSchema#int">007</ex:count>',
    '<ex:when rdf:datatype="http://www.w3.org/2001/XMLSchema#dateTime">2010-01-01T00:00:00.100Z</ex:when>',
    '<ex:see rdf:resource="http://example.org/a/../b"/>',
    `<ex:inside rdf:resource="${proxy.root}/absent"/>`,
    '<ex:thing_ref>x</ex:thing_ref>',
    '<rdf:type rdf:resource="info:fedora/demo:1"/>',
    '<f:created xmlns:f="http://fedora.info/definitions/v4/repository#">never</f:created>',
    '<t:title xmlns:t="http://purl.org/dc/terms/">Not the label</t:title>',
  ];
  await proxy.must('POST', `${path}/datastreams/RELS-EXT`, {
    type: 'text/xml',
    body: rels(pid, properties.join('')),
  });
  await proxy.write(encodeURIComponent(pid), encodeURIComponent('Größe.1'), 'x', 'mimeType=text/turtle');
  const before = await proxy.everythingOf(encodeURIComponent(pid));
  await proxy.rebuild();
  expect(await proxy.everythingOf(encodeURIComponent(pid))).toEqual(before);
  expect(await valuesAt(objectUrl(proxy.root, pid), 'dcterms:title')).toEqual([label]);
});

test("a binary's file name outlives new bytes", async () => {
  await ingest('named:1', history('OBJ', 'one'));
  const url = `${objectUrl(proxy.root, 'named:1')}/OBJ`;
  await patch(url, 'DELETE WHERE { <> ebucore:filename ?name } ; INSERT DATA { <> ebucore:filename "scan.txt" }');
  await proxy.write('named:1', 'OBJ', 'two');
  expect(await valuesAt(url, 'ebucore:filename')).toEqual(['scan.txt']);
});

test('a system object is stored once it is changed', async () => {
  const path = '/objects/fedora-system:ContentModel-3.0';
  await proxy.must('PUT', `${path}?label=Ours`);
  await proxy.rebuild();
  expect(valuesOf(await proxy.text(`${path}?format=xml`), 'objLabel')).toEqual(['Ours']);
  expect(await proxy.text(`${path}/datastreams/RELS-EXT/content`)).toContain('hasModel');
});
