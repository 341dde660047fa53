// The real output of migration-utils 6.5.1, served in place. options-ocfl has four of the same objects again: under
// head: as --head-only left them, and under ext: as --extensions did. format-1 is what the proxy first stored in Fedora 6.
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, inject, onTestFinished, test } from 'vitest';
import { Replay } from '../../server/contract/replay.ts';
import { Target } from '../../server/contract/target.ts';
import { startFedora6 } from '../../server/demo/fedora6-server.ts';
import { toScenario } from '../../translators/contract/scenario.ts';
import { readScenario } from '../contract/scenario.ts';
import { verify } from '../support/cutover.ts';
import { valuesAt } from '../support/fedora4.ts';
import { foxml, history } from '../support/foxml.ts';
import { send, valuesOf } from '../support/http.ts';
import { TestProxy } from '../support/proxy.ts';
import { folderOf, holds, validate } from './ocfl.ts';

const MILL = toScenario(readScenario(join(import.meta.dirname, '../storage/samples/mill.expect.json')));
const AWKWARD = encodeURIComponent('mill.2:a%2Fb_c~1.');

/** What docs/layouts.md lists as lost: alternate ids, the checksum of inline XML, and the object that it failed on. */
const LOST = [/^mill:1(: objectXML|\/OBJ: history)$/, /^mill:2(: objectXML|\/MODS: history)$/, /^mill:7/];
/** Versions that share a second. */
const HIDDEN = [/^mill:[12]: history$/, /^mill:1\/DC: (history|content as of)/, /^mill:2\/MODS: content as of/];

const among = (patterns) =>
  MILL.steps.map(({ name }) => name).filter((name) => patterns.some((pattern) => pattern.test(name)));

async function disagreements(proxy) {
  const replay = await Replay.open(new Target(proxy.url, { allowWrites: true }), MILL);
  const names = [];
  for (const step of MILL.steps) if (await replay.check(step)) names.push(step.name);
  await replay.close();
  return names;
}

describe.each([
  ['archival groups', ['mill-ocfl', 'options-ocfl', 'format-1'], true],
  ['atomic resources, with automatic versioning off', ['mill-ocfl-atomic', 'options-ocfl', 'format-1'], false],
])('%s', (name, samples, autoVersioning) => {
  let [server, proxy] = [];

  beforeAll(async () => {
    const folder = join(inject('scratch'), name.split(' ')[0]);
    mkdirSync(folder);
    for (const sample of samples)
      execFileSync('tar', ['-xzf', join(import.meta.dirname, `samples/${sample}.tar.gz`), '-C', folder]);
    server = await startFedora6(folder, undefined, { autoVersioning });
    proxy = await new TestProxy(server.url).start();
  });
  afterAll(async () => {
    await proxy?.stop();
    await server?.stop();
  });

  const versionsOf = async (pid, id) =>
    valuesOf(await proxy.text(`/objects/${pid}/datastreams/${id}/history?format=xml`), 'dsVersionID');

  test('the PID of a deleted object that no container lists is not given out again', async () => {
    expect((await proxy.send('POST', '/objects/ext:5')).text).toContain('already exists');
  });

  test('with no settings, it answers as Fedora 3 did, but for what is lost or hidden', async () => {
    expect(await disagreements(proxy)).toEqual(among([...LOST, ...HIDDEN]));
  });

  test('verify names the versions that are missing', async () => {
    const { of } = await verify(proxy);
    const notes = (pid) => of[pid].findings.map(({ datastream, text }) => `${datastream}: ${text}`).join('\n');
    expect(notes('mill:2')).toMatch(
      /MODS: The versions of .*49.579Z, .*49.664Z, .*49.766Z were not migrated, or Fedora 6 hides them/,
    );
    expect(notes('head:1')).toMatch(/OBJ: The versions of .*47.625Z were not migrated/);
    expect(notes('mill:4')).not.toContain('The versions of');
  });

  test('--head-only keeps the current versions, and --extensions changes no id', async () => {
    expect([await versionsOf('head:1', 'OBJ'), await versionsOf('ext:1', 'OBJ')]).toEqual([
      ['OBJ.1'],
      ['OBJ.1', 'OBJ.0'],
    ]);
    for (const pid of ['head:1', 'ext:1']) {
      expect(await proxy.datastreamsOf(pid)).toEqual(await proxy.datastreamsOf('mill:1'));
      expect([await proxy.content(pid, 'MODS'), await proxy.auditOf(pid)]).toEqual([
        await proxy.content('mill:1', 'MODS'),
        await proxy.auditOf('mill:1'),
      ]);
    }
  });

  test('with --ocfl-root, the hidden versions are back, and a crawl finds the deleted object', async () => {
    proxy.options.ocflRoot = server.ocflRoot;
    await proxy.rebuild();
    expect(valuesOf(await proxy.text('/objects?pid=true&resultFormat=xml&query=state%3DD'), 'pid')).toEqual([
      'ext:5',
      'mill:5',
    ]);
    expect(await disagreements(proxy)).toEqual(among(LOST));
  });

  const contentsOf = async (pid) =>
    (await proxy.text(`/objects/${pid}/export?context=archive`)).split(/<foxml:datastream /).slice(2);

  test('a write keeps all that was there, and the versions no longer need the OCFL root', async () => {
    const pids = ['mill:1', 'mill:2', 'mill:3', 'mill:5', 'mill:6', AWKWARD];
    const before = await Promise.all(pids.map(contentsOf));
    for (const pid of pids) await proxy.must('PUT', `/objects/${pid}?label=Written`);
    proxy.options.ocflRoot = undefined;
    await proxy.rebuild();
    expect(await Promise.all(pids.map(contentsOf))).toEqual(before);
    expect(await valuesAt(`${server.url}/mill:1`, 'model:label')).toEqual(['Written']);
    expect((await proxy.auditOf('mill:1')).map(([process]) => process)).toEqual(Array(7).fill('Fedora API-M'));
  });

  test('datastreams of every kind can be changed, a deleted one too', async () => {
    await proxy.write('mill:1', 'OBJ', 'third');
    await proxy.must('PUT', '/objects/mill:3/datastreams/STREAM?dsLocation=http://example.org/moved');
    await proxy.must('PUT', '/objects/mill:3/datastreams/MASTER?dsLabel=Master');
    await proxy.must('PUT', `/objects/${AWKWARD}/datastreams/OLD?dsState=A&ignoreContent=true`);
    await proxy.must('DELETE', '/objects/mill:2/datastreams/MODS?startDT=2026-12-24T09:12:49.700Z');
    await proxy.relate('POST', 'mill:4', 'rel:isMemberOf', 'mill:1');
    await proxy.must('POST', '/objects/new:1', {
      type: 'text/xml',
      body: foxml('new:1', history('OBJ', 'one', 'two')),
    });
    await proxy.write('new:1', 'OBJ', 'three');
    const pids = ['mill:1', 'mill:2', 'mill:3', 'mill:4', AWKWARD, 'new:1'];
    const before = await Promise.all(pids.map((pid) => proxy.everythingOf(pid)));
    await proxy.rebuild();
    expect(await Promise.all(pids.map((pid) => proxy.everythingOf(pid)))).toEqual(before);
    expect([await versionsOf('mill:1', 'OBJ'), await proxy.content('mill:2', 'MODS')]).toEqual([
      ['OBJ.2', 'OBJ.1', 'OBJ.0'],
      expect.stringContaining('Second'),
    ]);
    expect((await send('GET', `${server.url}/${AWKWARD.replace('%3A', ':')}/OLD`)).status).toBe(200);
  });

  test('its history can be erased, and a purge removes its bytes, even if it was deleted', async () => {
    const before = await proxy.everythingOf('mill:2');
    await proxy.must('POST', '/admin/erase-history?pid=mill:2');
    for (const pid of ['mill:6', 'ext:5']) await proxy.must('DELETE', `/objects/${pid}`);
    await proxy.rebuild();
    expect(await proxy.everythingOf('mill:2')).toEqual(before);
    for (const [path, text] of [
      ['mill:2', 'Third'],
      ['mill:2/MODS', 'Third'],
      ['mill:6', ''],
      ['mill:6/OBJ', ''],
      ['ext:5', ''],
    ])
      expect(holds(folderOf(server.ocflRoot, `${server.url}/${path}`), text), path).toBe(false);
    expect([await proxy.statusOf('mill:6'), await proxy.statusOf('ext:5')]).toEqual([404, 404]);
  });

  test('what the first release for Fedora 6 stored opens whole', async () => {
    const other = await new TestProxy(`${server.url}/sample`).start();
    onTestFinished(() => other.stop());
    for (const [pid, archive] of Object.entries(readScenario(join(import.meta.dirname, 'samples/format-1.json'))))
      expect(await other.text(`/objects/${pid}/export?context=archive`)).toBe(archive);
    expect((await other.must('POST', '/objects/new?namespace=sample')).text).toBe('sample:8');
  });

  test('the storage root is valid OCFL after all that', async () => {
    expect(await validate(server.ocflRoot)).toMatch(
      /Objects checked: ([1-9]\d+) \/ \1 are VALID.*Storage root .* is VALID/s,
    );
  });
});
