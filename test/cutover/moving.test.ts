// Moving objects, proving it, and moving them back.

import { createHash, randomBytes } from 'node:crypto';
import { rm } from 'node:fs/promises';
import http from 'node:http';
import { afterAll, afterEach, describe, expect, test } from 'vitest';
import { markPath } from '../../translators/ldp/paths.ts';
import { fedora3, migrate, serverOf, useFedora3, verify } from '../support/cutover.ts';
import { objectUrl, putBinary } from '../support/fedora4.ts';
import { binaryContent, datastream, foxml, history, multipart, version, xmlContent } from '../support/foxml.ts';
import { ADMIN, listen, must, send, valuesOf } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';
import { startRelay } from '../support/relay.ts';
import { isFedora6, STORE } from '../support/store.ts';

const BIG = randomBytes(700_000);
const LONG_XML = `<list>${Array.from({ length: 900 }, (_, n) => `\n     <i>é${n}</i>`).join('')}\n</list>`;
const TIED = 'CREATED="2012-03-04T05:06:07.089Z"';

const old = useFedora3('mv');
const fetched = [];
let origin, fedora4;
const proxy = useProxy({}, async (root) => {
  origin = await listen(http.createServer((request, response) => response.end(String(fetched.push(request.url)))));
  fedora4 = await startRelay(root);
  return { ...old.options, fedora4: fedora4.url };
});
afterAll(() => Promise.all([origin.close(), fedora4.close()]));
afterEach(() => {
  [old.relay.fault, fedora4.fault] = [];
});

async function ingestRich(pid) {
  const external = (id, group) =>
    datastream(id, group, version(`${id}.0`, `<foxml:contentLocation TYPE="URL" REF="${origin.url}/${id}"/>`));
  const body = foxml(
    pid,
    history('TEXT', 'first', 'second', 'third'),
    datastream(
      'TIED',
      'M',
      version('TIED.0', binaryContent('one'), TIED),
      version('TIED.1', binaryContent('other'), TIED),
    ),
    datastream(
      'LIST',
      'X',
      version('LIST.0', xmlContent(LONG_XML), 'ALT_IDS="a b" FORMAT_URI="urn:list" LABEL="Ünï &amp; 𝄞"'),
    ),
    external('AWAY', 'E'),
    external('LINK', 'R'),
  );
  await fedora3.ingest(pid, body);
  await fedora3.must('POST', `/objects/${pid}/datastreams/OBJ?controlGroup=M&checksumType=SHA-256&logMessage=Scan`, {
    type: 'image/tiff',
    body: BIG,
  });
  await fedora3.must('POST', `/objects/${pid}/datastreams/EMPTY?controlGroup=M&mimeType=text/plain`, multipart(''));
  await fedora3.must('PUT', `/objects/${pid}/datastreams/DC?dsLabel=Described&checksumType=MD5`);
  await fedora3.must('PUT', `/objects/${pid}/datastreams/LINK?dsState=D`);
  await fedora3.must('PUT', `/objects/${pid}?label=Rich&state=I&ownerId=a,b`);
}

const ingestPlain = (...pids) =>
  Promise.all(pids.map((pid) => fedora3.ingest(pid, foxml(pid, history('TEXT', 'old', 'new')))));
const historyOf = async (server, pid, id) => {
  const text = await server.text(`/objects/${pid}/datastreams/${id}/history?format=xml`);
  return ['dsVersionID', 'dsCreateDate', 'dsLabel', 'dsSize', 'dsChecksum', 'dsState', 'dsAltID'].map((name) =>
    valuesOf(text, name).sort(),
  );
};
const auditOf = async (server, pid) => (await server.text(`/objects/${pid}/objectXML`)).match(/<audit:\w+>[^<]*</g);

describe('a move', () => {
  test('keeps every version, date and audit record, fetches nothing, and leaves Fedora 3 as it was', async () => {
    await ingestRich('mv:rich');
    // Fedora 3 shows -1 for no bytes until they are first read.
    const archive = async () =>
      (await fedora3.text('/objects/mv:rich/export?context=archive')).replace(' SIZE="-1"', '');
    const before = await archive();
    [fetched.length, old.relay.requests.length] = [0, 0];
    const run = await migrate(proxy, ['mv:rich']);
    expect(run).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(`Moved to ${STORE}: 1.`),
      stderr: expect.stringContaining('100%'),
    });
    expect([fetched, old.relay.requests.filter((request) => !request.startsWith('GET'))]).toEqual([[], []]);
    expect(await archive()).toBe(before);

    old.relay.fault = () => 'reset';
    await proxy.stop();
    await rm(proxy.data, { recursive: true });
    await proxy.start({ wait: false });
    await expect.poll(() => proxy.statusOf('mv:rich'), { timeout: 30_000 }).toBe(200);
    for (const id of ['TEXT', 'EMPTY', 'LIST', 'OBJ', 'DC', 'LINK'])
      expect(await historyOf(proxy, 'mv:rich', id)).toEqual(await historyOf(fedora3, 'mv:rich', id));
    expect(await auditOf(proxy, 'mv:rich')).toEqual(await auditOf(fedora3, 'mv:rich'));
    expect(await proxy.content('mv:rich', 'LIST')).toBe(
      await fedora3.text('/objects/mv:rich/datastreams/LIST/content'),
    );
    expect((await proxy.must('GET', '/objects/mv:rich/datastreams/OBJ/content')).bytes.equals(BIG)).toBe(true);
    expect(await proxy.text('/objects/mv:rich/export?context=archive')).toContain(btoa('other'));
    expect([await proxy.statusOf('mv:unknown'), (await proxy.send('GET', '/objects?pid=true&terms=*')).status]).toEqual(
      [502, 503],
    );
    old.relay.fault = undefined;
    await proxy.ready();
  });

  test('leaves an object that fails in Fedora 3, says why, and goes on', async () => {
    await ingestPlain('mv:bad', 'mv:good', 'mv:garbled');
    old.relay.fault = ({ url }) => (/bad.*(TEXT|export)/.test(url) ? 500 : undefined);
    fedora4.fault = ({ method, url }) => (method === 'GET' && /garbled\/TEXT$/.test(url) ? 'page' : undefined);
    const run = await migrate(proxy, ['mv:bad', 'mv:garbled', 'mv:none', 'mv:good', 'mv:rich']);
    expect(run.code).toBe(1);
    expect(run.stdout).toMatch(/mv:bad failed: Fedora 3 answered 500/);
    expect(run.stdout).toMatch(/mv:garbled failed: The copy is not the same. TEXT, version TEXT.1/);
    expect(run.stdout).toMatch(/mv:none failed: Fedora 3 has no such object/);
    expect(run.stdout).toContain(`Moved to ${STORE}: 1. There already: 1. Failed, and left in Fedora 3: 3.`);
    [old.relay.fault, fedora4.fault] = [];
    expect(await Promise.all(['bad', 'garbled', 'good'].map((id) => serverOf(proxy, `mv:${id}`)))).toEqual([
      'Fedora 3',
      'Fedora 3',
      STORE,
    ]);
    expect((await send('GET', objectUrl(proxy.root, 'mv:garbled'))).status).toBe(404);
    const failures = async () =>
      JSON.parse(await proxy.text('/admin/status?format=json')).cutover.failures.map(({ pid }) => pid);
    expect(await failures()).toEqual(['mv:bad', 'mv:garbled']);
    expect((await migrate(proxy, '--namespace', 'mv')).stdout).toContain(`Moved to ${STORE}: 2. There already: 0.`);
    expect(await failures()).toEqual([]);
  });

  test('takes along a write that is acknowledged while it copies', async () => {
    await ingestPlain('mv:busy');
    let write;
    fedora4.fault = async ({ method, url }) => {
      if (write || method !== 'PUT' || !url.includes('mv_busy/TEXT')) return;
      write = proxy.write('mv:busy', 'TEXT', 'meanwhile');
      await write;
    };
    expect((await migrate(proxy, ['mv:busy'])).code).toBe(0);
    expect([await serverOf(proxy, 'mv:busy'), await proxy.content('mv:busy', 'TEXT')]).toEqual([STORE, 'meanwhile']);
  });

  test('can be throttled, stops when its caller leaves, and goes on when run again', async () => {
    await ingestPlain('mv:slow1', 'mv:slow2', 'mv:slow3');
    const hangUp = new AbortController();
    const url = `${proxy.url}/admin/migrate?namespace=mv&rate=0.001`;
    const { body } = await fetch(url, {
      method: 'POST',
      headers: { authorization: `Basic ${btoa(ADMIN)}` },
      signal: hangUp.signal,
    });
    for await (const chunk of body) if (Buffer.from(chunk).includes('"moved"')) break;
    hangUp.abort();
    await expect
      .poll(async () => JSON.parse(await proxy.text('/admin/status?format=json')).cutover.jobs, { timeout: 30_000 })
      .toEqual([]);
    const rest = await migrate(proxy, '--namespace', 'mv', '--bandwidth', '5', '--concurrency', '1');
    expect(rest).toMatchObject({
      stdout: expect.stringContaining(`Moved to ${STORE}: 2.`),
      stderr: expect.stringMatching(/1 of 2, [\d.]+ a second, .* left/),
    });
  });

  test('stops at an outage, and blames no object', async () => {
    await ingestPlain('mv:later');
    old.relay.fault = () => 'reset';
    expect(await migrate(proxy, ['mv:later'])).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(/Fedora 3 did not answer.*run the same command again/),
    });
  });

  test('an object that is purged afterwards never comes back, and its PID can be used again', async () => {
    await proxy.must('DELETE', '/objects/mv:slow1');
    await must('DELETE', objectUrl(proxy.root, 'mv:slow2'));
    await proxy.rebuild();
    expect((await migrate(proxy, '--namespace', 'mv')).stdout).toContain(`Moved to ${STORE}: 1.`);
    expect([await proxy.statusOf('mv:slow1'), await proxy.statusOf('mv:slow2')]).toEqual([404, 404]);
    expect(valuesOf(await proxy.text('/objects?pid=true&resultFormat=xml&query=pid~mv:slow*'), 'pid')).toEqual([
      'mv:slow3',
    ]);
    expect(JSON.parse((await must('GET', markPath(proxy.root, 'mv:slow1'))).text)).toEqual({
      format: 1,
      pid: 'mv:slow1',
      mark: 'purged',
      date: expect.any(String),
    });
    await proxy.must('DELETE', '/objects/mv:slow3');
    await proxy.must('POST', '/objects/mv:slow3?label=Another');
    expect(await proxy.labelOf('mv:slow3')).toBe('Another');
  });
});

describe('verify', () => {
  test('accounts for every PID, and tells edits from loss', async () => {
    await ingestPlain('mv:waiting');
    await proxy.must('PUT', '/objects/mv:good?label=%3DEdited,+"twice"');
    await proxy.must('DELETE', '/objects/mv:good/datastreams/TEXT?endDT=2011-06-01');
    await proxy.must('PUT', '/objects/mv:good/datastreams/TEXT?versionable=false');
    await proxy.write('mv:good', 'TEXT', 'edited');
    await proxy.relate('POST', 'mv:later', 'rel:isPartOf', 'mv:good');
    const { code, stdout, report, of, csv } = await verify(proxy, '--namespace', 'mv');
    expect(Object.fromEntries(report.objects.map(({ pid, outcome }) => [pid.slice(3), outcome]))).toEqual({
      ...{
        rich: 'identical',
        bad: 'identical',
        garbled: 'identical',
        busy: 'identical',
        good: 'edited',
        later: 'edited',
      },
      ...{ slow1: 'purged', slow2: 'missing', slow3: 'new', waiting: 'waiting' },
    });
    expect([code, report.clean, stdout]).toEqual([
      1,
      false,
      expect.stringContaining('mv:slow2: moved, but no longer in the store'),
    ]);
    const sum = createHash('sha256').update(BIG).digest('hex');
    expect(of['mv:rich'].versions).toContainEqual(
      expect.objectContaining({ datastream: 'OBJ', size: BIG.length, fedora3: sum, fedora4: sum }),
    );
    expect(csv).toMatch(new RegExp(`^mv:rich,identical,OBJ,OBJ.0,[^,]+,${BIG.length},${sum},${sum},,\r$`, 'm'));
    expect(csv).toContain(
      'mv:good,edited,TEXT,TEXT.0,,,,,edit,This version of 2011-01-01T00:00:00.000Z was purged since',
    );
    expect((await verify(proxy, ['mv:good', 'mv:rich', 'mv:slow1', 'mv:waiting'])).code).toBe(0);
  });

  test('fails, naming the datastream, after one byte is changed in Fedora 4', async () => {
    await putBinary(`${objectUrl(proxy.root, 'mv:bad')}/TEXT`, 'now');
    await putBinary(`${objectUrl(proxy.root, 'mv:good')}/TEXT`, 'edites');
    const { code, stdout } = await verify(proxy, ['mv:bad', 'mv:good']);
    expect(code).toBe(1);
    expect(stdout).toMatch(/mv:bad: damaged\n( {2}.*\n)* {2}TEXT/);
    // Fedora 6 may still have the version in a memento.
    if (!isFedora6)
      expect(stdout).toMatch(/mv:bad: damaged\n( {2}.*\n)* {2}TEXT, version TEXT.1: This version of 2012.* is missing/);
    expect(stdout).toMatch(/mv:good: damaged\n {2}TEXT: It was changed in the store/);
  });

  test('rereads the bytes, so that it finds rot of which Fedora 4 knows nothing', async () => {
    expect(await proxy.text('/objects/mv:garbled/datastreams/TEXT/content?asOfDateTime=2011-06-01')).toBe('old');
    fedora4.fault = ({ url }) =>
      /garbled\/(TEXT\/fcr:versions\/|~versions\/TEXT)[^/]+$/.test(url) ? 'page' : undefined;
    const { code, of } = await verify(proxy, ['mv:garbled']);
    expect([code, of['mv:garbled'].findings[0]]).toEqual([
      1,
      expect.objectContaining({ kind: 'damage', datastream: 'TEXT', version: 'TEXT.0' }),
    ]);
  });

  test('finds a write that was made in Fedora 3 after the move', async () => {
    await fedora3.must('PUT', '/objects/mv:busy/datastreams/TEXT', { type: 'text/plain', body: 'astray' });
    expect((await verify(proxy, ['mv:busy'])).of['mv:busy'].outcome).toBe('damaged');
  });
});

describe('a move back', () => {
  test('leaves Fedora 3 with the edit and the full history, even if it is cut short', async () => {
    await proxy.write('mv:rich', 'TEXT', 'fourth', 'logMessage=Since+the+move');
    await proxy.must('PUT', '/objects/mv:rich/datastreams/LIST?checksumType=SHA-1', {
      type: 'text/xml',
      body: '<short>é</short>',
    });
    const ids = ['TEXT', 'EMPTY', 'LIST', 'OBJ', 'LINK'];
    const everything = async (server) => [
      await auditOf(server, 'mv:rich'),
      ...(await Promise.all(ids.map((id) => historyOf(server, 'mv:rich', id)))),
    ];
    const expected = await everything(proxy);

    old.relay.fault = ({ method, url }) => (method === 'POST' && url.includes('/objects/') ? 'reset' : undefined);
    expect((await migrate(proxy, ['mv:rich'], '--back')).stdout).toContain(`Failed, and left in ${STORE}: 1`);
    old.relay.fault = undefined;
    await proxy.rebuild();
    expect([await serverOf(proxy, 'mv:rich'), await everything(proxy)]).toEqual([STORE, expected]);

    fetched.length = 0;
    expect(await migrate(proxy, ['mv:rich'], '--back')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('Moved to Fedora 3: 1.'),
    });
    expect([await serverOf(proxy, 'mv:rich'), await everything(fedora3), fetched]).toEqual(['Fedora 3', expected, []]);
    expect(await fedora3.text('/objects/mv:rich/datastreams/TEXT/content')).toBe('fourth');
    expect(await fedora3.text('/objects/mv:rich/export?context=archive')).toContain(btoa('other'));
    expect(await fedora3.text('/objects/mv:rich/datastreams/TEXT/content?asOfDateTime=2011-06-01')).toBe('first');
    expect((await send('GET', objectUrl(proxy.root, 'mv:rich'))).status).toBe(404);
  });

  test('carries back purges and new objects, and never replaces an original with less', async () => {
    await proxy.must('POST', '/objects/mv:born?label=In+Fedora+4');
    const untouched = await fedora3.text('/objects/mv:garbled/objectXML');
    const { stdout } = await migrate(proxy, '--namespace', 'mv', '--back');
    expect(stdout.match(/^mv:\w+(?= failed: It has changed since its move)/gm).sort()).toEqual(['mv:bad', 'mv:good']);
    const labelOf = async (pid) => valuesOf(await fedora3.text(`/objects/${pid}?format=xml`), 'objLabel')[0];
    expect([await labelOf('mv:born'), await labelOf('mv:slow3')]).toEqual(['In Fedora 4', 'Another']);
    expect((await fedora3.send('GET', '/objects/mv:slow1')).status).toBe(404);
    expect(await fedora3.text('/objects/mv:later/datastreams/RELS-EXT/content')).toContain('mv:good');
    expect(await fedora3.text('/objects/mv:garbled/objectXML')).toBe(untouched);
    expect([await proxy.content('mv:slow2', 'TEXT'), await proxy.content('mv:busy', 'TEXT')]).toEqual([
      'new',
      'astray',
    ]);
  });

  test('can be followed by another move', async () => {
    expect((await migrate(proxy, ['mv:rich', 'mv:born', 'mv:busy'])).stdout).toContain(`Moved to ${STORE}: 3.`);
    expect((await verify(proxy, ['mv:rich', 'mv:born', 'mv:busy'])).report.counts).toEqual({ identical: 3 });
  });
});
