// Every kind of write, each with the object that it starts from.
import { objectUrl } from '../support/fedora4.ts';
import { datastream, foxml, history, rels, version, xmlContent } from '../support/foxml.ts';
import { must } from '../support/http.ts';

const MEMBER_OF = encodeURIComponent('info:fedora/fedora-system:def/relations-external#isMemberOf');
const DC = `<dc xmlns="http://www.openarchives.org/OAI/2.0/oai_dc/"><title xmlns="http://purl.org/dc/elements/1.1/">New</title></dc>`;

const member = (pid) =>
  datastream(
    'RELS-EXT',
    'X',
    version('RELS-EXT.0', xmlContent(rels(pid, '<rel:isMemberOf rdf:resource="info:fedora/old:1"/>'))),
  );
const text = (body) => ({ type: 'text/plain', body });
const ingest = (pid, ...datastreams) => ['POST', '', { type: 'text/xml', body: foxml(pid, ...datastreams) }];

export const request = (proxy, pid, [method, path, options]) => proxy.send(method, `/objects/${pid}${path}`, options);

const ingested =
  (datastreams = () => []) =>
  (proxy, pid) =>
    proxy.must('POST', `/objects/${pid}`, ingest(pid, ...datastreams(pid))[2]);
const withHistory = (...texts) => ingested(() => [history('OBJ', ...texts)]);
const nothing = () => {};

async function deletedNatively(proxy, pid) {
  await ingested()(proxy, pid);
  await must('DELETE', objectUrl(proxy.root, pid));
  // A write makes the proxy look.
  await proxy.send('PUT', `/objects/${pid}?label=Gone`);
}

/** Each as its name, what makes the object, and the request for a PID. */
export const WRITES = [
  ['ingest', nothing, (pid) => ingest(pid, member(pid))],
  ['ingest with a history', nothing, (pid) => ingest(pid, history('OBJ', 'one', 'two'))],
  ['ingest over a tombstone', deletedNatively, (pid) => ingest(pid)],
  ['modifyObject', ingested(), () => ['PUT', '?label=New&state=I']],
  ['purgeObject', ingested(), () => ['DELETE', '']],
  ['addDatastream', ingested(), () => ['POST', '/datastreams/OBJ?controlGroup=M', text('added')]],
  ['new managed content', withHistory('one'), () => ['PUT', '/datastreams/OBJ', text('two')]],
  ['new DC', ingested(), () => ['PUT', '/datastreams/DC', { type: 'text/xml', body: DC }]],
  [
    'new label, state and versionable',
    withHistory('one'),
    () => ['PUT', '/datastreams/OBJ?dsLabel=New&dsState=I&versionable=false'],
  ],
  [
    'addRelationship',
    ingested((pid) => [member(pid)]),
    () => ['POST', `/relationships/new?predicate=${MEMBER_OF}&object=info:fedora/new:1`],
  ],
  ['purgeRelationship', ingested((pid) => [member(pid)]), () => ['DELETE', `/relationships?predicate=${MEMBER_OF}`]],
  ['purgeDatastream', withHistory('one'), () => ['DELETE', '/datastreams/OBJ']],
  ['purge of an old version', withHistory('purged', 'two'), () => ['DELETE', '/datastreams/OBJ?endDT=2011-06-01']],
  [
    'purge of the current version',
    withHistory('one', 'purged'),
    () => ['DELETE', '/datastreams/OBJ?startDT=2011-06-01'],
  ],
];
