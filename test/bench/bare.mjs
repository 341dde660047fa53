// The requests that Fedora 4 or 6 needs to store an ingest and an edit as the proxy stores them, sent with no proxy between.
// They check nothing beforehand, so they are the most that any proxy could reach with this way of storing.
import { createHash } from 'node:crypto';
import { oneByOne } from '../../dist/server/stores/fedora4/commit-queue.js';
import { must, rate } from './load.mjs';
import { datastreamsOf, relsExt, titleOf, unique } from './objects.mjs';
import { EDITED, WRITERS } from './workloads.mjs';

const LEAVES = 64;
const MANIFEST_BYTES = 4000;
const DC = 'http://purl.org/dc/elements/1.1/';
const TERMS = 'http://purl.org/dc/terms/';
const PREMIS = 'http://www.loc.gov/premis/rdf/v1#';
const STATE = '<http://fedora.info/definitions/1/0/access/objState> "Active"';
const SEQUENCE = '<http://islandora.ca/ontology/relsext#isSequenceNumber>';

const inTurn = oneByOne();

const dateOf = (n) => `"${new Date(n).toISOString()}"^^<http://www.w3.org/2001/XMLSchema#dateTime>`;
const created = (n) => `<${PREMIS}hasDateCreatedByApplication> ${dateOf(n)}`;
const modified = (n) => `<${PREMIS}hasEventDateTime> ${dateOf(n)}`;
const turtle = (properties) => properties.map((property) => `<> ${property} .\n`).join('');

const putBinary = (url, type, content) =>
  must('PUT', url, content, {
    'content-type': type,
    'content-disposition': 'attachment',
    digest: `sha1=${createHash('sha1').update(content).digest('hex')}`,
  });

const putManifest = (url) => putBinary(`${url}/manifest`, 'application/json', unique().padEnd(MANIFEST_BYTES));

const patch = (url, remove, add) =>
  must('PATCH', `${url}/fcr:metadata`, `DELETE DATA {${turtle(remove)}} ; INSERT DATA {${turtle(add)}}`, {
    'content-type': 'application/sparql-update',
    prefer: 'return=representation; omit="http://www.w3.org/ns/ldp#PreferContainment"',
  });

export function putContainer(url, pid, parent, n, headers = {}) {
  const properties = [
    `<${TERMS}identifier> "${pid}"`,
    `<${TERMS}title> "${titleOf(n)}"`,
    `<${PREMIS}hasAgentName> "editor"`,
    `<${DC}identifier> "${pid}"`,
    `<${DC}title> "${titleOf(n)}"`,
    `<${DC}subject> "topic ${n % 7}"`,
    `<${DC}date> "${1900 + (n % 100)}"`,
    '<info:fedora/fedora-system:def/model#hasModel> <info:fedora/bench:image>',
    `<info:fedora/fedora-system:def/relations-external#isMemberOfCollection> <info:fedora/${parent}>`,
    `${SEQUENCE} "${n}"`,
    STATE,
    created(n),
    modified(n),
  ];
  return must('PUT', url, turtle(properties), { 'content-type': 'text/turtle', ...headers });
}

/** Makes a container of containers, and gives the path of the one for each number. */
export async function makeLeaves(restRoot, path) {
  await must('PUT', restRoot + path);
  for (let n = 0; n < LEAVES; n++) await must('PUT', `${restRoot}${path}/${n}`);
  return (n) => `${path}/${n % LEAVES}`;
}

export async function transact(restRoot, work) {
  const { location } = (await must('POST', `${restRoot}/fcr:tx`)).headers;
  await work(location);
  await inTurn(() => must('POST', `${location}/fcr:tx/fcr:commit`));
}

function ingest(restRoot, path, n) {
  return transact(restRoot, async (root) => {
    await putContainer(root + path, 'bare:1', 'bare:collection', n);
    for (const { id, type, content } of datastreamsOf('bare:1', 'bare:collection', n)) {
      await putBinary(`${root}${path}/${id}`, type, content);
      await patch(
        `${root}${path}/${id}`,
        [],
        [`<${TERMS}title> "${id}"`, `<${TERMS}identifier> "${id}"`, STATE, created(n)],
      );
    }
    await putManifest(root + path);
  });
}

/** Takes an object from number `n` to the next. */
async function edit(restRoot, path, n) {
  await inTurn(() => must('POST', `${restRoot}${path}/RELS-EXT/fcr:versions`, undefined, { slug: `RELS-EXT.${n}` }));
  await transact(restRoot, async (root) => {
    await putBinary(
      `${root}${path}/RELS-EXT`,
      'application/rdf+xml',
      relsExt(`bare:${unique()}`, 'bare:collection', n),
    );
    await patch(`${root}${path}/RELS-EXT`, [created(n)], [created(n + 1)]);
    await patch(root + path, [modified(n), `${SEQUENCE} "${n}"`], [modified(n + 1), `${SEQUENCE} "${n + 1}"`]);
    await putManifest(root + path);
  });
}

/** Gives `work` the requests of Fedora 6, all in one transaction. */
async function transact6(restRoot, work) {
  const { location } = (await must('POST', `${restRoot}/fcr:tx`)).headers;
  const joined = { 'atomic-id': location };
  const putting = { ...joined, 'overwrite-tombstone': 'true' };
  const put = (url, type, content) =>
    must('PUT', url, content, {
      ...putting,
      'content-type': type,
      link: '<http://www.w3.org/ns/ldp#NonRDFSource>; rel="type"',
      digest: `sha=${createHash('sha1').update(content).digest('hex')}`,
    });
  const change = (url, remove, add) =>
    must('PATCH', url, `DELETE DATA {${turtle(remove)}} ; INSERT DATA {${turtle(add)}}`, {
      ...joined,
      'content-type': 'application/sparql-update',
    });
  const manifest = (url) => put(`${url}/manifest`, 'application/json', unique().padEnd(MANIFEST_BYTES));
  await work({ putting, put, change, manifest });
  await must('PUT', location);
}

/** The same as one archival group in Fedora 6. */
function ingest6(restRoot, path, n) {
  const [url, link] = [restRoot + path, '<http://fedora.info/definitions/v4/repository#ArchivalGroup>; rel="type"'];
  return transact6(restRoot, async ({ putting, put, change, manifest }) => {
    await putContainer(url, 'bare:1', 'bare:collection', n, { ...putting, link });
    for (const { id, type, content } of datastreamsOf('bare:1', 'bare:collection', n)) {
      await put(`${url}/${id}`, type, content);
      const properties = [`<${TERMS}title> "${id}"`, `<${TERMS}identifier> "${id}"`, STATE, created(n)];
      await change(`${url}/${id}/fcr:metadata`, [], properties);
    }
    await manifest(url);
  });
}

/** The version that is replaced is copied to a binary of its own. */
function edit6(restRoot, path, n) {
  const [url, type] = [restRoot + path, 'application/rdf+xml'];
  return transact6(restRoot, async ({ putting, put, change, manifest }) => {
    if (n === 0) await must('PUT', `${url}/versions`, '', { ...putting, 'content-type': 'text/turtle' });
    await put(`${url}/versions/RELS-EXT.${n}`, type, (await must('GET', `${url}/RELS-EXT`)).text);
    await put(`${url}/RELS-EXT`, type, relsExt(`bare:${unique()}`, 'bare:collection', n));
    await change(`${url}/RELS-EXT/fcr:metadata`, [created(n)], [created(n + 1)]);
    await change(url, [modified(n), `${SEQUENCE} "${n}"`], [modified(n + 1), `${SEQUENCE} "${n + 1}"`]);
    await manifest(url);
  });
}

async function writesOf(restRoot) {
  const { location } = (await must('POST', `${restRoot}/fcr:tx`)).headers;
  return location.includes('/fcr:tx/') ? { ingest: ingest6, edit: edit6 } : { ingest, edit };
}

/** Gives a function that ingests so many objects into either Fedora, and answers with their rate. */
export async function bareIngests(restRoot) {
  const leafOf = await makeLeaves(restRoot, `/bare-${unique()}`);
  const { ingest: each } = await writesOf(restRoot);
  // Fedora 4 confuses namespaces that two clients register at once.
  await each(restRoot, `${leafOf(0)}/${unique()}`, 0);
  return (count) => rate({ clients: WRITERS, count }, (n) => each(restRoot, `${leafOf(n)}/${unique()}`, n));
}

/** By the name of the workload that each stands beside. */
export const BARE_WRITES = {
  async ingest(restRoot) {
    const { ingest } = await writesOf(restRoot);
    const leafOf = await makeLeaves(restRoot, `/bare-${unique()}`);
    return (seconds) => rate({ clients: WRITERS, seconds }, (n) => ingest(restRoot, `${leafOf(n)}/${unique()}`, n));
  },

  async 'edit-rels-ext'(restRoot) {
    const { ingest, edit } = await writesOf(restRoot);
    const leafOf = await makeLeaves(restRoot, `/bare-${unique()}`);
    const queue = Array.from({ length: EDITED }, (_, n) => ({ path: `${leafOf(n)}/${unique()}`, edits: 0 }));
    await rate({ clients: WRITERS, count: EDITED }, (n) => ingest(restRoot, queue[n].path, 0));
    return (seconds) =>
      rate({ clients: WRITERS, seconds }, async () => {
        const object = queue.shift();
        await edit(restRoot, object.path, object.edits++);
        queue.push(object);
      });
  },
};
