// What the benchmarks share: a scratch folder, a proxy in a process of its own, and a table of results.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { startFedora4 } from '../../dist/server/demo/fedora4-server.js';
import { call, dropConnections, LOGIN, must } from './load.mjs';
import { unique } from './objects.mjs';

export const MAIN = join(import.meta.dirname, '../../dist/server/cli/main.js');

// The launchers' own options suit tests. Here both Fedoras get what Java gives a server by default.
const AS_A_SERVER = '-XX:TieredStopAtLevel=4 -XX:-UseSerialGC -XX:+UseG1GC -Xmx3g';
process.env.JAVA_OPTS = `${AS_A_SERVER} ${process.env.JAVA_OPTS ?? ''}`;

/** Gives `work` a folder, and `keep` for each server that it starts. Both are cleared away however it ends. */
export async function withServers(work) {
  const folder = await mkdtemp(join(tmpdir(), 'fcrepo3-proxy-bench-'));
  const starting = [];
  const keep = (server) => starting[starting.push(server) - 1];
  const interrupted = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]).then(() => {
    throw new Error('Interrupted');
  });
  try {
    await Promise.race([work(folder, keep), interrupted]);
  } catch (error) {
    console.error(error);
    process.exitCode = 1;
  }
  for (const { value } of (await Promise.allSettled(starting)).reverse()) await value?.stop();
  await rm(folder, { recursive: true, force: true });
  process.exit();
}

export function requireLocal(flags) {
  for (const name of ['fedora3', 'fedora4', 'fedora6', 'proxy']) {
    if (flags[name] && !['localhost', '127.0.0.1'].includes(new URL(flags[name]).hostname))
      throw new Error(`--${name} must be on localhost, since the benchmark fills it with objects`);
  }
}

export function runningOrNewFedora4(flags, folder, keep) {
  requireLocal(flags);
  if (flags.fedora4 && !flags.events) throw new Error('--fedora4 needs --events');
  return flags.fedora4 ? { url: flags.fedora4, events: flags.events } : keep(startFedora4(join(folder, 'fedora4')));
}

export async function newContainer(restRoot) {
  const url = `${restRoot}/bench-${unique()}`;
  await must('PUT', url);
  return url;
}

export async function untilReady(url) {
  while ((await call('GET', new URL('/readyz', url))).status !== 200) await sleep(50);
}

/** With the settings that a site gets by default: the stock policies, and a log at the level of `info`. */
export async function startProxy({ root, data, events, config, storage, database, cacheBytes }) {
  const flags = ['--fedora4', root, '--port', '0', '--data', data, '--admin', LOGIN];
  if (events) flags.push('--events', events);
  if (storage) flags.push('--fedora3-storage', storage);
  if (config) flags.push('--config', config);
  if (database) flags.push('--database', database);
  const shrinking = cacheBytes
    ? ['--import', new URL(`small-caches.mjs?bytes=${cacheBytes}`, import.meta.url).href]
    : [];
  const child = spawn(process.execPath, [...shrinking, MAIN, 'serve', ...flags], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  const url = await new Promise((resolve, reject) => {
    createInterface(child.stdout).on('line', (line) => {
      if (line.includes('"Listening"')) resolve(JSON.parse(line).url);
      if (/"level":"(warn|error)"/.test(line)) console.error(line);
    });
    exited.then(() => reject(new Error('The proxy did not start')));
  });
  const stop = async () => {
    child.kill();
    await exited;
  };
  return { url, pid: child.pid, stop };
}

/** The peaks of a proxy and its query processes, added up. Node's own code, which they share, counts once. Needs Linux. */
export function peakMegabytes({ pid }) {
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? [];
  const read = (id, name) =>
    new RegExp(`${name}:\\s*(\\d+)`).exec(readFileSync(`/proc/${id}/status`, 'utf8'))[1] / 1024;
  return Math.round(
    children.reduce((total, id) => total + read(id, 'VmHWM') - read(id, 'RssFile'), read(pid, 'VmHWM')),
  );
}

export const textOption = (fallback) => ({ type: 'string', ...(fallback && { default: fallback }) });

export function wholeNumbers(flags, ...names) {
  return names.map((name) => {
    if (!/^[1-9]\d*$/.test(flags[name])) throw new Error(`--${name} must be a whole number above 0`);
    return Number(flags[name]);
  });
}

export const progress = (text) => console.error(`${String(Math.round(process.uptime())).padStart(4)} s  ${text}`);
export async function millisecondsOf(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export async function inTurn(items, work) {
  const results = [];
  for (const item of items) {
    dropConnections();
    results.push(await work(item));
  }
  return results;
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const figure = (value) => value.toLocaleString('en', { maximumFractionDigits: value < 100 ? 1 : 0 });
export const ratio = (value, base) => (value / base).toFixed(value / base < 10 ? 2 : 1);

export function printTable(caption, heading, rows) {
  const machine = `${cpus().length} cores of ${cpus()[0].model.trim()}, Node.js ${process.versions.node}`;
  const lines = [heading, heading.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`\n${caption}, on ${machine}.\n\n${lines.join('\n')}`);
}
