// Makes requests as an administrator, and counts how many a server answers in a second.
import { execFile } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import http from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

export const LOGIN = 'fedoraAdmin:fedoraAdmin';
const authorization = `Basic ${btoa(LOGIN)}`;
const agent = new http.Agent({ keepAlive: true });

/** A server may have closed the connections that lay idle during another's turn. */
export const dropConnections = () => agent.destroy();

export function open(method, url, body, headers) {
  return new Promise((resolve, reject) => {
    http
      .request(url, { method, agent, headers: { authorization, ...headers } }, resolve)
      .on('error', reject)
      .end(body);
  });
}

export async function call(...request) {
  const response = await open(...request);
  const text = Buffer.concat(await response.toArray()).toString();
  return { status: response.statusCode, headers: response.headers, text };
}

export async function must(method, url, ...rest) {
  const answer = await call(method, url, ...rest);
  if (answer.status >= 300)
    throw new Error(`${method} ${url.slice(0, 120)}: ${answer.status} ${answer.text.slice(0, 200)}`);
  return answer;
}

/** Fedora 3 now and then finds nothing when two ask at once. Such answers are counted here, by server. */
export const emptyAnswers = new Map();

export async function expectMatches(url, pattern, expected) {
  const found = (await must('GET', url)).text.match(pattern)?.length ?? 0;
  const origin = found === 0 && new URL(url).origin;
  if (emptyAnswers.has(origin)) emptyAnswers.set(origin, emptyAnswers.get(origin) + 1);
  else if (found !== expected) throw new Error(`${url.slice(0, 120)}: ${found} results, and not ${expected}`);
}

/** Operations a second, by so many callers at once, until the time or the count runs out. */
export async function rate({ clients, seconds = Infinity, count = Infinity }, operation) {
  const start = performance.now();
  let next = 0;
  const client = async () => {
    while (next < count && performance.now() - start < seconds * 1000) await operation(next++);
  };
  await Promise.all(Array.from({ length: clients }, client));
  return next / ((performance.now() - start) / 1000);
}

/** Eight connections, each asking for `before`, a number below `count`, and `after`. Node would be the slower side. */
export async function wrk(before, count, after, seconds) {
  const { origin, pathname } = new URL(before);
  const folder = await mkdtemp(join(tmpdir(), 'fcrepo3-proxy-wrk-'));
  const script = join(folder, 'read.lua');
  const path = `"${pathname}" .. math.random(0, ${count - 1}) .. "${after}"`;
  await writeFile(
    script,
    `wrk.headers["Authorization"] = "${authorization}"\nrequest = function() return wrk.format("GET", ${path}) end`,
  );
  try {
    const flags = ['-t1', '-c8', `-d${seconds}s`, '--timeout', '20s', '-s', script, origin];
    const { stdout } = await promisify(execFile)('wrk', flags);
    if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(`Reading ${after} gave errors:\n${stdout}`);
    return Number(/Requests\/sec:\s+([\d.]+)/.exec(stdout)[1]);
  } finally {
    await rm(folder, { recursive: true });
  }
}

export async function requireWrk() {
  await promisify(execFile)('wrk', ['-v']).catch(({ code }) => {
    if (code === 'ENOENT') throw new Error('The benchmark needs wrk, which is a package of that name in Debian.');
  });
}
