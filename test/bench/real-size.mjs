// What a repository far larger than any cache meets: first reads, a crawl, large objects, and other work going on.
// Each takes the benchmark's settings, and gives rows of a label, what the figures are compared with, and one for each store.
import { randomBytes } from 'node:crypto';
import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { PREFER } from '../../dist/server/stores/ldp/client.js';
import { pidAt } from '../../dist/translators/ldp/paths.js';
import { inTurn, median, millisecondsOf, startProxy, untilReady } from './harness.mjs';
import { largeObjects } from './large-objects.mjs';
import { call, must, rate, readEach } from './load.mjs';
import { editRelsExt, ingest, unique } from './objects.mjs';
import { reading } from './workloads.mjs';

const PARTS = {
  profile: '?format=xml',
  'rels-ext': '/datastreams/RELS-EXT/content',
  mods: '/datastreams/MODS/content',
  thumbnail: '/datastreams/TN/content',
  'object-xml': '/objectXML',
};
/** Of each cache in memory, for each object. The smallest of the parts takes ten times as much there. */
const CACHE_BYTES = 100;
const CRAWLERS = 4;

/** Reads a second, if that part of each object is asked for once, in random order. */
async function readOnce(base, objects, part) {
  const left = Array.from({ length: objects }, (_, n) => [Math.random(), `/objects/bench:${n}${part}`]);
  left.sort(([a], [b]) => a - b);
  return (1000 * objects) / (await millisecondsOf(() => readEach(base, () => left.pop()?.[1])));
}

/** A proxy on a catalog that it has just crawled has little on disk, and a JVM has yet to compile. */
async function prime({ old, sites, objects }) {
  for (const base of [old, ...sites.map(({ url }) => url)])
    for (const part of Object.values(PARTS)) await readOnce(base, objects, part);
}

/** Only the proxy is restarted, before each of its three turns. Fedora 3 stays warm. */
async function firstReads(bench) {
  const { old, sites, objects } = bench;
  await prime(bench);
  for (const part of Object.values(PARTS)) await reading(part)(old, objects)(bench.warmUp);
  const afterRestart = (part) => (site) => site.restart().then(() => readOnce(site.url, objects, part));
  const rows = await inTurn(Object.entries(PARTS), async ([name, part]) => {
    const turn = async () => [await readOnce(old, objects, part), ...(await inTurn(sites, afterRestart(part)))];
    const turns = await inTurn([1, 2, 3], turn);
    const [base, ...values] = turns[0].map((_, side) => median(turns.map((rates) => rates[side])));
    return { label: `${name}, once after a restart`, base, values };
  });
  const values = await inTurn(sites, async (site) => {
    const [cache, aside] = ['cache', 'cache-aside'].map((name) => join(site.data, name));
    await site.stop();
    renameSync(cache, aside);
    const result = await afterRestart(PARTS.thumbnail)(site);
    await site.stop();
    rmSync(cache, { recursive: true, force: true });
    renameSync(aside, cache);
    await site.restart();
    return result;
  });
  const { base } = rows[Object.keys(PARTS).indexOf('thumbnail')];
  return [...rows, { label: 'thumbnail, once after a restart, and not on disk', base, values }];
}

async function beyondMemory(bench) {
  const { old, sites, objects, measure } = bench;
  await prime(bench);
  await inTurn(sites, (site) => site.restart({ cacheBytes: CACHE_BYTES * Math.max(objects, 200) }));
  const rows = await inTurn(Object.entries(PARTS), async ([name, part]) => {
    const [base, ...values] = await measure(
      [old, ...sites.map(({ url }) => url)].map((url) => reading(part)(url, objects)),
    );
    return { label: `${name}, beyond the caches in memory`, base, values };
  });
  await inTurn(sites, (site) => site.restart());
  return rows;
}

/** What a crawl must fetch of each object, besides its description. */
const INDEXED = ['~manifest.json', 'DC', 'RELS-EXT'];

/** Lists each container, has each object described with its parts, and fetches these. Gives the number of objects. */
async function walk(root, fetched = []) {
  let [level, objects] = [[`${root}/fedora3/objects`], 0];
  while (level.length > 0) {
    const children = [];
    await rate({ clients: CRAWLERS, count: level.length }, async (n) => {
      const isObject = pidAt(root, level[n]) !== undefined;
      const headers = { accept: 'application/n-triples', prefer: isObject ? PREFER.embedded : PREFER.childrenOnly };
      const { text } = await must('GET', level[n], undefined, headers);
      for (const name of isObject ? fetched : []) await call('GET', `${level[n]}/${name}`);
      if (isObject) objects++;
      else children.push(...[...text.matchAll(/#contains> <([^>]+)>/g)].map(([, child]) => child));
    });
    level = children;
  }
  return objects;
}

async function firstCrawl({ sites, folder, keep }) {
  const tables = await inTurn(sites, async (site) => {
    let objects;
    const fetching = await millisecondsOf(async () => {
      objects = await walk(site.root, INDEXED);
    });
    const proxy = await keep(startProxy({ root: site.root, data: join(folder, unique()) }));
    const crawled = await millisecondsOf(() => untilReady(proxy.url));
    await proxy.stop();
    const walked = await millisecondsOf(() => walk(site.root));
    const perSecond = (ms) => (1000 * objects) / ms;
    return [
      site.row('first crawl, against a bare walk', perSecond(walked), perSecond(crawled)),
      site.row('first crawl, against the bare requests', perSecond(fetching), perSecond(crawled)),
    ];
  });
  return tables.flat();
}

/** Each figure is the median of five edits. */
async function editsAfterMany({ sites, versions }) {
  const tables = await inTurn(sites, async (site) => {
    const [pid, ms] = [`benchnew:${unique()}`, []];
    await ingest(site.url, pid, 'benchnew:collection', 0);
    for (let n = 1; n <= versions + 5; n++)
      ms.push(await millisecondsOf(() => editRelsExt(site.url, pid, 'benchnew:collection', n)));
    const after = (count) => median(ms.slice(count, count + 5));
    return [Math.ceil(versions / 4), Math.ceil(versions / 2), versions].map((count) =>
      site.row(`edit after ${count} versions, against the first (ms)`, after(0), after(count)),
    );
  });
  return tables.flat();
}

const SLOW_SEARCH = `/risearch?${new URLSearchParams({
  lang: 'sparql',
  format: 'count',
  query: 'SELECT ?a ?b FROM <#ri> WHERE { ?a <dc:title> ?t . ?b <dc:date> "1900" . FILTER(regex(str(?t), "r.*e.*r")) }',
})}`;

/** A proxy also crawls meanwhile. Fedora 3 has no such thing while it serves. */
async function percentileUnderLoad(base, { objects, seconds }, isProxy) {
  const [big, span] = [randomBytes(20e6), { clients: 1, seconds: 2 * seconds }];
  if (isProxy) await must('POST', `${base}/admin/reindex`);
  const end = performance.now() + 1000 * span.seconds;
  const next = () =>
    performance.now() < end ? `/objects/bench:${Math.floor(Math.random() * objects)}${PARTS.profile}` : undefined;
  const [ms] = await Promise.all([
    readEach(base, next),
    rate(span, () => must('GET', base + SLOW_SEARCH)),
    rate(span, async () => {
      const url = `${base}/objects/benchnew:${unique()}`;
      await must('POST', url);
      await must('POST', `${url}/datastreams/OBJ?controlGroup=M`, big, { 'content-type': 'image/tiff' });
      await must('DELETE', url);
    }),
  ]);
  return ms.sort((a, b) => a - b)[Math.floor(ms.length * 0.99)];
}

async function underLoad(bench) {
  const { old, sites, objects } = bench;
  const [base, ...values] = await inTurn([old, ...sites.map(({ url }) => url)], async (url) => {
    await reading(PARTS.profile)(url, objects)(bench.warmUp);
    const [, ...turns] = await inTurn([0, 1, 2, 3], () => percentileUnderLoad(url, bench, url !== old));
    while (url !== old && JSON.parse((await must('GET', `${url}/admin/reindex`)).text).running) await sleep(500);
    return median(turns);
  });
  return [{ label: 'profile under load, 99th percentile (ms)', base, values }];
}

/** On the first store. Two proxies have eight connections each. */
async function onPostgres({ old, sites: [site], objects, database, folder, keep, measure }) {
  const start = () =>
    keep(startProxy({ root: site.root, events: site.events, database, data: join(folder, unique()) }));
  const proxies = await inTurn([1, 2], start);
  for (const { url } of proxies) await untilReady(url);
  const tables = await inTurn(['profile', 'thumbnail'], async (name) => {
    for (const { url } of proxies) await readOnce(url, objects, PARTS[name]);
    const [fedora3, a, b] = [old, ...proxies.map(({ url }) => url)].map((url) => reading(PARTS[name])(url, objects));
    const both = async (seconds) => (await Promise.all([a(seconds), b(seconds)])).reduce((x, y) => x + y);
    const [base, one, two] = await measure([fedora3, a, both]);
    return [
      { label: `${name}, one proxy on PostgreSQL`, base, values: [one] },
      { label: `${name}, two proxies on PostgreSQL`, base, values: [two] },
    ];
  });
  await Promise.all(proxies.map((proxy) => proxy.stop()));
  return tables.flat();
}

/** These restart the proxies or start others. */
export const ON_OWN_PROXIES = {
  'first-reads': firstReads,
  'beyond-memory': beyondMemory,
  crawl: firstCrawl,
  postgres: onPostgres,
};

export const ON_ANY_PROXY = { 'under-load': underLoad, 'large-objects': largeObjects, 'edit-history': editsAfterMany };
