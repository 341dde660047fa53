// No step may cost more than its input accounts for. Work is counted as calls, which no busy machine changes.
import { Session } from 'node:inspector/promises';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { profileOf } from '../../../translators/fedora3/answers/profiles.ts';
import { readAuditTrail } from '../../../translators/fedora3/datastreams/audit.ts';
import { readDublinCore } from '../../../translators/fedora3/datastreams/dublin-core.ts';
import { readFoxml } from '../../../translators/fedora3/foxml/read.ts';
import { indexTriples } from '../../../translators/fedora3/index-triples.ts';
import { checksumForm, indentedForm, storedForm } from '../../../translators/fedora3/inline-xml.ts';
import { METADATA_IDS, NO_METADATA, readMetadata } from '../../../translators/fedora3/metadata.ts';
import { ENDPOINTS } from '../../../translators/fedora3/soap/contract.ts';
import { readSoapRequest } from '../../../translators/fedora3/soap/request.ts';
import { proxyLayout } from '../../../translators/ldp/layouts/proxy.ts';
import { readManifest, writeManifest } from '../../../translators/ldp/manifest.ts';
import { NativeChanges } from '../../../translators/ldp/reading/native-changes.ts';
import { planWrite } from '../../../translators/ldp/writing/fedora4-plan.ts';
import { planPurge } from '../../../translators/ldp/writing/fedora4-purge-plan.ts';
import { GraphEditor } from '../../../translators/ldp/writing/graph-editor.ts';
import { currentVersion, findVersion } from '../../../translators/model/object.ts';
import { NS } from '../../../translators/model/vocabulary.ts';
import { descendants, parseXml } from '../../../translators/xml/tree.ts';
import { datastream, foxml, rels, version, xmlContent } from '../../support/foxml.ts';
import { memorySink } from '../../support/fuzz.ts';

const session = new Session();
beforeAll(async () => {
  session.connect();
  await session.post('Profiler.enable');
  await session.post('Profiler.startPreciseCoverage', { callCount: true });
});
afterAll(async () => {
  await session.post('Profiler.stopPreciseCoverage');
  session.disconnect();
});

async function callsOf(work) {
  await session.post('Profiler.takePreciseCoverage');
  await work();
  const { result } = await session.post('Profiler.takePreciseCoverage');
  const functions = result
    .filter(({ url }) => /(?<!unit)\/translators\//.test(url))
    .flatMap((script) => script.functions);
  return functions.map(({ functionName, ranges: [{ count }] }) => ({ name: functionName, count }));
}

/** Four times the input may take a little over four times the calls, since some things are sorted. */
async function expectLinear(work) {
  const total = (calls) => calls.reduce((sum, { count }) => sum + count, 0);
  const [small, large] = [await callsOf(() => work(200)), await callsOf(() => work(800))];
  const busiest = JSON.stringify(large.sort((a, b) => b.count - a.count).slice(0, 4));
  expect(total(small)).toBeGreaterThan(200);
  expect(total(large) / total(small), busiest).toBeLessThan(4.4);
}

const PID = 'grow:1';
const times = (n, make) => Array.from({ length: n }, (_, i) => make(i)).join('');
const dated = (i) => `CREATED="${new Date(1.4e12 + i * 1000).toISOString()}"`;
const inline = (id, xml, more = '') => datastream(id, 'X', version(`${id}.0`, xmlContent(xml), `${dated(0)} ${more}`));
const versions = (id, n) =>
  datastream(
    id,
    'X',
    times(n, (i) => version(`${id}.${i}`, xmlContent(`<v>${i}</v>`), dated(i))),
  );
const parts = (n) => times(n, (i) => `<rel:hasPart rdf:resource="info:fedora/part:${i}"/>`);
const record = (i) =>
  `<record ID="R${i}"><process type="p"/><action>a</action><responsibility>r</responsibility><date>2011-01-01T00:00:00Z</date></record>`;

const OBJECTS = {
  relationships: (n) => inline('RELS-EXT', rels(PID, parts(n))),
  'relationships in attributes': (n) =>
    inline('RELS-EXT', rels(PID, parts(n)).replace('rdf:about', `${times(n, (i) => `rel:a${i}="b" `)}$&`)),
  'DC fields': (n) => inline('DC', `<dc>${times(n, (i) => `<title>${i}</title>`)}</dc>`),
  datastreams: (n) => times(n, (i) => inline(`D${i}`, '<v/>')),
  'datastreams with histories': (n) => times(n, (i) => versions(`D${i}`, 2)),
  'datastreams in RELS-INT': (n) => {
    const about = (i) => `<r:Description r:about="info:fedora/${PID}/D${i}"><e:p>${i}</e:p></r:Description>`;
    const document = `<r:RDF xmlns:r="${NS.rdf}" xmlns:e="urn:e#">${times(n, about)}</r:RDF>`;
    return OBJECTS.datastreams(n) + inline('RELS-INT', document);
  },
  versions: (n) => versions('V', n),
  'alternate ids': (n) => inline('A', '<v/>', `ALT_IDS="${times(n, (i) => `id${i} `)}"`),
  'audit records': (n) => inline('AUDIT', `<auditTrail>${times(n, record)}</auditTrail>`),
};

async function stateOf(datastreams) {
  const submission = await readFoxml([Buffer.from(foxml(PID, datastreams))], memorySink);
  const object = { ...submission, createdDate: 1e12, lastModifiedDate: 2e12 };
  const read = (id) => findVersion(object, id)?.version.content.text;
  const parts = METADATA_IDS.filter(read).map((id) => readMetadata(PID, id, parseXml(read(id))));
  return { object, metadata: Object.assign({}, NO_METADATA, ...parts) };
}

/** What the store holds after these requests. */
function graphAfter(requests) {
  const editor = new GraphEditor(new Map());
  for (const { kind, path, mimeType, bytes, statements, add = statements, remove } of requests) {
    if (kind === 'put') editor.put(path, mimeType, bytes);
    for (const statement of remove ?? []) editor.remove(path, statement);
    for (const statement of add ?? []) editor.add(path, statement);
  }
  return editor.graph;
}

/** Its ingest, a reading, a write that takes most of it away, and its purge. */
async function lifeOf(datastreams, layout = proxyLayout, links = new Map()) {
  const after = await stateOf(datastreams);
  const write = { path: '/o', base: 'http://store', mapping: { pid: PID, layout, links }, discard: [] };
  const { preparation, transaction, manifest, view } = planWrite({ ...write, graph: new Map(), after });
  const graph = graphAfter([...preparation, ...transaction]);
  const changes = new NativeChanges(readManifest(writeManifest(manifest)), view, layout, 'Fedora 4');
  changes.applyBinaries(new Map());
  changes.applyTriples(after.metadata, []);
  const { object } = changes;
  indexTriples(object, after.metadata);
  for (const datastream of object.datastreams) profileOf(object, { datastream, version: currentVersion(datastream) });
  const cut = (each) => ({ ...each, versions: [{ ...currentVersion(each), altIds: [] }] });
  const emptied = { object: { ...object, datastreams: object.datastreams.map(cut) }, metadata: NO_METADATA };
  planWrite({ ...write, graph, before: { ...after, object }, after: emptied });
  expect(planPurge({ path: '/o', object, layout, graph, linksKnown: true })).toEqual([{ kind: 'remove', path: '/o' }]);
}

test.each(Object.keys(OBJECTS))('an object with many %s', (kind) => expectLinear((n) => lifeOf(OBJECTS[kind](n))));

test('an object with many links, in a layout that links resources', () =>
  expectLinear((n) => {
    const links = new Map(Array.from({ length: n }, (_, i) => [`/part${i}`, `info:fedora/part:${i}`]));
    return lifeOf(OBJECTS.relationships(n), { ...proxyLayout, linksResources: true }, links);
  }));

const DOCUMENTS = {
  attributes: (n) => `<a ${times(n, (i) => `a${i}="b" `)}>${'<b/>'.repeat(n)}</a>`,
  namespaces: (n) => `<a ${times(n, (i) => `xmlns:p${i}="urn:${i}" `)}>${times(n, (i) => `<p${i}:b/>`)}</a>`,
  levels: (n) => `${'<a>text'.repeat(n)}${'<b/>'.repeat(n)}${'</a>'.repeat(n)}`,
};

test.each(Object.keys(DOCUMENTS))('XML with many %s', (kind) =>
  expectLinear((n) => {
    const root = parseXml(DOCUMENTS[kind](n));
    return [checksumForm(storedForm(root)), indentedForm(root), readDublinCore(root)];
  }),
);

test('a long list in SOAP', () =>
  expectLinear(async (n) => {
    const endpoint = ENDPOINTS.find(({ name }) => name === 'management');
    const call = `<t:addDatastream xmlns:t="http://www.fedora.info/definitions/1/0/types/"><altIDs>${'<item>a</item>'.repeat(n)}</altIDs></t:addDatastream>`;
    const envelope = `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>${call}</s:Body></s:Envelope>`;
    const { args } = await readSoapRequest(endpoint, [Buffer.from(envelope)], new Map(), memorySink);
    expect(args.group('altIDs').groups('item')).toHaveLength(n);
  }));

test('a prefix means the same deep in a document, also where it is declared anew', () => {
  const inner = '<p:b/><b/><c xmlns:p="urn:inner" xmlns="urn:default"><p:b/><b/></c><p:b/><b/>';
  const all = descendants(parseXml(`<a xmlns:p="urn:outer">${'<a>'.repeat(40)}${inner}${'</a>'.repeat(41)}`));
  const uris = all.filter(({ local }) => local === 'b').map(({ uri }) => uri);
  expect(uris).toEqual(['urn:outer', '', 'urn:inner', 'urn:default', 'urn:outer', '']);
});

test('D73: what would be read or written many times over is refused', () => {
  const nested = (name) => parseXml(`<${name}>`.repeat(11) + `</${name}>`.repeat(11));
  expect(() => readDublinCore(nested('title'))).toThrow('more than 10 deep');
  expect(() => readAuditTrail(nested('record'))).toThrow('more than 10 deep');
  expect(() => parseXml(`<a xmlns:p="urn:${'n'.repeat(2048)}"/>`)).toThrow('a namespace of over 2048');
});
