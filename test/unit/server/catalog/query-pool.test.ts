import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pino } from 'pino';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ProcessPool } from '../../../../server/catalog/search/pool.ts';
import { SqliteCatalog } from '../../../../server/catalog/sqlite/catalog.ts';
import { catalogFile } from '../../../../server/catalog/sqlite/file.ts';

test('only a process whose query took long gets a lower priority, and it is replaced once idle', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'query-pool-'));
  const catalog = new SqliteCatalog(folder, 'source', pino({ level: 'silent' }));
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'] });
  const pool = new ProcessPool({ file: catalogFile(folder) }, 2);
  onTestFinished(async () => {
    await pool.close();
    vi.useRealTimers();
    await catalog.close();
    rmSync(folder, { recursive: true });
  });
  const [quick, slow] = await Promise.all([pool.take(60_000), pool.take(60_000)]);
  pool.giveBack(quick);
  vi.advanceTimersByTime(250);
  expect([quick.isLowered, slow.isLowered]).toEqual([false, true]);
  pool.giveBack(slow);
  vi.advanceTimersByTime(30_000);
  expect([quick.isAlive, slow.isAlive]).toEqual([true, false]);
  const next = await Promise.all([pool.take(60_000), pool.take(60_000)]);
  expect(next.map(({ isLowered }) => isLowered)).toEqual([false, false]);
});
