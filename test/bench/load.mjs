// Makes requests as an administrator, and counts how many a server answers in a second.
import { execFile } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import http from 'node:http';
import net from 'node:net';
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

/** Whether this is a whole answer. It must be a 200. */
function isWhole(answer, url) {
  const start = answer.indexOf('\r\n\r\n') + 4;
  if (start < 4) return false;
  const head = answer.toString('latin1', 0, start);
  if (!head.startsWith('HTTP/1.1 200')) throw new Error(`${url}: ${head.slice(0, 12)}`);
  const length = /content-length: *(\d+)/i.exec(head)?.[1];
  return length ? answer.length >= start + Number(length) : answer.subarray(-7).toString() === '\r\n0\r\n\r\n';
}

/**
 * Eight connections ask for each path that `next` gives, until it gives none. The answer is the milliseconds that each
 * took. It works on bare sockets, since wrk cannot ask for each thing once, and Node's client would be the slower side.
 */
export async function readEach(base, next) {
  const { hostname, port, host, pathname } = new URL(base);
  const times = [];
  const client = async () => {
    let [socket, chunks] = [];
    for (let path = next(); path !== undefined; path = next()) {
      const start = performance.now();
      socket ??= net.connect({ host: hostname, port, noDelay: true });
      chunks ??= socket[Symbol.asyncIterator]();
      socket.write(`GET ${pathname}${path} HTTP/1.1\r\nHost: ${host}\r\nAuthorization: ${authorization}\r\n\r\n`);
      let answer;
      do {
        const { value } = await chunks.next();
        if (!value) throw new Error(`${base}${path}: the connection was closed`);
        answer = answer ? Buffer.concat([answer, value]) : value;
      } while (!isWhole(answer, base + path));
      times.push(performance.now() - start);
      if (!answer.includes('Connection: close')) continue;
      socket.destroy();
      [socket, chunks] = [];
    }
    socket?.destroy();
  };
  await Promise.all(Array.from({ length: 8 }, client));
  return times;
}
