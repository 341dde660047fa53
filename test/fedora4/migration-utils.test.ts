import { expect, test } from 'vitest';
import { dump, loadLayout, migratedUrl, valuesAt } from '../support/fedora4.ts';
import { valuesOf } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';

let loaded;
const proxy = useProxy({}, async (root) => {
  await loadLayout('migration-utils', root);
  loaded = await dump(root);
});
const PIDS = [1, 2, 3, 4, 5, 6].map((n) => `harbour:${n}`);

/** The date and bytes of each version of each datastream that has bytes. */
async function versionsOf(pid) {
  const list = await proxy.text(`/objects/${pid}/datastreams?format=xml&profiles=true`);
  const versions = [];
  for (const [, id] of list.matchAll(/dsID="([^"]+)"/g)) {
    const path = `/objects/${pid}/datastreams/${encodeURIComponent(id)}`;
    const history = await proxy.text(`${path}/history?format=xml`);
    if (/<dsControlGroup>[ER]/.test(history)) continue;
    for (const date of valuesOf(history, 'dsCreateDate'))
      versions.push([id, date, await proxy.text(`${path}/content?asOfDateTime=${date}`)]);
  }
  return versions;
}

test('reading writes nothing', async () => {
  for (const pid of PIDS) await proxy.everythingOf(pid);
  expect(await dump(proxy.root)).toEqual(loaded);
});

test.each(PIDS)('%s is changed in place and keeps its history', async (pid) => {
  const before = await versionsOf(pid);
  const trail = valuesOf(await proxy.text(`/objects/${pid}/objectXML`), 'audit:date');
  await proxy.must('PUT', `/objects/${pid}?label=Renamed`);
  for (const id of new Set(before.map(([id]) => id).filter((id) => !/^(DC|RELS-)/.test(id))))
    await proxy.must('PUT', `/objects/${pid}/datastreams/${encodeURIComponent(id)}?dsState=A`, {
      type: 'text/plain',
      body: 'new',
    });
  const collection =
    'predicate=info:fedora/fedora-system:def/relations-external%23isPartOf&object=info:fedora/harbour:1';
  await proxy.must('POST', `/objects/${pid}/relationships/new?${collection}`);

  const url = migratedUrl(proxy.root, pid);
  expect(await valuesAt(url, 'model:label')).toEqual(['Renamed']);
  expect(await valuesAt(url, 'rel:isPartOf')).toContain(migratedUrl(proxy.root, 'harbour:1'));
  const after = await proxy.everythingOf(pid);
  await proxy.rebuild();
  expect(await proxy.everythingOf(pid)).toEqual(after);
  expect(await versionsOf(pid)).toEqual(expect.arrayContaining(before));
  expect(valuesOf(after[4], 'audit:date').slice(0, trail.length)).toEqual(trail);
});

test('D20: a purged version that a snapshot of the whole object holds is hidden', async () => {
  const versions = await versionsOf('harbour:2');
  const [id, date] = versions.findLast(([name]) => !/^(DC|RELS-)/.test(name));
  await proxy.must('DELETE', `/objects/harbour:2/datastreams/${id}?endDT=${date}`);
  await proxy.rebuild();
  expect(await versionsOf('harbour:2')).toEqual(versions.filter((version) => version[0] !== id || version[1] !== date));
});

test("purging an object keeps others' links to it", async () => {
  const before = await proxy.everythingOf('harbour:2');
  await proxy.must('DELETE', '/objects/harbour:1');
  await proxy.rebuild();
  expect((await proxy.send('GET', '/objects/harbour:1')).status).toBe(404);
  expect(await proxy.everythingOf('harbour:2')).toEqual(before);
  expect(await valuesAt(migratedUrl(proxy.root, 'harbour:2'), 'rel:isPartOf')).toHaveLength(1);
  await proxy.must('POST', '/objects/harbour:1?label=Again');
  await proxy.rebuild();
  expect(valuesOf(await proxy.text('/objects/harbour:1?format=xml'), 'objLabel')).toEqual(['Again']);
});

test('objects can be purged after the versioned ones that linked to them', async () => {
  for (const pid of [...PIDS, 'harbour:book-1']) await proxy.must('DELETE', `/objects/${pid}`);
  await proxy.rebuild();
  for (const pid of PIDS) expect(await proxy.statusOf(pid)).toBe(404);
});
