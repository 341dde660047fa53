// Runs the same workloads on Fedora 3.8.1 and on the proxy, turn about. docs/performance.md has the options.
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { startFedora3 } from '../../dist/server/demo/fedora3-server.js';
import { BARE_WRITES } from './bare.mjs';
import {
  figure,
  median,
  newContainer,
  printTable,
  progress,
  ratio,
  requireLocal,
  runningOrNewFedora4,
  startProxy,
  textOption,
  untilReady,
  wholeNumbers,
  withServers,
} from './harness.mjs';
import { dropConnections, emptyAnswers, requireWrk } from './load.mjs';
import { fill, WORKLOADS } from './workloads.mjs';

const ROUNDS = 3;

const { values: flags } = parseArgs({
  options: {
    objects: textOption('2000'),
    seconds: textOption('2'),
    'warm-up': textOption('10'),
    only: textOption(Object.keys(WORKLOADS).join()),
    fedora3: textOption(),
    fedora4: textOption(),
    events: textOption(),
    proxy: textOption(),
  },
});
const [objects, seconds, warmUp] = wholeNumbers(flags, 'objects', 'seconds', 'warm-up');
const names = flags.only.split(',');

function checkFlags() {
  const unknown = names.find((name) => !Object.hasOwn(WORKLOADS, name));
  if (unknown !== undefined) throw new Error(`--only takes ${Object.keys(WORKLOADS).join(', ')}, and not ${unknown}`);
  if (objects < 200 && names.includes('collection-page'))
    throw new Error('--objects must be at least 200, so that every page of the collection is full');
  requireLocal(flags);
}

async function fedora3(folder, keep) {
  if (flags.fedora3) return flags.fedora3;
  return (await keep(startFedora3(join(folder, 'fedora3')))).url;
}

async function proxyAndFedora4(folder, keep) {
  if (flags.proxy) return { proxy: flags.proxy, restRoot: flags.fedora4 };
  const { url: restRoot, events } = await runningOrNewFedora4(flags, folder, keep);
  const root = await newContainer(restRoot);
  const { url } = await keep(startProxy({ root, events, data: join(folder, 'proxy') }));
  await untilReady(url);
  return { proxy: url, restRoot };
}

/** Each side's first rate, and its median once warm. The warm-up lets a JVM compile, and the proxy fill its caches. */
async function measure(sides) {
  const round = async (length = seconds) => {
    const rates = [];
    for (const side of sides) {
      dropConnections();
      rates.push(await side(length));
    }
    return rates;
  };
  const cold = await round();
  await round(warmUp);
  const warm = [];
  while (warm.length < ROUNDS) warm.push(await round());
  return { cold, warm: sides.map((_, side) => median(warm.map((rates) => rates[side]))) };
}

await withServers(async (folder, keep) => {
  checkFlags();
  await requireWrk();
  progress('Starting the servers');
  const [old, { proxy, restRoot }] = await Promise.all([fedora3(folder, keep), proxyAndFedora4(folder, keep)]);
  progress(`Storing ${objects} objects in each`);
  await Promise.all([old, proxy].map((base) => fill(base, objects)));
  emptyAnswers.set(new URL(old).origin, 0);
  const rows = [];
  for (const name of names) {
    const sides = [];
    for (const base of [old, proxy]) {
      dropConnections();
      sides.push(await WORKLOADS[name](base, objects));
    }
    if (restRoot && BARE_WRITES[name]) sides.push(await BARE_WRITES[name](restRoot));
    const { cold, warm } = await measure(sides);
    const against = (label, side) => [
      label,
      ...[warm, cold].flatMap((rates) => [figure(rates[side]), figure(rates[1]), ratio(rates[1], rates[side])]),
    ];
    rows.push(against(name === 'download' ? 'download (MB)' : name, 0));
    if (sides[2]) rows.push(against(`${name}, against bare Fedora 4`, 2));
    progress(`${name}: ${warm.map(figure).join(', ')}`);
  }
  const heading = ['Workload', 'Fedora, warm', 'Proxy, warm', 'Ratio', 'Fedora, cold', 'Proxy, cold', 'Ratio'];
  printTable(`Operations a second with ${figure(objects)} objects`, heading, rows);
  console.log(`\nSearches that Fedora 3 wrongly answered with nothing: ${[...emptyAnswers.values()]}.`);
});
