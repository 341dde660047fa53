// What is asked of a Fedora 3 API. Each workload is set up for one server, and then gives its rate for so many seconds.
import { randomBytes } from 'node:crypto';
import { call, expectMatches, must, open, rate, wrk } from './load.mjs';
import { editRelsExt, ingest, titleOf, unique } from './objects.mjs';

export const WRITERS = 4;
export const EDITED = 40;
const DOWNLOAD_MB = 100;

const exists = async (url) => (await call('GET', `${url}?format=xml`)).status !== 404;

/** Stores `bench:0` and so on, unless an earlier run has. */
export async function fill(base, objects) {
  if (!(await exists(`${base}/objects/bench:collection`))) await must('POST', `${base}/objects/bench:collection`);
  await rate({ clients: WRITERS, count: objects }, async (n) => {
    if (!(await exists(`${base}/objects/bench:${n}`))) await ingest(base, `bench:${n}`, 'bench:collection', n);
  });
}

export const reading = (path) => (base, objects) => (seconds) => wrk(`${base}/objects/bench:`, objects, path, seconds);

const searching = (pathOf, pattern, expected) => (base, objects) => (seconds) =>
  rate({ clients: 2, seconds }, (n) => expectMatches(base + pathOf(n, objects), pattern, expected));

const risearch = (query) =>
  `/risearch?${new URLSearchParams({ lang: 'sparql', format: 'Sparql', flush: 'true', query })}`;

const collectionPage = (n, objects) =>
  risearch(`PREFIX isl: <http://islandora.ca/ontology/relsext#>
  SELECT DISTINCT ?x ?label ?owner ?changed FROM <#ri> WHERE {
    ?x ?via <info:fedora/bench:collection> ; <fedora-model:label> ?label ; <fedora-model:ownerId> ?owner ;
       <fedora-view:lastModifiedDate> ?changed ; <fedora-model:state> <fedora-model:Active> .
    OPTIONAL {{?x isl:isViewableByRole ?role} UNION {?x isl:isViewableByUser ?user}}
    FILTER(sameTerm(?via, <fedora-rels-ext:isMemberOfCollection>) || sameTerm(?via, <fedora-rels-ext:isMemberOf>))
    FILTER((!bound(?role) && !bound(?user)) || (bound(?role) && ?role = 'visitor'))
  } ORDER BY ?label LIMIT 20 OFFSET ${n % Math.floor(objects * 0.8)}`);

const parentQuery = (n, objects) =>
  risearch(
    `SELECT ?p FROM <#ri> WHERE { <info:fedora/bench:${n % objects}> <fedora-rels-ext:isMemberOfCollection> ?p }`,
  );

function findObjects(n, objects) {
  const query = `pid~bench:* title~'${titleOf(n % objects)}'`;
  return `/objects?resultFormat=xml&pid=true&title=true&query=${encodeURIComponent(query)}`;
}

async function download(base) {
  const url = `${base}/objects/bench:collection/datastreams/BIG`;
  if (!(await exists(url)))
    await must('POST', `${url}?controlGroup=M`, randomBytes(DOWNLOAD_MB * 1e6), { 'content-type': 'video/mp4' });
  const drain = async () => {
    const response = await open('GET', `${url}/content`);
    let size = 0;
    response.on('data', (chunk) => {
      size += chunk.length;
    });
    await new Promise((resolve, reject) => response.on('end', resolve).on('error', reject));
    if (size !== DOWNLOAD_MB * 1e6) throw new Error(`${url} gave ${size} bytes`);
  };
  return async (seconds) => DOWNLOAD_MB * (await rate({ clients: 1, seconds }, drain));
}

const ingests = (base) => (seconds) =>
  rate({ clients: WRITERS, seconds }, (n) => ingest(base, `benchnew:${unique()}`, 'benchnew:collection', n));

async function edits(base) {
  const pids = Array.from({ length: EDITED }, () => `benchnew:${unique()}`);
  await rate({ clients: WRITERS, count: EDITED }, (n) => ingest(base, pids[n], 'benchnew:collection', 1));
  let n = 1;
  return (seconds) =>
    rate({ clients: WRITERS, seconds }, () => editRelsExt(base, pids[++n % EDITED], 'benchnew:collection', n));
}

/** These take the objects' count, and ask nothing of Fedora 4 while the proxy's records are fresh. */
export const CATALOG_READS = {
  profile: reading('?format=xml'),
  datastreams: reading('/datastreams?format=xml'),
  history: reading('/datastreams/OBJ/history?format=xml'),
  'collection-page': searching(collectionPage, /<result>/g, 20),
  'parent-query': searching(parentQuery, /<result>/g, 1),
  'find-objects': searching(findObjects, /<objectFields>/g, 1),
};

export const WORKLOADS = {
  ...CATALOG_READS,
  'rels-ext': reading('/datastreams/RELS-EXT/content'),
  thumbnail: reading('/datastreams/TN/content'),
  'object-xml': reading('/objectXML'),
  download,
  ingest: ingests,
  'edit-rels-ext': edits,
};
