import { randomBytes } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Spool } from '../../../../server/content/spool.ts';
import { sha1 } from '../../../../translators/model/content.ts';

const MB = 1 << 20;

test.each([
  [[]],
  [[5, 0, 7]],
  [[MB / 4]],
  [[MB / 8, MB / 8, 1]],
  [[MB, 1]],
  [[MB + 1, 9, MB + 1, 3]],
  [[700_000, 700_000, 700_000, MB, MB, 1]],
])('chunks of %j reach the file whole and in order', async (sizes) => {
  const folder = mkdtempSync(join(tmpdir(), 'fcrepo3-proxy-spool-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [spool, chunks] = [new Spool(folder), sizes.map((size) => randomBytes(size))];
  const bytes = await spool.receive(chunks);
  const whole = Buffer.concat(chunks);
  expect([bytes.size, bytes.sha1, sha1(readFileSync(bytes.file))]).toEqual([whole.length, sha1(whole), sha1(whole)]);
  await spool.dispose();
  expect(readdirSync(folder)).toEqual([]);
});
