// Shows what becomes slower or larger as a repository grows. docs/performance.md has the options. It needs Linux.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { PREFER } from '../../dist/server/stores/ldp/client.js';
import { makeLeaves, putContainer, transact } from './bare.mjs';
import {
  figure,
  median,
  millisecondsOf,
  newContainer,
  peakMegabytes,
  printTable,
  progress,
  ratio,
  runningOrNewFedora4,
  startProxy,
  textOption,
  untilReady,
  wholeNumbers,
  withServers,
} from './harness.mjs';
import { dropConnections, must, rate, requireWrk } from './load.mjs';
import { editRelsExt, ingest, unique } from './objects.mjs';
import { CATALOG_READS, reading, WRITERS } from './workloads.mjs';

const { values: flags } = parseArgs({
  options: {
    objects: textOption('20000'),
    versions: textOption('200'),
    seconds: textOption('2'),
    fedora4: textOption(),
    events: textOption(),
  },
});
const [objects, versions, seconds] = wholeNumbers(flags, 'objects', 'versions', 'seconds');
const [few, members, written] = [10, 2, 50].map((part) => Math.ceil(objects / part));
const FEWEST = 200;
const SMALL = Math.max(few, FEWEST);
const [ROUNDS, WRITES, CRAWLERS] = [3, 15, 4];
/** Just small enough to be cached, so that reading them all fills the cache of content. */
const CACHED_BYTES = 200_000;
const LAYOUT = join(import.meta.dirname, '../../examples/layouts/islandora.json');
// Containers alone have no OBJ.
const READS = { ...CATALOG_READS, history: reading('/datastreams/DC/history?format=xml') };

const rows = [];
function report(name, target, base, value) {
  rows.push([name, figure(base), figure(value), ratio(value, base), target]);
  progress(rows.at(-1).join(', '));
}

/** Objects a second, if each container down to `depth` is listed and each object there is described with its parts. */
async function describingRate(url, depth) {
  let level = [url];
  const ms = await millisecondsOf(async () => {
    for (let n = 0; n <= depth; n++) {
      const headers = { accept: 'application/n-triples', prefer: n < depth ? PREFER.childrenOnly : PREFER.embedded };
      const children = [];
      await rate({ clients: CRAWLERS, count: level.length }, async (index) => {
        const { text } = await must('GET', level[index], undefined, headers);
        if (n < depth) children.push(...[...text.matchAll(/#contains> <([^>]+)>/g)].map(([, child]) => child));
      });
      if (n < depth) level = children;
    }
  });
  return (1000 * level.length) / ms;
}

/** Bare containers, as a migration leaves them. Whole objects would take too long to store. */
async function storeContainers(restRoot, root) {
  const [first, others] = [await makeLeaves(root, '/first'), await makeLeaves(root, '/others')];
  const leaves = new Map();
  for (let n = 0; n < objects; n++) {
    const leaf = root.slice(restRoot.length) + (n < SMALL ? first : others)(n);
    leaves.set(leaf, [...(leaves.get(leaf) ?? []), n]);
  }
  // Thousands of commits side by side make Fedora 4's file store close itself.
  for (const [leaf, numbers] of leaves) {
    await transact(restRoot, async (transaction) => {
      for (const n of numbers) {
        const parent = n < SMALL ? 'bench:collection' : n < SMALL + members ? 'bench:large' : `bench:set${n % 50}`;
        await putContainer(`${transaction}${leaf}/${n}`, `bench:${n}`, parent, n);
      }
    });
  }
}

/** The caches start empty, since a crawl does not fill them. */
async function compareReads(small, large) {
  for (const [name, workload] of Object.entries(READS)) {
    // Each asks about all of its own objects. The collection that is paged is the same in both.
    const sides = [workload(small, SMALL), workload(large, name === 'collection-page' ? SMALL : objects)];
    const rates = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      for (const [side, run] of sides.entries()) {
        dropConnections();
        rates[side].push(await run(seconds));
      }
    }
    const sizes = `${figure(SMALL)} and ${figure(objects)} objects`;
    if (name === 'profile') report(`${name} a second, first turn, ${sizes}`, 'at least 0.5', rates[0][0], rates[1][0]);
    report(`${name} a second, ${sizes}`, 'at least 0.5', ...rates.map(median));
  }
}

async function compareWrites(name, ...writes) {
  const times = writes.map(() => []);
  for (let n = 0; n < WRITES; n++)
    for (const [side, write] of writes.entries()) times[side].push(await millisecondsOf(() => write(n)));
  report(name, 'at most 2', ...times.map(median));
}

async function compareHistories(base) {
  const edit = (pid, n) => editRelsExt(base, pid, 'written:set', n);
  for (let n = 0; n < versions; n++) await edit(`written:${written - 1}`, n);
  for (let n = 0; n < WRITES; n++) await ingest(base, `unedited:${n}`, 'written:set', n);
  await compareWrites(
    `An edit in ms, after 1 and ${versions} versions`,
    (n) => edit(`unedited:${n}`, n + 1),
    (n) => edit(`written:${written - 1}`, n),
  );
}

await withServers(async (folder, keep) => {
  if (objects < 2 * FEWEST) throw new Error(`--objects must be at least ${2 * FEWEST}`);
  await requireWrk();
  progress('Starting Fedora 4');
  const { url: restRoot, events } = await runningOrNewFedora4(flags, folder, keep);
  const root = await newContainer(restRoot);
  const crawled = async (name, options) => {
    const proxy = await keep(startProxy({ root, data: join(folder, name), config: LAYOUT, ...options }));
    return { ...proxy, seconds: (await millisecondsOf(() => untilReady(proxy.url))) / 1000 };
  };

  progress(`Ingesting ${written} objects`);
  const writer = await crawled('writer');
  await rate({ clients: WRITERS, count: written }, (n) =>
    ingest(writer.url, `written:${n}`, 'written:set', n, CACHED_BYTES),
  );
  await writer.stop();
  await describingRate(`${root}/fedora3/objects`, 3);
  const rebuilt = await crawled('rebuilt');
  await rebuilt.stop();
  report(
    `${written} ingested objects, described and crawled a second`,
    'at least 0.7',
    await describingRate(`${root}/fedora3/objects`, 3),
    written / rebuilt.seconds,
  );

  progress(`Storing ${objects} containers`);
  await storeContainers(restRoot, root);
  progress('Crawling them');
  const small = await crawled('small', { root: `${root}/first`, events });
  const large = await crawled('large', { events });
  report(
    `${figure(objects)} containers, described and crawled a second`,
    'at least 0.7',
    await describingRate(`${root}/first`, 2),
    (objects + written) / large.seconds,
  );

  for (const { url } of [small, large]) await untilReady(url);
  await rate({ clients: WRITERS, count: written }, (n) =>
    must('GET', `${large.url}/objects/written:${n}/datastreams/OBJ/content`),
  );
  await compareReads(small.url, large.url);
  await reading('/objectXML')(large.url, objects)(seconds);
  await compareHistories(large.url);
  await compareWrites(
    `An ingest in ms, beside 0 and ${figure(members)} members`,
    (n) => ingest(large.url, `new:${unique()}`, `new:${unique()}`, n),
    (n) => ingest(large.url, `new:${unique()}`, 'bench:large', n),
  );
  const sizes = `${figure(SMALL)} and ${figure(objects)} objects`;
  report(`Peak memory of all processes in MB, ${sizes}`, 'under 400 MB', ...[small, large].map(peakMegabytes));
  await Promise.all([small.stop(), large.stop()]);
  const megabytesOf = (name) => statSync(join(folder, name, 'catalog.sqlite')).size / 1e6;
  report(`Catalog on disk in MB, ${sizes}`, '', megabytesOf('small'), megabytesOf('large'));
  printTable('Growth', ['Measure', 'First', 'Second', 'Ratio', 'Aim'], rows);
});
