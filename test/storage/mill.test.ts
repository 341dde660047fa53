// A real Fedora 3.8.1's own storage, with the answers that it gave. No Fedora 3 runs here.
import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { migrate, serverOf, verify } from '../support/cutover.ts';
import { useProxy } from '../support/proxy.ts';
import { millDifferences, stateOf, unpack } from '../support/storage.ts';

let folder;
let before;
const proxy = useProxy({}, () => {
  folder = unpack('mill-akubra');
  before = stateOf(folder);
  return { fedora3Storage: folder };
});

test("every answer is Fedora 3's, from the storage alone", async () => {
  expect(await millDifferences(proxy)).toEqual([]);
  expect(await serverOf(proxy, 'mill:7')).toBe("Fedora 3's storage");
  expect(await proxy.text('/admin/status')).toContain('0 of 9 objects moved');
});

test('all of it moves and is proved, and the storage is not written to', async () => {
  const moved = await migrate(proxy, '--all');
  expect(moved.stdout).toMatch(/Moved to Fedora \d: 9\. There already: 0\. Failed, and left in Fedora 3: 0\./);
  expect(moved.code).toBe(0);
  const { report, stdout, code } = await verify(proxy);
  expect([report.counts, code]).toEqual([{ identical: 9 }, 0]);
  expect(stdout).toContain('The proxy no longer needs --fedora3-storage.');
  expect(stateOf(folder)).toEqual(before);
});

test('with the storage taken away and the catalog lost, the answers are the same and the store is intact', async () => {
  proxy.options = {};
  await proxy.stop();
  rmSync(folder, { recursive: true });
  await proxy.rebuild();
  expect(await millDifferences(proxy)).toEqual([]);
  const { report, code } = await verify(proxy);
  expect([report.counts, report.clean, code]).toEqual([{ intact: 9 }, true, 0]);
});
