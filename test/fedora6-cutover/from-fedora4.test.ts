// A proxy in front of Fedora 4 answers as a Fedora 3, so a second proxy can move its content to Fedora 6.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, inject, onTestFinished, test } from 'vitest';
import { startFedora4 } from '../../server/demo/fedora4-server.ts';
import { migrate, serverOf, verify, withLogin } from '../support/cutover.ts';
import { loadLayout, newContainer, optionsFor, putContainer } from '../support/fedora4.ts';
import { foxml, history } from '../support/foxml.ts';
import { must, valuesOf } from '../support/http.ts';
import { TestProxy } from '../support/proxy.ts';

let fedora4;
beforeAll(async () => {
  fedora4 = await startFedora4(join(inject('scratch'), 'fedora4'), undefined, { objects: 'memory' });
});
afterAll(() => fedora4.stop());

async function pair(name, options, fill) {
  const root = `${fedora4.url}/${name}`;
  await must('PUT', root);
  await fill?.(root);
  const old = await new TestProxy(root, options).start();
  const proxy = await new TestProxy(await newContainer(), { fedora3: withLogin(old.url) }).start();
  onTestFinished(() => proxy.stop().then(() => old.stop()));
  return [old, proxy];
}

const archiveOf = async (proxy, pid) =>
  (await proxy.text(`/objects/${encodeURIComponent(pid)}/export?context=archive`)).replaceAll(proxy.url, '');

async function expectMoved(old, proxy) {
  const all = valuesOf(await old.text('/objects?pid=true&resultFormat=xml&maxResults=100&query=pid~*'), 'pid');
  const pids = all.filter((pid) => !pid.startsWith('fedora-system:'));
  const before = await Promise.all(pids.map((pid) => archiveOf(old, pid)));
  expect(await migrate(proxy, '--all')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Moved to Fedora 6'),
  });
  const { code, stdout, of } = await verify(proxy);
  expect({ code, stdout }).toMatchObject({ code: 0 });
  expect(new Set(pids.map((pid) => of[pid].outcome))).toEqual(new Set(['identical']));
  await old.stop();
  proxy.options = {};
  await proxy.rebuild();
  expect(await Promise.all(pids.map((pid) => archiveOf(proxy, pid)))).toEqual(before);
}

test('an object with history, which is written to before and after its move', async () => {
  const [old, proxy] = await pair('own', {});
  await old.must('POST', '/objects/old:1', { type: 'text/xml', body: foxml('old:1', history('OBJ', 'one', 'two')) });
  await old.must('POST', '/objects/nextPID?namespace=old&numPIDs=20');
  await proxy.write('old:1', 'OBJ', 'three', 'checksumType=MD5&altIDs=a');
  expect([await serverOf(proxy, 'old:1'), await old.content('old:1', 'OBJ')]).toEqual(['Fedora 3', 'three']);
  await expectMoved(old, proxy);
  await proxy.write('old:1', 'OBJ', 'four');
  expect(valuesOf(await proxy.text('/objects/old:1/datastreams/OBJ/history?format=xml'), 'dsVersionID')).toHaveLength(
    4,
  );
  const [next] = valuesOf((await proxy.must('POST', '/objects/nextPID?namespace=old&format=xml')).text, 'pid');
  expect(Number(next.split(':')[1])).toBeGreaterThan(21);
});

/** The layout's settings, with its restrictions switched off as a site would once it has policies for them. */
function unrestricted(layout) {
  const { config } = optionsFor(layout);
  const { layouts } = config ? JSON.parse(readFileSync(config, 'utf8')) : { layouts: [{ layout }] };
  const restrictions = { accessTo: false, accessControl: false, embargo: false, viewableBy: false };
  return { layouts: layouts.map((each) => ({ ...each, restrictions })) };
}

test('an object that only its layout restricts is neither moved nor shown', async () => {
  const fill = (root) =>
    putContainer(`${root}/closed`, '<> dcterms:identifier "closed:1" ; islandora:isViewableByRole "staff" .');
  const [, proxy] = await pair('closed', optionsFor('islandora'), fill);
  expect(await migrate(proxy, '--all')).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/closed:1 failed.*viewableBy/),
  });
  expect((await proxy.send('GET', '/objects/closed:1/datastreams/DC/content', { user: null })).status).toBe(502);
});

describe.each(['migration-utils', 'islandora', 'unsw', 'pcdm-nested', 'pcdm-flat', 'sufia6'])('%s', (layout) => {
  test('every object moves, and is the same', { timeout: 180_000 }, async () => {
    await expectMoved(...(await pair(layout, unrestricted(layout), (root) => loadLayout(layout, root))));
  });
});
