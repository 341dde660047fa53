import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pino } from 'pino';
import { expect, onTestFinished, test } from 'vitest';
import { SqliteCatalog } from '../../../../server/catalog/sqlite/catalog.ts';
import { noticingChange } from '../../../../server/messaging/change-notices.ts';

// A subscriber that heard of it sooner would read the old entry, and index that.
test('the notice of a native change cannot go out before the catalog has the change', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'notices-'));
  const catalog = new SqliteCatalog(folder, 'test', pino({ level: 'silent' }), true);
  onTestFinished(() => catalog.close().then(() => rmSync(folder, { recursive: true })));
  const ready = async () => [...(await catalog.outbox.oldest(9)).values()].map(({ pid }) => pid);
  let meanwhile;
  await noticingChange(catalog, { path: '/gone', pid: 'gone:1', status: 'object' }, undefined, async () => {
    meanwhile = await ready();
  });
  expect([meanwhile, await ready()]).toEqual([[], ['gone:1']]);
});
