// Serving and moving from Fedora 3's storage: beside migration-utils, beside the store's bare rates, and as it grows.
import { execFile } from 'node:child_process';
import { createReadStream, readdirSync, statSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { parseArgs, promisify } from 'node:util';
import { request } from 'undici';
import { startFedora4 } from '../../dist/server/demo/fedora4-server.js';
import { startFedora6 } from '../../dist/server/demo/fedora6-server.js';
import { writeLarge, writeObjects } from './akubra.mjs';
import { bareIngests } from './bare.mjs';
import {
  figure,
  MAIN,
  median,
  newContainer,
  peakMegabytes,
  printTable,
  progress,
  ratio,
  requireLocal,
  startProxy,
  textOption,
  untilReady,
  wholeNumbers,
  withServers,
} from './harness.mjs';
import { dropConnections, must } from './load.mjs';
import { unique } from './objects.mjs';
import { WRITERS } from './workloads.mjs';

const { values: flags } = parseArgs({
  options: {
    only: textOption('start,move,large,growth'),
    // The REST root of a running Fedora 4 or 6. Without it, a Fedora 4 is started.
    store: textOption(),
    // The command that runs it, such as "java -jar migration-utils-6.5.1-driver.jar".
    'migration-utils': textOption(),
    'fedora6-port': textOption(),
    objects: textOption('2000'),
    moved: textOption('200'),
    megabytes: textOption('1000'),
    rounds: textOption('3'),
    sizes: textOption('10000,100000'),
    'skip-audit': { type: 'boolean' },
  },
});
const [objects, moved, megabytes, rounds] = wholeNumbers(flags, 'objects', 'moved', 'megabytes', 'rounds');
const run = promisify(execFile);

async function seconds(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** Times a proxy with no catalog from its start until it is ready, and makes sure that it finds and serves all. */
async function serve({ folder, keep, restRoot }, storage, namespace, count) {
  const [root, data] = [await newContainer(restRoot), join(folder, unique())];
  let proxy;
  const took = await seconds(async () => {
    proxy = await keep(startProxy({ root, data, storage }));
    await untilReady(proxy.url);
    if (!namespace) return;
    const query = `* <info:fedora/fedora-system:def/relations-external#isMemberOfCollection> <info:fedora/${namespace}:all>`;
    const { text } = await must(
      'GET',
      `${proxy.url}/risearch?${new URLSearchParams({ type: 'triples', lang: 'spo', format: 'count', query })}`,
    );
    if (Number(text) !== count) throw new Error(`${text} objects are found, and not ${count}`);
    await must('GET', `${proxy.url}/objects/${namespace}:${count - 1}/datastreams/OBJ/content`);
  });
  return { ...proxy, data, took };
}

/** Objects a second, from the end of the job's listing on. */
async function migrate({ url }, pids) {
  let text;
  const took = await seconds(async () => {
    ({ text } = await must('POST', `${url}/admin/migrate?concurrency=${WRITERS}`, pids.join('\n')));
  });
  if (text.match(/"outcome":"moved"/g)?.length !== pids.length)
    throw new Error(`Not all were moved: ${text.slice(0, 500)}`);
  return pids.length / took;
}

async function start(bench) {
  const [storage, target] = [join(bench.folder, 'start'), join(bench.folder, 'migrated')];
  await writeObjects(storage, 'bench', objects);
  const proxy = await serve(bench, storage, 'bench', objects);
  await proxy.stop();
  const rows = [['The proxy, from its start until all are served and searchable', figure(proxy.took)]];
  if (flags['migration-utils']) {
    const work = join(bench.folder, 'work');
    await mkdir(work);
    const [command, ...args] = flags['migration-utils'].split(' ');
    args.push(
      '-t',
      'akubra',
      '-o',
      join(storage, 'objectStore'),
      '-d',
      join(storage, 'datastreamStore'),
      '-a',
      target,
      '-i',
      work,
    );
    progress('Running migration-utils');
    const migrating = await seconds(() => run(command, args, { maxBuffer: 1 << 30, cwd: work }));
    progress('Starting Fedora 6 on what it wrote');
    let fedora6;
    const indexing = await seconds(async () => {
      fedora6 = await bench.keep(startFedora6(target, undefined, { port: Number(flags['fedora6-port']) || undefined }));
      await must('HEAD', `${fedora6.url}/bench:${objects - 1}/OBJ`);
    });
    await fedora6.stop();
    rows.push(['migration-utils', figure(migrating)], ["Fedora 6's start and indexing", figure(indexing)]);
    rows.push(["The proxy's share of those two", ratio(proxy.took, migrating + indexing)]);
  }
  printTable(`${figure(objects)} objects in Akubra`, ['', 'Seconds'], rows);
}

/** The two take turns, and a first turn of each that does not count warms them up. */
async function inTurns(caption, unit, bare, ours) {
  const results = [];
  for (let round = 0; round <= rounds; round++) {
    dropConnections();
    const theirs = await bare(round);
    dropConnections();
    results.push([theirs, await ours(round)]);
    progress(`${caption}: ${results.at(-1).map(figure).join(' and ')}`);
  }
  const counted = results.slice(1);
  const share = median(counted.map(([theirs, own]) => own / theirs));
  const medians = [0, 1].map((side) => figure(median(counted.map((result) => result[side]))));
  printTable(caption, ['', 'Bare', 'Moved with proof', 'Ratio'], [[unit, ...medians, ratio(share, 1)]]);
}

async function move(bench) {
  const storage = join(bench.folder, 'move');
  await writeObjects(storage, 'bench', moved * (rounds + 1));
  const [proxy, bare] = [await serve(bench, storage), await bareIngests(bench.restRoot)];
  const pids = (round) => Array.from({ length: moved }, (_, n) => `bench:${round * moved + n}`);
  await inTurns(
    `${WRITERS} objects at once`,
    'Objects a second',
    () => bare(moved),
    (round) => migrate(proxy, pids(round)),
  );
  progress(`The proxy took at most ${peakMegabytes(proxy)} MB`);
  await proxy.stop();
}

async function large(bench) {
  const [storage, container] = [join(bench.folder, 'large'), await newContainer(bench.restRoot)];
  for (let round = 0; round <= rounds; round++) await writeLarge(storage, `large:${round}`, megabytes);
  const proxy = await serve(bench, storage);
  const upload = async (round) => {
    // Fedora 4 would keep equal bytes once.
    const file = await writeLarge(join(bench.folder, 'bare'), `bare:${round}`, megabytes);
    const headers = { 'content-type': 'video/mp4', 'content-length': String(statSync(file).size) };
    const took = await seconds(async () => {
      const body = createReadStream(file, { highWaterMark: 1 << 20 });
      const answer = await request(`${container}/${round}`, { method: 'PUT', headers, body, reset: true });
      if (answer.statusCode !== 201) throw new Error(await answer.body.text());
      await answer.body.dump();
    });
    await rm(file);
    return megabytes / took;
  };
  const ours = async (round) => megabytes * (await migrate(proxy, [`large:${round}`]));
  await inTurns(`A file of ${figure(megabytes)} MB`, 'MB a second', upload, ours);
  progress(`The proxy took at most ${peakMegabytes(proxy)} MB`);
  await proxy.stop();
}

/** Gives its seconds and its peak of memory. */
async function audit({ folder }, storage) {
  const peak = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';
  const args = ['--import', peak, MAIN, 'check', '--fedora3-storage', storage, '--report', join(folder, 'audit')];
  let stdout;
  const took = await seconds(async () => {
    ({ stdout } = await run(process.execPath, args));
  });
  return [took, Math.round(Number(stdout.trim().split('\n').at(-1)) / 1024)].map(figure);
}

async function growth(bench) {
  const rows = [];
  for (const count of flags.sizes.split(',').map(Number)) {
    const storage = join(bench.folder, `growth-${count}`);
    await writeObjects(storage, 'bench', count, 100);
    progress(`Serving ${count} objects`);
    const proxy = await serve(bench, storage, 'bench', count);
    const memory = peakMegabytes(proxy);
    await proxy.stop();
    const data = readdirSync(proxy.data).reduce((sum, name) => sum + statSync(join(proxy.data, name)).size, 0);
    progress(`Ready after ${figure(proxy.took)} s, in ${memory} MB`);
    const audited = flags['skip-audit'] ? ['', ''] : await audit(bench, storage);
    rows.push([...[count, proxy.took, (1000 * proxy.took) / count, memory, data / 1e6].map(figure), ...audited]);
  }
  const heading = [
    'Objects',
    'Seconds until ready',
    'ms an object',
    'Memory, MB',
    '`--data`, MB',
    'Audit, seconds',
    'Audit, MB',
  ];
  printTable('As the storage grows', heading, rows);
}

await withServers(async (folder, keep) => {
  requireLocal({ fedora4: flags.store });
  const restRoot = flags.store ?? (await keep(startFedora4(join(folder, 'fedora4')))).url;
  const parts = { start, move, large, growth };
  for (const name of flags.only.split(',')) {
    if (!Object.hasOwn(parts, name)) throw new Error(`--only takes ${Object.keys(parts).join(', ')}`);
    await parts[name]({ folder, keep, restRoot });
  }
});
