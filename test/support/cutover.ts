// A proxy beside the run's real Fedora 3.
import { randomUUID } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, inject } from 'vitest';
import { runCli } from './cli.ts';
import { ADMIN, must, send, valuesOf } from './http.ts';
import { startRelay } from './relay.ts';

export const withLogin = (url) => url.replace('//', `//${ADMIN}@`);

/** The options for a cutover. */
export const beside = (options) => ({ fedora3: withLogin(inject('fedora3')), ...options });

/** Calls Fedora 3 itself, past the proxy. */
export const fedora3 = {
  send: (method, path, options) => send(method, inject('fedora3') + path, { user: ADMIN, ...options }),
  must: (method, path, options) => must(method, inject('fedora3') + path, { user: ADMIN, ...options }),
  text: async (path) => (await fedora3.must('GET', path)).text,
  ingest: (pid, body) => fedora3.must('POST', `/objects/${pid}`, body && { type: 'text/xml', body }),
  async purge(namespace) {
    const find = async () =>
      valuesOf(await fedora3.text(`/objects?pid=true&resultFormat=xml&maxResults=100&query=pid~${namespace}:*`), 'pid');
    for (let pids = await find(); pids.length > 0; pids = await find())
      for (const pid of pids) await fedora3.must('DELETE', `/objects/${encodeURIComponent(pid)}`);
  },
};

/** Gives a suite a namespace of its own in Fedora 3, and a relay to reach that by. */
export function useFedora3(namespace) {
  const used = {};
  beforeAll(async () => {
    await fedora3.purge(namespace);
    used.relay = await startRelay(inject('fedora3'));
    used.options = { fedora3: withLogin(used.relay.url) };
  });
  afterAll(async () => {
    await used.relay.close();
    await fedora3.purge(namespace);
  });
  return used;
}

const scratchFile = () => join(inject('scratch'), randomUUID());

/** A list among the arguments becomes `--pids`. */
function runJob(command, proxy, args) {
  const flags = args.flatMap((arg) => {
    if (!Array.isArray(arg)) return arg;
    const file = scratchFile();
    writeFileSync(file, arg.join('\r\n'));
    return ['--pids', file];
  });
  return runCli(command, '--proxy', withLogin(proxy.url), ...flags);
}

export const migrate = (proxy, ...args) => runJob('migrate', proxy, args);

/** Also gives the two reports, and each object's part of the first by PID. */
export async function verify(proxy, ...args) {
  const name = scratchFile();
  const run = await runJob('verify', proxy, [...args, '--report', name]);
  if (!run.stdout.includes('The report is in')) throw new Error(run.stderr);
  const report = JSON.parse(readFileSync(`${name}.json`, 'utf8'));
  const of = Object.fromEntries(report.objects.map((object) => [object.pid, object]));
  return { ...run, report, of, csv: readFileSync(`${name}.csv`, 'utf8') };
}

/** Which server answers for the object. */
export async function serverOf(proxy, pid) {
  const { object, server } = JSON.parse(await proxy.text(`/admin/status?format=json&pid=${encodeURIComponent(pid)}`))
    .lookup.view;
  return object && server;
}
