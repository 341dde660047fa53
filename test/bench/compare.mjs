// Runs the same workloads on Fedora 3.8.1 and on the proxy, turn about. docs/performance.md has the options.
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { startFedora3 } from '../../dist/server/demo/fedora3-server.js';
import { startFedora6 } from '../../dist/server/demo/fedora6-server.js';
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
import { call, dropConnections, emptyAnswers, must, requireWrk } from './load.mjs';
import { ON_ANY_PROXY, ON_OWN_PROXIES } from './real-size.mjs';
import { fill, WORKLOADS } from './workloads.mjs';

const ROUNDS = 3;
const OTHERS = { ...ON_OWN_PROXIES, ...ON_ANY_PROXY };
const { postgres, ...RESTARTING } = ON_OWN_PROXIES;
// PostgreSQL comes last, since its proxies leave a subscription behind, whose events would fill the broker.
const ALL = Object.keys({ ...RESTARTING, ...WORKLOADS, ...ON_ANY_PROXY, postgres });

const { values: flags } = parseArgs({
  options: {
    objects: textOption('2000'),
    seconds: textOption('2'),
    'warm-up': textOption('10'),
    versions: textOption('200'),
    largest: textOption('2000'),
    store: textOption('4'),
    only: textOption(),
    fedora3: textOption(),
    fedora4: textOption(),
    events: textOption(),
    fedora6: textOption(),
    events6: textOption(),
    database: textOption(),
    keep: textOption(),
    proxy: textOption(),
  },
});
const [objects, seconds, warmUp, versions] = wholeNumbers(flags, 'objects', 'seconds', 'warm-up', 'versions');
const [largest] = wholeNumbers(flags, 'largest');
const stores = flags.store.split(',');

function obstacleTo(name) {
  if (flags.proxy && name in ON_OWN_PROXIES) return `${name} starts proxies of its own, and cannot use --proxy`;
  return name === 'postgres' && !flags.database ? 'postgres needs --database' : undefined;
}

const names = flags.only?.split(',') ?? ALL.filter((name) => !obstacleTo(name));

function checkFlags() {
  const unknown = names.find((name) => !ALL.includes(name));
  if (unknown !== undefined) throw new Error(`--only takes ${ALL.join(', ')}, and not ${unknown}`);
  const obstacle = names.map(obstacleTo).find(Boolean);
  if (obstacle) throw new Error(obstacle);
  if (!/^(4|6|4,6|6,4)$/.test(flags.store)) throw new Error('--store takes 4, 6 or 4,6');
  if (flags.proxy && stores.length > 1) throw new Error('--proxy has one store');
  if (flags.fedora6 && !flags.events6 && !flags.proxy) throw new Error('--fedora6 needs --events6');
  if (flags.keep && stores.some((store) => !flags[`fedora${store}`])) throw new Error('--keep needs running stores');
  if (objects < 200 && names.includes('collection-page'))
    throw new Error('--objects must be at least 200, so that every page of the collection is full');
  requireLocal(flags);
}

async function fedora3(folder, keep) {
  if (flags.fedora3) return flags.fedora3;
  return (await keep(startFedora3(join(folder, 'fedora3')))).url;
}

function runningOrNew(store, folder, keep) {
  if (store === '4') return runningOrNewFedora4(flags, folder, keep);
  return flags.fedora6 ? { url: flags.fedora6, events: flags.events6 } : keep(startFedora6(join(folder, 'fedora6')));
}

async function keptContainer(restRoot) {
  const url = `${restRoot}/bench-kept`;
  if ((await call('HEAD', url)).status === 404) await must('PUT', url);
  return url;
}

/** A store with a proxy in front of it. */
async function openSite(store, folder, keep) {
  const name = `Fedora ${store}`;
  const row = (label, base, value) => ({
    label: `${label} on ${name}`,
    base,
    values: stores.map((each) => (each === store ? value : undefined)),
  });
  if (flags.proxy) return { name, row, url: flags.proxy, restRoot: flags[`fedora${store}`] };
  const { url: restRoot, events } = await runningOrNew(store, folder, keep);
  const root = await (flags.keep ? keptContainer : newContainer)(restRoot);
  const site = { name, row, restRoot, root, events, data: join(flags.keep ?? folder, `proxy${store}`) };
  site.restart = async (options) => {
    await site.stop?.();
    Object.assign(site, await keep(startProxy({ root, events, data: site.data, ...options })));
    await untilReady(site.url);
  };
  await site.restart();
  return site;
}

/** Each side's median rate once warm. The warm-up lets a JVM compile, and the proxy fill its caches. */
async function measure(sides) {
  const rounds = [];
  for (const length of [warmUp, ...Array(ROUNDS).fill(seconds)]) {
    const rates = [];
    for (const side of sides) {
      dropConnections();
      rates.push(await side(length));
    }
    rounds.push(rates);
  }
  return sides.map((_, side) => median(rounds.slice(1).map((rates) => rates[side])));
}

async function compare(name, { old, sites }) {
  const sides = [];
  for (const base of [old, ...sites.map(({ url }) => url)]) {
    dropConnections();
    sides.push(await WORKLOADS[name](base, objects));
  }
  const bare = BARE_WRITES[name] ? sites.filter(({ restRoot }) => restRoot) : [];
  for (const { restRoot } of bare) sides.push(await BARE_WRITES[name](restRoot));
  const [base, ...rates] = await measure(sides);
  return [
    { label: name === 'download' ? 'download (MB)' : name, base, values: rates.slice(0, sites.length) },
    ...bare.map((site, n) => site.row(`${name}, against the bare requests`, rates[sites.length + n], rates[n])),
  ];
}

const cellsOf = ({ label, base, values }) => [
  label,
  figure(base),
  ...stores.flatMap((_, n) => (values[n] === undefined ? ['', ''] : [figure(values[n]), ratio(values[n], base)])),
];

await withServers(async (folder, keep) => {
  checkFlags();
  await requireWrk();
  progress('Starting the servers');
  const opening = stores.map((store) => openSite(store, folder, keep));
  const [old, ...sites] = await Promise.all([fedora3(folder, keep), ...opening]);
  progress(`Storing ${objects} objects in each`);
  await Promise.all([old, ...sites.map(({ url }) => url)].map((base) => fill(base, objects)));
  emptyAnswers.set(new URL(old).origin, 0);
  const sizes = { objects, seconds, warmUp, versions, largest };
  const bench = { old, sites, ...sizes, database: flags.database, folder, keep, measure };
  const rows = [];
  for (const name of names) {
    for (const row of await (OTHERS[name] ? OTHERS[name](bench) : compare(name, bench))) {
      rows.push(cellsOf(row));
      progress(rows.at(-1).join(' | '));
    }
  }
  const heading = ['Workload', 'Fedora 3, or as named', ...sites.flatMap(({ name }) => [`Proxy on ${name}`, 'Ratio'])];
  printTable(`Operations a second with ${figure(objects)} objects`, heading, rows);
  console.log(`\nSearches that Fedora 3 wrongly answered with nothing: ${[...emptyAnswers.values()]}.`);
});
