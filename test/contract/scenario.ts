// Replays requests that were recorded on Fedora 3.8.1, and compares the answers.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import http from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { difference, normalise } from './compare.ts';

const ALWAYS_COMPARED = ['content-type', 'location', 'content-range'];

const bytes = (source, fill) =>
  source.base64 ? Buffer.from(source.base64, 'base64') : Buffer.from(fill(source.body ?? ''));

async function send(base, request, variables) {
  const value = (name) => {
    if (!(name in variables)) throw new Error(`an earlier step did not capture ${name}`);
    return variables[name];
  };
  const fill = (text) =>
    text.replace(/\{\{(\w+)(\|url)?\}\}/g, (_, name, url) => (url ? encodeURIComponent(value(name)) : value(name)));
  const headers = Object.fromEntries(Object.entries(request.headers ?? {}).map(([name, text]) => [name, fill(text)]));
  const user = request.user === undefined ? 'fedoraAdmin:fedoraAdmin' : request.user;
  if (user) headers.authorization = `Basic ${Buffer.from(user).toString('base64')}`;
  const body = bytes(request, fill);
  const { hostname, port, pathname } = new URL(base);
  const options = {
    hostname,
    port,
    method: request.method,
    path: pathname + fill(request.path),
    headers,
    agent: false,
    timeout: 20_000,
  };
  return new Promise((resolve, reject) => {
    const outgoing = http.request(options, (response) => {
      response
        .toArray()
        .then(
          (chunks) => resolve({ status: response.statusCode, headers: response.headers, body: Buffer.concat(chunks) }),
          reject,
        );
    });
    outgoing.on('error', reject).on('timeout', () => outgoing.destroy(new Error('no answer in 20 s')));
    outgoing.end(body.length ? body : undefined);
  });
}

function asText(body) {
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(body);
  } catch {
    return `${body.length} bytes, sha1 ${createHash('sha1').update(body).digest('hex')}`;
  }
}

/** The step's own rules over the defaults that its recorded answer implies. */
function rulesFor(step, { status, headers, body }) {
  const type = headers['content-type'] ?? '';
  const prose = status >= 400 || type.includes('html');
  const parsed =
    type.includes('xml') && body.trimStart().startsWith('<') ? 'xml' : type.includes('json') && body ? 'json' : 'exact';
  const compared = [...(status >= 400 ? [] : ALWAYS_COMPARED), ...(step.compare?.headers ?? [])];
  return {
    body: prose ? 'none' : parsed,
    ...step.compare,
    headers: compared.filter((name) => !step.compare?.skipHeaders?.includes(name)),
  };
}

async function play(base, step, run) {
  const response = await send(base, step.request, run.variables);
  const text = asText(response.body);
  for (const [name, pattern] of Object.entries(step.capture ?? {})) {
    const found = new RegExp(pattern).exec(text);
    if (found) run.variables[name] = found[1];
  }
  const kept = [...ALWAYS_COMPARED, ...(step.compare?.headers ?? [])].filter((name) => name in response.headers);
  const headers = Object.fromEntries(kept.map((name) => [name, normalise(String(response.headers[name]), run)]));
  return { status: response.status, headers, body: normalise(text, run) };
}

/** Serves the scenario's files on loopback, for datastreams that point at a URL. */
async function serveOrigin(files = {}) {
  const server = http.createServer((request, response) => {
    const file = files[request.url.split('?')[0]];
    if (!file) return response.writeHead(404).end();
    const body = file.echo ? Buffer.from(request.url) : bytes(file, (text) => text);
    response
      .writeHead(file.status ?? 200, { ...(file.chunked ? {} : { 'content-length': body.length }), ...file.headers })
      .end(body);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return server;
}

async function purge(base, pids, variables) {
  for (const pid of pids) {
    const path = `/objects/${pid.startsWith('{{') ? pid : encodeURIComponent(pid)}`;
    await send(base, { method: 'DELETE', path }, variables).catch(() => {});
  }
}

export const readScenario = (file) => JSON.parse(readFileSync(file, 'utf8'));

/** Declares one test for each step. `baseUrl` is asked once the proxy has started. */
export function testScenario(scenario, baseUrl) {
  let base, origin, run;
  beforeAll(async () => {
    base = baseUrl();
    origin = await serveOrigin(scenario.origin);
    const variables = { base, origin: `http://127.0.0.1:${origin.address().port}`, host: new URL(base).host };
    run = { variables, fresh: Date.now() - 2000 };
    await purge(base, scenario.pids, variables);
  });
  afterAll(async () => {
    await purge(base, scenario.pids, run.variables);
    origin.closeAllConnections();
    origin.close();
  });
  for (const step of scenario.steps) {
    test(step.name, async () => {
      const actual = await play(base, step, run);
      expect(difference(step.response, actual, rulesFor(step, step.response))).toBeNull();
      await sleep(3); // Keeps two writes out of one millisecond.
    });
  }
}
