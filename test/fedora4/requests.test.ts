// Counts what each operation asks of Fedora 4. That bounds its speed, so a regression shows here without any timing.
import { afterAll, beforeAll, expect, inject, test, vi } from 'vitest';
import { objectUrl, putBinary, replaceValue } from '../support/fedora4.ts';
import { datastream, foxml, history, rels, version, xmlContent } from '../support/foxml.ts';
import { must } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';
import { startRelay } from '../support/relay.ts';

let relay;
const proxy = useProxy({ events: inject('events'), maxAge: 3600, sweepHours: 0, cacheSize: 10 }, async (root) => {
  relay = await startRelay(root);
  return { fedora4: relay.url };
});
const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 50 });
const memberOf = (pid, parent) => rels(pid, `<rel:isMemberOf rdf:resource="info:fedora/${parent}"/>`);
const LARGE = 'x'.repeat(300_000);

function ingest(pid) {
  const relationships = datastream('RELS-EXT', 'X', version('RELS-EXT.0', xmlContent(memberOf(pid, 'count:set'))));
  const body = foxml(pid, relationships, history('TN', 'small'), history('OBJ', LARGE));
  return proxy.must('POST', `/objects/${pid}`, { type: 'text/xml', body });
}

let marks = 0;

/** Events come in order, so those of the work have been heard once a later change shows. */
async function untilFollowed() {
  await replaceValue(objectUrl(proxy.root, 'mark:1'), 'dcterms:title', `"${++marks}"`);
  await eventually(async () => expect(await proxy.labelOf('mark:1')).toBe(String(marks)));
}

/** The requests about one object, those that its events cause included, with their paths from the object on. */
async function requestsFor(pid, work) {
  const { pathname } = new URL(objectUrl(proxy.root, pid));
  relay.requests.length = 0;
  await work();
  await untilFollowed();
  return relay.requests
    .map((request) => request.replace(/\/tx:[^/]+/, ''))
    .filter((request) => request.includes(pathname))
    .map((request) => request.replace(pathname, '.').replace('/fcr:metadata', ''));
}

beforeAll(async () => {
  await proxy.must('POST', '/objects/mark:1');
  await ingest('count:1');
});
afterAll(() => relay.close());

test('an ingest looks once, and sends each binary and its description', async () => {
  const binaries = ['RELS-EXT', 'TN', 'OBJ', 'DC'];
  expect((await requestsFor('count:2', () => ingest('count:2'))).sort()).toEqual(
    ['GET .', 'PUT .', ...binaries.flatMap((id) => [`PUT ./${id}`, `PATCH ./${id}`]), 'PUT ./~manifest.json'].sort(),
  );
});

test('an edit reads the object once, and its snapshot is not taken for a native change', async () => {
  const edit = (parent) =>
    proxy.must('PUT', '/objects/count:1/datastreams/RELS-EXT', { type: 'text/xml', body: memberOf('count:1', parent) });
  for (const parent of ['count:a', 'count:b']) {
    expect((await requestsFor('count:1', () => edit(parent))).sort()).toEqual([
      'GET .',
      'PATCH .',
      'PATCH ./RELS-EXT',
      'POST ./RELS-EXT/fcr:versions',
      'PUT ./RELS-EXT',
      'PUT ./~manifest.json',
    ]);
  }
});

test('a write is one transaction', async () => {
  await untilFollowed();
  const requests = [];
  relay.fault = ({ url }) => void requests.push(url.replace(/.*\/tx:[^/]+/, ''));
  // Writes to one object queue, so this also waits for the mark's manifest.
  await proxy.must('PUT', '/objects/mark:1?ownerId=a');
  requests.length = 0;
  await proxy.must('PUT', '/objects/count:1?label=changed');
  relay.fault = undefined;
  expect(requests.filter((url) => url.includes('fcr:tx')).map((url) => url.replace(/.*\//, ''))).toEqual([
    'fcr:tx',
    'fcr:commit',
  ]);
});

test('profiles, lists, relationships and searches ask nothing', async () => {
  const paths = [
    ...['', '/versions', '/datastreams', '/datastreams/OBJ', '/datastreams/OBJ/history', '/relationships'].map(
      (path) => `/objects/count:1${path}?format=xml`,
    ),
    '/objects?pid=true&query=pid~count:*',
    `/risearch?type=triples&lang=spo&query=${encodeURIComponent('<info:fedora/count:1> * *')}`,
  ];
  expect(await requestsFor('count:1', () => Promise.all(paths.map((path) => proxy.text(path))))).toEqual([]);
});

test('small content that was written is never fetched, and large content is checked each time', async () => {
  const twice = (id) => async () => [await proxy.content('count:1', id), await proxy.content('count:1', id)];
  expect(await requestsFor('count:1', twice('TN'))).toEqual([]);
  expect(await requestsFor('count:1', twice('OBJ'))).toEqual(Array(4).fill('GET ./OBJ'));
});

test('FOXML that was kept follows a write', async () => {
  const objectXml = () => proxy.text('/objects/count:1/objectXML');
  const before = await objectXml();
  expect(await objectXml()).toBe(before);
  await proxy.must('PUT', '/objects/count:1?label=anew');
  expect(await objectXml()).toContain('VALUE="anew"');
});

test('a native revert to a snapshot is followed, though it names no writer either', async () => {
  await proxy.write('count:1', 'TN', 'second');
  const binary = `${objectUrl(proxy.root, 'count:1')}/TN`;
  const [snapshot] = /\/fcr:versions\/TN[^>]+/.exec((await must('GET', `${binary}/fcr:versions`)).text);
  await must('PATCH', binary + snapshot);
  await eventually(async () => expect(await proxy.content('count:1', 'TN')).toBe('small'));
});

test('the resource that an event names is described once', async () => {
  const stray = `${proxy.root}/stray`;
  relay.requests.length = 0;
  await putBinary(stray, 'one');
  await untilFollowed();
  await eventually(() => expect(relay.requests.filter((request) => request.includes('/stray'))).toHaveLength(1));
});

test('a purge reads the object, the links to it and its binaries, and their lists of snapshots, and deletes it in one go', async () => {
  await ingest('count:3');
  expect((await requestsFor('count:3', () => proxy.must('DELETE', '/objects/count:3'))).sort()).toEqual([
    'DELETE .',
    'DELETE ./fcr:tombstone',
    'GET .',
    'GET .',
    ...['DC', 'OBJ', 'RELS-EXT', 'TN'].flatMap((id) => [`GET ./${id}`, `GET ./${id}/fcr:versions`]),
    'GET ./~manifest.json/fcr:versions',
  ]);
});
