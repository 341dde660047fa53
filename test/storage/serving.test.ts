// A site that runs from Fedora 3's files, with Fedora 3 off.
import { randomBytes } from 'node:crypto';
import { mkdirSync, renameSync, rmdirSync, rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, inject, test } from 'vitest';
import { migrate, serverOf, verify } from '../support/cutover.ts';
import { binaryContent, datastream, foxml, version } from '../support/foxml.ts';
import { must, valuesOf } from '../support/http.ts';
import { TestProxy, useProxy } from '../support/proxy.ts';
import { akubraFile, md5, newFolder, put, stateOf, store } from '../support/storage.ts';
import { islandoraPolicy, policy, rule } from '../support/xacml.ts';

const STORAGE = "Fedora 3's storage";
const OBJ = [{ bytes: 'old' }, { bytes: 'new' }];
const LARGE = randomBytes(3_000_000);
const CLOSED = islandoraPolicy({ viewing: {} });
const PATIENCE = { timeout: 30_000, interval: 200 };

async function expectLarge(proxy, pid) {
  const path = `/objects/${pid}/datastreams/OBJ/content`;
  expect(md5((await proxy.must('GET', path)).bytes)).toBe(md5(LARGE));
  const part = await proxy.must('GET', path, { headers: { range: 'bytes=1000000-2000009' } });
  expect([part.status, md5(part.bytes)]).toEqual([206, md5(LARGE.subarray(1_000_000, 2_000_010))]);
}

describe('from Akubra', () => {
  const folder = newFolder();
  for (const name of ['1', '2', '3', '40']) store(folder, `site:${name}`, { OBJ });
  put(akubraFile(folder, 'site:55+OBJ+OBJ.0'), 'of an object that was purged');
  store(folder, 'site:large', { OBJ: [{ bytes: LARGE, size: 100 }] });
  store(folder, 'site:open', { OBJ, POLICY: [{ bytes: policy([rule('Permit')]) }] });
  store(folder, 'site:closed', { OBJ, POLICY: [{ bytes: CLOSED }] });
  store(folder, 'site:unguarded', { OBJ, POLICY: [{ bytes: CLOSED, missing: true }] });
  store(folder, 'site:gap', {
    OBJ: [{ bytes: 'old', missing: true }, { bytes: 'new' }],
    TN: [{ bytes: 'tn', missing: true }],
  });
  store(folder, 'site:untitled', { DC: [{ bytes: '<dc/>', missing: true }] });
  truncateSync(store(folder, 'site:cut', { OBJ }), 300);
  const proxy = useProxy({ fedora3Storage: folder, maxAge: 1 });
  const asVisitor = async (pid) =>
    (await proxy.send('GET', `/objects/${pid}/datastreams/OBJ/content`, { user: null })).status;
  const found = async (query) => valuesOf(await proxy.text(`/objects?pid=true&resultFormat=xml&query=${query}`), 'pid');

  test('each object is under its own managed policy, and one whose policy is missing is closed to all', async () => {
    expect([await asVisitor('site:open'), await asVisitor('site:closed')]).toEqual([200, 401]);
    expect([await asVisitor('site:unguarded'), await proxy.statusOf('site:unguarded')]).toEqual([502, 502]);
  });

  test('a damaged object is a failure, and only an absent one is absent', async () => {
    expect([await proxy.statusOf('site:cut'), await proxy.statusOf('site:none')]).toEqual([502, 404]);
    expect([
      await proxy.content('site:gap', 'OBJ'),
      (await proxy.send('GET', '/objects/site:gap/datastreams/TN/content')).status,
    ]).toEqual(['new', 502]);
    expect((await proxy.send('POST', '/objects/site:cut')).status).toBeGreaterThanOrEqual(500);
  });

  test('a visitor is not told where the files lie', async () => {
    const { text } = await proxy.send('GET', '/objects/site:cut', { user: null });
    expect(text).toBe("site:cut cannot be read from Fedora 3's storage. The status page says why");
    expect(await proxy.text('/admin/status')).toContain(akubraFile(folder, 'site:cut'));
  });

  test('large content is served and moved whole, whatever size is stated, without a trace in the storage', async () => {
    const before = stateOf(folder);
    await expectLarge(proxy, 'site:large');
    expect((await migrate(proxy, ['site:large'])).code).toBe(0);
    await expectLarge(proxy, 'site:large');
    expect(stateOf(folder)).toEqual(before);
  });

  test('writes move an object first, and none of them is lost', async () => {
    expect(await serverOf(proxy, 'site:1')).toBe(STORAGE);
    await Promise.all([
      proxy.write('site:1', 'A', 'a'),
      proxy.write('site:1', 'B', 'b'),
      proxy.must('PUT', '/objects/site:1?label=Edited'),
    ]);
    expect([await serverOf(proxy, 'site:1'), await proxy.datastreamsOf('site:1')]).toEqual([
      inject('storeName'),
      ['A', 'B', 'DC', 'OBJ'],
    ]);
    expect(await found('label~Edited')).toEqual(['site:1']);
    expect((await verify(proxy, ['site:1'])).report.counts).toEqual({ edited: 1 });
  });

  test('a PID in the storage cannot be ingested, and is not minted', async () => {
    expect((await proxy.send('POST', '/objects/site:2')).text).toContain('already exists');
    expect((await proxy.must('POST', '/objects/new?namespace=site')).text).toBe('site:56');
  });

  test('a purge holds although the file stays, even after the catalog is lost', async () => {
    await proxy.must('DELETE', '/objects/site:2');
    await proxy.rebuild();
    expect([await proxy.statusOf('site:2'), await found('pid=site:2')]).toEqual([404, []]);
    await proxy.must('POST', '/objects/site:2?label=Another');
    expect(await proxy.datastreamsOf('site:2')).toEqual(['DC']);
  });

  test('an object with a missing version is neither moved nor changed until each is accepted by name', async () => {
    const write = await proxy.send('PUT', '/objects/site:gap?label=Edited');
    expect([write.status, write.text]).toEqual([
      409,
      expect.stringContaining('OBJ, version OBJ.0: Its file is missing'),
    ]);
    const partly = await migrate(proxy, ['site:gap'], '--accept', 'site:gap/OBJ/OBJ.0', 'site:3');
    expect([partly.code, partly.stdout]).toEqual([1, expect.stringMatching(/site:gap is corrupt: .*TN, version TN.0/)]);
    expect(await serverOf(proxy, 'site:gap')).toBe(STORAGE);

    expect((await migrate(proxy, ['site:gap'], '--accept', 'site:gap/OBJ/OBJ.0', 'site:gap/TN')).code).toBe(0);
    expect(await proxy.datastreamsOf('site:gap')).toEqual(['DC', 'OBJ']);
    expect(await proxy.auditOf('site:gap')).toEqual(
      ['OBJ', 'TN'].map((id) => ['fcrepo3-proxy migrate', 'omitMissingVersion', id, 'fedoraAdmin']),
    );
    expect(await proxy.text('/objects/site:gap/objectXML')).toContain(`3 bytes, MD5 ${md5('old')}) was missing`);
    const { code, of } = await verify(proxy, ['site:gap']);
    expect([code, of['site:gap'].findings.map(({ kind }) => kind)]).toEqual([0, ['note', 'note']]);
  });

  test('an object whose only DC is missing is served, and moves with one made from its label', async () => {
    expect(await proxy.labelOf('site:untitled')).toBe('Stored');
    expect((await migrate(proxy, ['site:untitled'], '--accept', 'site:untitled')).code).toBe(0);
    expect(await proxy.content('site:untitled', 'DC')).toContain('<dc:title>Stored</dc:title>');
    expect((await verify(proxy, ['site:untitled'])).code).toBe(0);
  });

  test('a missing policy is not accepted by the PID alone', async () => {
    const { code, stdout } = await migrate(proxy, ['site:unguarded'], '--accept', 'site:unguarded');
    expect([code, stdout]).toEqual([1, expect.stringContaining('may be open to all')]);
    put(akubraFile(folder, 'site:unguarded+POLICY+POLICY.0'), CLOSED);
    expect((await migrate(proxy, ['site:unguarded'])).code).toBe(0);
    expect(await asVisitor('site:unguarded')).toBe(401);
  });

  test('there is no way back without Fedora 3', async () => {
    expect((await migrate(proxy, '--all', '--back')).stderr).toContain('only to a running Fedora 3');
  });

  test('files that change are noticed, even while the proxy is stopped', async () => {
    await proxy.stop();
    store(folder, 'site:3', { OBJ }, { label: 'Changed', day: 25 });
    store(folder, 'site:large', { OBJ: [{ bytes: LARGE, size: 100 }] }, { label: 'Changed', day: 25 });
    store(folder, 'site:late', {}, { label: 'Changed' });
    rmSync(akubraFile(folder, 'site:40'));
    await proxy.start();
    await expect.poll(() => found('label~Changed'), PATIENCE).toEqual(['site:3', 'site:late']);
    await expect.poll(() => found('pid=site:40'), PATIENCE).toEqual([]);
    const NOTICE = /Fedora 3 is said to be off, but 7 of its files have changed/;
    expect(proxy.logs.at(proxy.logs.findLastIndex(({ msg }) => NOTICE.test(msg))).level).toBe(50);
    await expect.poll(() => proxy.text('/admin/status'), PATIENCE).toMatch(NOTICE);
    expect((await must('GET', new URL('/metrics', proxy.url))).text).toContain('fcrepo3_proxy_storage_changed_files 7');
    const { code, stdout, of } = await verify(proxy, ['site:large']);
    expect([code, of['site:large'].outcome, stdout]).toEqual([1, 'damaged', expect.stringMatching(NOTICE)]);
  });

  test('a volume that goes away is an outage, and the moved objects go on working', async () => {
    const [objects, away] = [join(folder, 'objectStore'), join(folder, 'away')];
    renameSync(objects, away);
    mkdirSync(objects);
    await expect.poll(() => proxy.statusOf('site:open'), PATIENCE).toBe(502);
    expect([await proxy.labelOf('site:1'), await found('pid=site:open')]).toEqual(['Edited', ['site:open']]);
    rmdirSync(objects);
    renameSync(away, objects);
    expect(await proxy.statusOf('site:open')).toBe(200);
  });

  test('the proxy keeps no data in the storage, and does not start on a folder without objects', async () => {
    const start = (options) => new TestProxy(proxy.root, options).start();
    await expect(start({ fedora3Storage: folder, data: join(folder, 'data') })).rejects.toThrow(
      'Give --data another place',
    );
    await expect(start({ fedora3Storage: newFolder() })).rejects.toThrow('is empty');
  });
});

describe('from an export', () => {
  const proxy = useProxy({}, () => {
    const folder = newFolder();
    const held = (id, bytes) => datastream(id, 'M', version(`${id}.0`, binaryContent(bytes)));
    put(join(folder, 'large.xml'), foxml('packed:1', held('TN', 'first'), held('OBJ', LARGE), held('OCR', 'last')));
    return { fedora3Storage: folder };
  });

  test('large content is served in whole and in part, and moved', async () => {
    await expectLarge(proxy, 'packed:1');
    expect([await proxy.content('packed:1', 'TN'), await proxy.content('packed:1', 'OCR')]).toEqual(['first', 'last']);
    expect((await migrate(proxy, '--all')).code).toBe(0);
    await expectLarge(proxy, 'packed:1');
  });
});
