// The contract command, used as a site would: recorded on a real Fedora 3, and checked against the proxy.
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, inject, onTestFinished, test, vi } from 'vitest';
import { packagePath } from '../../server/common/package.ts';
import { descendantsNamed, parseXml } from '../../translators/xml/tree.ts';
import { runCli } from '../support/cli.ts';
import { binaryContent, datastream, foxml, version, xmlContent } from '../support/foxml.ts';
import { ADMIN, must, send } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';
import { startRelay } from '../support/relay.ts';

const fedora3 = inject('fedora3');
const proxy = useProxy();
const LARGE = 'large '.repeat(50_000);
const OBJECT = '/objects/site:1';

const asAdmin = (url) => url.replace('//', `//${ADMIN}@`);
const newPath = () => join(inject('scratch'), randomUUID());
const textIn = (folder) => readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'));
const stepsIn = (folder) => textIn(folder).flatMap((text) => JSON.parse(text).steps);
const check = (...args) => runCli('contract', 'check', asAdmin(proxy.url), ...args);
const record = (out, ...args) => runCli('contract', 'record', asAdmin(fedora3), '--out', out, ...args);

function saved(content) {
  const file = newPath();
  writeFileSync(file, content);
  return file;
}

function siteObject(pid, first = 'first') {
  const dated = (id, content, year) => version(id, content, `CREATED="${year}-01-01T00:00:00.000Z"`);
  const dc = `<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"/>`;
  const away = '<foxml:contentLocation TYPE="URL" REF="http://ann:hunter2@127.0.0.1:1/away"/>';
  return foxml(
    pid,
    datastream('DC', 'X', dated('DC.0', xmlContent(dc), 2010)) +
      datastream('A', 'M', dated('A.0', binaryContent(first), 2011) + dated('A.1', binaryContent(LARGE), 2012)) +
      datastream('AWAY', 'R', dated('AWAY.0', away, 2013)),
  );
}

async function listening(...args) {
  const out = newPath();
  const command = ['contract', 'record', fedora3, '--out', out, '--listen', '0', ...args];
  const child = spawn(process.execPath, [packagePath('dist/server/cli/main.js'), ...command]);
  onTestFinished(() => child.kill());
  let said = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (said += chunk));
  await vi.waitFor(() => expect(said).toContain('Ctrl-C'), { timeout: 60_000 });
  async function stop() {
    child.kill('SIGINT');
    expect(await once(child, 'close'), said).toEqual([0, null]);
    return said;
  }
  return { out, url: /http\S+fedora/.exec(said)[0], stop };
}

beforeAll(async () => {
  for (const base of [fedora3, proxy.url]) {
    await send('DELETE', base + OBJECT, { user: ADMIN });
    await must('POST', base + OBJECT, { user: ADMIN, type: 'text/xml', body: siteObject('site:1') });
  }
});
afterAll(() => Promise.all([1, 2].map((n) => send('DELETE', `${fedora3}/objects/site:${n}`, { user: ADMIN }))));

test('a list of PIDs is recorded without credentials, and a check finds what differs', async () => {
  const [out, junit] = [newPath(), newPath()];
  expect(await record(out, '--pids', saved('\ufeffsite:1\r\n'), '--visitor')).toMatchObject({ code: 0 });
  expect(textIn(out).join()).not.toMatch(/hunter2|fedoraAdmin:|large large|Basic /);
  expect(await runCli('contract', 'check', asAdmin(fedora3), out)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('All 34 answers agree'),
  });

  // Each server dated the ingest itself, so only what is below /datastreams can agree.
  const failures = async () => {
    const { code, stdout } = await check(out, '--junit', junit);
    expect(code).toBe(1);
    const cases = descendantsNamed(parseXml(readFileSync(junit, 'utf8')), 'testcase');
    expect(cases).toHaveLength(34);
    expect(cases.filter(({ children }) => children.length > 0)).toHaveLength(
      /(\d+) of 34 answers differ/.exec(stdout)[1],
    );
    return stdout;
  };
  const first = await failures();
  expect(first).toContain('body, in objectProfile/objCreateDate');
  expect(first).not.toContain(`GET ${OBJECT}/datastreams`);

  await proxy.must('DELETE', OBJECT);
  await proxy.must('POST', OBJECT, { type: 'text/xml', body: siteObject('site:1', 'First') });
  expect(await failures()).toMatch(/A\/content\?asOfDateTime=2011.* as a visitor\n.*\n +got +First\n +expected first/);
});

test('of an access log, only the reads are repeated', async () => {
  const line = (request, user = '-') => `10.0.0.1 - ${user} [01/Jan/2020:00:00:00 +0000] "${request} HTTP/1.1" 200 5`;
  const log = [
    line(`GET /fedora${OBJECT}/datastreams/A/content?password=hunter2`),
    `${line(`GET /fedora${OBJECT}/objectXML`, 'reader')} "http://ref/" "Agent \\"x\\""`,
    ...Array(2).fill(line('HEAD /fedora/objects/site:1/datastreams/DC/content')),
    line(`DELETE /fedora${OBJECT}`),
    line('GET /fedora/management/getNextPID?xml=true'),
    line('GET /solr/select'),
    'noise',
  ];
  const [out, watch] = [newPath(), await startRelay(fedora3)];
  onTestFinished(watch.close);
  const args = ['--out', out, '--login', 'reader:reader', '--access-log', saved(gzipSync(log.join('\r\n')))];
  const { stdout } = await runCli('contract', 'record', asAdmin(watch.url), ...args);
  expect(stdout).toMatch(/1: repeated\n.* 2: not a read.*\n.* 1: not below.*\n.* 1: not in the common.*\nRecorded 3 /);
  expect(watch.requests.join()).not.toMatch(/DELETE|getNextPID|hunter2/);
  expect(stepsIn(out).map(({ request, response }) => [request.user, response.status])).toEqual([
    ['fedoraAdmin', 200],
    ['reader', 401],
    ['fedoraAdmin', 200],
  ]);
  expect((await check(out)).stderr).toContain('Add --login reader:PASSWORD');
  expect((await check(out, '--logins', saved('reader:reader\r\n'))).stdout).toContain('All 3 answers agree');
});

test('traffic passes through whole, and its reads are recorded', async () => {
  const { out, url, stop } = await listening();
  const headers = { cookie: 'session=hunter2', 'x-sign-on': 'hunter2' };
  const content = `${url}${OBJECT}/datastreams/A/content`;
  expect((await must('GET', content, { user: 'editor:editor', headers })).text).toBe(LARGE);
  await send('GET', content, { user: 'editor:hunter2' });
  await must('GET', `${url}${OBJECT}/datastreams?format=xml`);
  await must('POST', `${url}/risearch`, {
    user: 'editor:editor',
    type: 'application/x-www-form-urlencoded',
    body: `type=tuples&lang=sparql&format=CSV&password=hunter2&query=select ?o where { <info:fedora/site:1> <fedora-view:disseminates> ?o }`,
  });
  await must('POST', `${url}/services/access`, {
    user: 'editor:editor',
    type: 'text/xml; charset=UTF-8',
    body: `<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body><t:listDatastreams xmlns="" xmlns:t="http://www.fedora.info/definitions/1/0/types/"><pid>site:1</pid></t:listDatastreams></Body></Envelope>`,
  });
  await must('POST', `${url}/objects/site:2`, { user: ADMIN });
  await must('DELETE', `${fedora3}/objects/site:2`, { user: ADMIN });
  expect(await stop()).toMatch(/1: with a login that is wrong.*\n.* 1: not a read\nRecorded 4 /);
  expect(textIn(out).join()).not.toMatch(/hunter2|editor:editor|Basic /);
  expect((await check(out, '--login', 'editor:editor')).stdout).toContain('All 4 answers agree');
});

test('writes are recorded and sent only when asked for', async () => {
  const { out, url, stop } = await listening('--allow-writes');
  const write = { user: ADMIN, type: 'text/plain', body: 'kept {{base}}' };
  await must('POST', `${url}/objects/site:2`, { user: ADMIN });
  await must('POST', `${url}/objects/site:2/datastreams/A?controlGroup=M`, write);
  await stop();
  const purging = saved(JSON.stringify({ pids: ['site:1'], steps: [] }));
  for (const recording of [out, purging])
    expect(await check(recording)).toMatchObject({ code: 1, stderr: expect.stringContaining('add --allow-writes') });
  expect([await proxy.statusOf('site:1'), await proxy.statusOf('site:2')]).toEqual([200, 404]);
  expect((await check(out, '--allow-writes')).stdout).toContain('All 2 answers agree');
  expect(await proxy.content('site:2', 'A')).toBe(write.body);
});

test("a scenario's answers are recorded again as they were", async () => {
  const [out, file] = [newPath(), packagePath('test/contract/recorded/methods-built-in.json')];
  expect(await record(out, '--requests', file, '--allow-writes')).toMatchObject({ code: 0 });
  const statuses = (steps) => steps.map(({ name, response }) => [name, response.status]);
  expect(statuses(stepsIn(out))).toEqual(statuses(JSON.parse(readFileSync(file, 'utf8')).steps));
  expect(await check(out, '--allow-writes')).toMatchObject({ code: 0 });
});

test('a wrong login or a file that is no recording is named', async () => {
  const wrong = await record(newPath(), '--pids', saved('site:1'), '--login', 'reader:hunter2');
  expect(wrong.stderr).toBe(`fcrepo3-proxy: ${fedora3} refuses the login of reader\n`);
  expect((await check(saved('{"steps":[{"name":"x"}]}'))).stderr).toContain('not a recording: at steps.0.request');
});
