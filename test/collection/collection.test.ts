// Fedora 4 keeps equal bytes once, and its nightly collection deletes those that it has marked as unused.
// Each test leaves bytes that must survive a collection or must not. The last one lets a real collection run.
import { randomBytes, randomUUID } from 'node:crypto';
import { existsSync, readdirSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, inject, test, vi } from 'vitest';
import { startFedora4 } from '../../server/demo/fedora4-server.ts';
import { sha1 } from '../../translators/model/content.ts';
import { eventually, openIntents } from '../faults/state.ts';
import { ChildProxy } from '../support/child-proxy.ts';
import { objectUrl, putBinary, putContainer } from '../support/fedora4.ts';
import { datastream, foxml, history, version, xmlContent } from '../support/foxml.ts';
import { must, send } from '../support/http.ts';
import { startRelay } from '../support/relay.ts';

vi.setConfig({ testTimeout: 400_000 });

const folder = join(inject('scratch'), randomUUID());
const binaries = join(folder, 'data/fcrepo.binary.directory');
const fileOf = (text, below = '') => join(binaries, below, ...sha1(text).match(/../g).slice(0, 3), sha1(text));
const isMarked = (text) => existsSync(fileOf(text, 'trash'));
const newText = () => randomBytes(4000).toString('hex');

/** The text that each URL must still give, and the texts that must be gone. */
const [kept, doomed] = [new Map(), []];
let [fedora4, relay, proxy, root, serial] = [undefined, undefined, undefined, undefined, 0];

beforeAll(async () => {
  fedora4 = await startFedora4(folder);
  root = `${fedora4.url}/site`;
  await must('PUT', root);
  await putContainer(`${root}/migrated`, '<> <info:fedora/fedora-system:def/model#PID> "bytes:migrated" .');
  relay = await startRelay(root);
  proxy = await new ChildProxy(relay.url, { sweepHours: 0, queryProcesses: 1 }).start();
});
afterEach(() => {
  relay.fault = undefined;
});
afterAll(async () => {
  await proxy.kill();
  await Promise.all([relay.close(), fedora4.stop()]);
});

async function objectWith(...texts) {
  const pid = `bytes:${++serial}`;
  await proxy.must('POST', `/objects/${pid}`, { type: 'text/xml', body: foxml(pid, history('OBJ', ...texts)) });
  return pid;
}

async function heldText() {
  const text = newText();
  kept.set(`/objects/${await objectWith(text)}/datastreams/OBJ/content`, text);
  return text;
}

const add = (pid, body) =>
  proxy.send('POST', `/objects/${pid}/datastreams/TWIN?controlGroup=M`, { body, type: 'text/plain' });
const isCommit = ({ url }) => url.endsWith('fcr:commit');
const settled = () =>
  eventually(() => {
    expect(openIntents(proxy)).toEqual([]);
    expect([...kept.values()].filter(isMarked)).toEqual([]);
    expect(doomed.filter((text) => existsSync(fileOf(text)) && !isMarked(text))).toEqual([]);
  });

/** Bytes that were never committed are sent again in the background, in transactions of their own. */
function isResending({ url }) {
  const transaction = /tx:[^/]+/.exec(url)?.[0] ?? url;
  return relay.requests.some((request) => request.includes(transaction) && request.includes('/fedora3/scratch'));
}

/** Lets the fault happen to the nth request that matches, and says afterwards whether it did. */
function failOnce(matches, fault, nth = 1) {
  let seen = 0;
  relay.fault = (request) => (matches(request) && !isResending(request) && ++seen === nth ? fault(request) : undefined);
  return () => seen >= nth;
}

test.each([
  ['a refused commit', isCommit, () => 503],
  ['a failure after the upload', ({ url }) => url.endsWith('manifest.json') && url.includes('tx:'), () => 500],
  [
    'a transaction that has expired',
    isCommit,
    async ({ url }) => void (await must('POST', new URL(url.replace('commit', 'rollback'), fedora4.url))),
  ],
])('%s costs a twin nothing, and leaves no bytes of its own', async (_, matches, fault) => {
  const [other, own] = [await objectWith('other'), newText()];
  doomed.push(own);
  for (const text of [await heldText(), own]) {
    failOnce(matches, fault);
    expect((await add(other, text)).status).toBe(502);
    await settled();
  }
  await eventually(() => expect(readdirSync(join(proxy.data, 'unconfirmed'))).toEqual([]));
});

test('nor does a failed ingest of equal inline XML, or a failed return to an old version', async () => {
  const xml = `<a>${newText()}</a>`;
  const ingest = (pid) =>
    proxy.send('POST', `/objects/${pid}`, {
      type: 'text/xml',
      body: foxml(pid, datastream('XML', 'X', version('XML.0', xmlContent(xml)))),
    });
  await ingest('bytes:inline');
  kept.set('/objects/bytes:inline/datastreams/XML/content', `\n${xml}\n`);
  failOnce(isCommit, () => 503);
  expect((await ingest('bytes:inline2')).status).toBe(502);
  await settled();

  const old = newText();
  const pid = await objectWith(old, 'new');
  kept.set(`/objects/${pid}/datastreams/OBJ/content?asOfDateTime=2011-06-01`, old);
  failOnce(isCommit, () => 503);
  expect((await proxy.send('DELETE', `/objects/${pid}/datastreams/OBJ?startDT=2011-06-01`)).status).toBe(502);
  await settled();
});

test('a kill costs a twin nothing, even if its bytes are collected before the proxy is back', async () => {
  const [other, text] = [await objectWith('other'), await heldText()];
  const happened = failOnce(isCommit, () => 'hang');
  add(other, text).catch(() => {});
  await eventually(() => expect(happened()).toBe(true));
  await proxy.kill();
  expect(isMarked(text)).toBe(true);
  rmSync(fileOf(text));
  await proxy.start();
  await settled();
  expect(existsSync(fileOf(text))).toBe(true);
});

test.each(['', '/datastreams/OBJ', '/datastreams/OBJ?endDT=2012-06-01'])(
  'DELETE /objects/PID%s erases each version, but none that a twin holds',
  async (path) => {
    const own = newText();
    const pid = await objectWith(await heldText(), own, await heldText());
    await proxy.must('DELETE', `/objects/${pid}${path}`);
    doomed.push(own);
    await settled();
    if (!path.includes('?')) expect((await send('GET', `${objectUrl(root, pid)}/OBJ`)).status).toBe(404);
  },
);

test.each(['', '/datastreams/OBJ'])('DELETE /objects/PID%s is finished wherever it is cut short', async (path) => {
  const isChange = ({ method }) => !['GET', 'HEAD', 'OPTIONS'].includes(method);
  for (let nth = 1, happened = () => true; happened(); nth++) {
    const texts = [newText(), newText()];
    const pid = await objectWith(...texts);
    happened = failOnce(isChange, () => 500, nth);
    await proxy.send('DELETE', `/objects/${pid}${path}`);
    relay.fault = undefined;
    const content = `/objects/${pid}/datastreams/OBJ/content`;
    if ((await proxy.send('GET', content)).status === 404) doomed.push(...texts);
    else kept.set(content, texts[1]).set(`${content}?asOfDateTime=2011-06-01`, texts[0]);
    await settled();
  }
});

test('a datastream that is purged and not yet erased stays hidden, and its id can be used again', async () => {
  const texts = [newText(), newText()];
  const pid = await objectWith(...texts);
  relay.fault = ({ method, url }) => (method !== 'GET' && url.includes('/OBJ') ? 500 : undefined);
  await proxy.must('DELETE', `/objects/${pid}/datastreams/OBJ`);
  await proxy.rebuild();
  expect(await proxy.datastreamsOf(pid)).toEqual(['DC']);
  relay.fault = undefined;
  await proxy.write(pid, 'OBJ', 'another');
  kept.set(`/objects/${pid}/datastreams/OBJ/content`, 'another');
  doomed.push(...texts);
  await settled();
});

test("the purge of a migrated object erases the migration's snapshots of it", async () => {
  const [url, texts] = [`${root}/migrated`, [newText(), newText()]];
  for (const [index, text] of texts.entries()) {
    await putBinary(`${url}/OBJ`, text);
    await must('POST', `${url}/fcr:versions`, { headers: { slug: `imported-version-${index}` } });
  }
  await proxy.must('DELETE', '/objects/bytes:migrated');
  doomed.push(...texts);
  await settled();
  expect((await send('GET', url)).status).toBe(404);
});

test('a real collection takes all that was purged or never committed, and nothing else', async () => {
  await proxy.stop();
  await fedora4.stop();
  // It takes what has been marked for an hour.
  const longAgo = new Date(Date.now() - 3 * 3_600_000);
  for (const name of readdirSync(join(binaries, 'trash'), { recursive: true }))
    utimesSync(join(binaries, 'trash', name), longAgo, longAgo);
  fedora4 = await startFedora4(folder, undefined, { collectAt: new Date(Date.now() + 120_000) });
  relay.target = fedora4.url;
  const left = () => doomed.filter((text) => existsSync(fileOf(text)));
  await vi.waitFor(() => expect(left()).toEqual([]), { timeout: 200_000, interval: 500 });
  await proxy.start();
  for (const [path, text] of kept) expect(await proxy.text(path), path).toBe(text);
  expect([kept.size > 15, doomed.length > 15]).toEqual([true, true]);
});
