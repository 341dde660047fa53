// A small edit of a large object reads only what it changes, and must end as if it had read everything.
import { afterAll, expect, test } from 'vitest';
import { objectUrl, patch, putBinary, replaceValue, valuesAt } from '../support/fedora4.ts';
import { datastream, foxml, history, rels, version, xmlContent } from '../support/foxml.ts';
import { must } from '../support/http.ts';
import { TestProxy, useProxy } from '../support/proxy.ts';
import { startRelay } from '../support/relay.ts';
import { STORE } from '../support/store.ts';

let relay;
// With no events and records that stay fresh, only a write can notice a native change.
const proxy = useProxy({ maxAge: 3600, sweepHours: 0 }, async (root) => {
  relay = await startRelay(root);
  return { fedora4: relay.url };
});
afterAll(() => relay.close());

const IDS = Array.from({ length: 26 }, (_, n) => `D${n}`);
const EMPTY_POLICY = `<Policy xmlns="urn:oasis:names:tc:xacml:1.0:policy" PolicyId="empty"
  RuleCombiningAlgId="urn:oasis:names:tc:xacml:1.0:rule-combining-algorithm:first-applicable"><Target/></Policy>`;
const inline = (id, text) => datastream(id, 'X', version(`${id}.0`, xmlContent(text)));

async function ingest(pid) {
  const relationships = [
    inline('RELS-EXT', rels(pid, '<rel:isMemberOf rdf:resource="info:fedora/large:set"/>')),
    inline('RELS-INT', rels(`${pid}/D9`, '<ex:width>9</ex:width>')),
  ];
  const body = foxml(pid, ...relationships, ...IDS.map((id) => history(id, `${id} first`)));
  await proxy.must('POST', `/objects/${pid}`, { type: 'text/xml', body });
  return objectUrl(proxy.root, pid);
}

/** Which of the numbered datastreams the store was asked about, or `all` for a reading with every child in it. */
async function touchedBy(work) {
  const touched = new Set();
  relay.fault = ({ url, headers }) => {
    if (headers.prefer?.includes('EmbedResources')) touched.add('all');
    for (const [id] of url.matchAll(/(?<=\/)D\d+/g)) touched.add(id);
  };
  await work().finally(() => {
    relay.fault = undefined;
  });
  return [...touched].sort();
}

const nativeChangesOf = async (pid) =>
  (await proxy.auditOf(pid)).filter(([process]) => process === STORE).map(([, action, id]) => `${action} ${id}`.trim());

const describeDatastream = (method, pid, id) => {
  const query = new URLSearchParams({
    subject: `info:fedora/${pid}/${id}`,
    predicate: 'http://example.org/terms#width',
    object: '9',
    isLiteral: 'true',
  });
  return proxy.must(method, `/objects/${pid}/relationships${method === 'POST' ? '/new' : ''}?${query}`);
};

test('each kind of edit asks only about what it changes, and a rebuilt catalog shows the same object', async () => {
  const pid = 'large:edits';
  const [url, at] = [await ingest(pid), `/objects/${pid}`];
  const edits = [
    [[], () => proxy.must('PUT', `${at}?label=anew`)],
    [[], () => proxy.relate('POST', pid, 'rel:isPartOf', 'large:other')],
    [[], () => proxy.relate('DELETE', pid, 'rel:isMemberOf', 'large:set')],
    [['D1'], () => proxy.write(pid, 'D1', 'second')],
    [['D1'], () => proxy.write(pid, 'D1', 'third')],
    [['D2'], () => proxy.must('PUT', `${at}/datastreams/D2?dsLabel=named&dsState=I`)],
    [['D99'], () => proxy.write(pid, 'D99', 'added')],
    [['D3'], () => proxy.must('DELETE', `${at}/datastreams/D3`)],
    [['D3'], () => proxy.write(pid, 'D3', 'back')],
    [['D4'], () => describeDatastream('POST', pid, 'D4')],
    [['D9'], () => describeDatastream('DELETE', pid, 'D9')],
    [['D1'], () => proxy.must('DELETE', `${at}/datastreams/D1?endDT=2012-01-01T00:00:00Z`)],
  ];
  const touched = [];
  for (const [, edit] of edits) touched.push(await touchedBy(edit));
  expect(touched).toEqual(edits.map(([ids]) => ids));
  expect(await valuesAt(`${url}/D4`, 'http://example.org/terms#width')).toEqual(['9']);
  expect(await valuesAt(`${url}/D9`, 'http://example.org/terms#width')).toEqual([]);
  const shown = await proxy.everythingOf(pid);
  await proxy.rebuild();
  expect(await proxy.everythingOf(pid)).toEqual(shown);
  expect(await nativeChangesOf(pid)).toEqual([]);
});

test('native changes to what an edit leaves alone are still found afterwards', async () => {
  const pid = 'large:elsewhere';
  const url = await ingest(pid);
  await putBinary(`${url}/D5`, 'native');
  await replaceValue(`${url}/D6`, 'dcterms:title', '"native"');
  await patch(`${url}/D9`, 'DELETE DATA { <> <http://example.org/terms#width> "9" }');
  await must('DELETE', `${url}/D7`);
  await putBinary(`${url}/EXTRA`, 'extra');
  expect(await touchedBy(() => proxy.write(pid, 'D1', 'second'))).toEqual(['D1']);
  await proxy.restart();
  expect(await proxy.content(pid, 'D5')).toBe('native');
  expect((await nativeChangesOf(pid)).sort()).toEqual([
    'addDatastream EXTRA',
    'modifyDatastreamByReference D5',
    'modifyDatastreamByReference D6',
    'modifyDatastreamByValue RELS-INT',
    'purgeDatastream D7',
  ]);
});

test('a native change to what an edit rests on is taken in first', async () => {
  const pid = 'large:same';
  const url = await ingest(pid);
  const relabel = () => proxy.must('PUT', `/objects/${pid}?label=anew`);
  const removal = 'DELETE DATA { <> rel:isMemberOf <info:fedora/large:set> }';
  const cases = [
    ['modifyDatastreamByReference D1', () => putBinary(`${url}/D1`, 'native'), () => proxy.write(pid, 'D1', 'ours')],
    ['addDatastream NEW', () => putBinary(`${url}/NEW`, 'native'), () => proxy.write(pid, 'NEW', 'ours')],
    ['purgeDatastream D2', () => must('DELETE', `${url}/D2`), () => proxy.write(pid, 'D2', 'ours')],
    ['modifyObject', () => replaceValue(url, 'premis:hasAgentName', '"native"'), relabel],
    ['modifyDatastreamByValue RELS-EXT', () => patch(url, removal), relabel],
    ['addDatastream POLICY', () => putBinary(`${url}/POLICY`, EMPTY_POLICY, 'text/xml'), relabel],
  ];
  for (const [change, makeIt, edit] of cases) {
    await makeIt();
    expect(await touchedBy(edit), change).toContain('all');
    expect((await nativeChangesOf(pid)).at(-1)).toBe(change);
  }
  expect(await proxy.datastreamsOf(pid)).toEqual(expect.arrayContaining(['D2', 'NEW', 'POLICY']));
});

test('an edit that by the record has nothing to do is decided by a whole reading', async () => {
  const pid = 'large:refused';
  const url = await ingest(pid);
  await patch(url, 'INSERT DATA { <> rel:isPartOf <info:fedora/large:native> }');
  const { text } = await proxy.relate('DELETE', pid, 'rel:isPartOf', 'large:native');
  expect(text).toBe('true');
  expect(await valuesAt(url, 'rel:isPartOf')).toEqual([]);
});

test("another proxy's write is not overwritten", async () => {
  const pid = 'large:rival';
  await ingest(pid);
  const rival = await new TestProxy(proxy.root).start();
  await rival.write(pid, 'D8', 'rival').finally(() => rival.stop());
  await proxy.must('PUT', `/objects/${pid}?label=anew`);
  expect(await proxy.content(pid, 'D8')).toBe('rival');
  expect(await nativeChangesOf(pid)).toEqual([]);
});
