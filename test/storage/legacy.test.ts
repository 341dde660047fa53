// The legacy layout and the exports of a real Fedora 3.8.1, with the answers that it gave.
import { copyFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { migrate, verify } from '../support/cutover.ts';
import { valuesOf } from '../support/http.ts';
import { FCFG } from '../support/old-home.ts';
import { useProxy } from '../support/proxy.ts';
import { millDifferences, newFolder, put, unpack } from '../support/storage.ts';

const home = unpack('mill-legacy');
const answers = join(home, 'answers.json');

describe('a FEDORA_HOME with the legacy layout', () => {
  put(join(home, FCFG), '<server/>');
  put(join(home, 'server/pidgen/pidgen.log'), 'early:40|2003-05-01 10:00\r\nearly:41|2003-05-01 10:01\r\n');
  const proxy = useProxy({ fedora3Storage: home });
  const mint = async (namespace) =>
    valuesOf((await proxy.must('POST', `/objects/nextPID?format=xml&namespace=${namespace}`)).text, 'pid')[0];

  test('answers as Fedora 3 did', async () => {
    expect(await millDifferences(proxy, answers)).toEqual([]);
  });

  test('mints above a PID that only its log still knows', async () => {
    expect(await mint('mill')).toBe('mill:13');
  });

  test("keeps the PID log's counters once the storage is gone", async () => {
    expect((await migrate(proxy, '--namespace', 'early')).stdout).toContain(
      'PID counters carried over from Fedora 3: 1.',
    );
    proxy.options = {};
    await proxy.rebuild();
    expect(await mint('early')).toBe('early:42');
  });
});

describe('a folder of exports in FOXML and ATOMZip', () => {
  const proxy = useProxy({}, () => {
    const folder = newFolder();
    for (const [parity, format] of ['FOXML-1.1', 'ATOMZip-1.1'].entries()) {
      const from = join(home, 'exports', format, 'archive');
      for (const [index, name] of readdirSync(from).sort().entries())
        if (index % 2 === parity) copyFileSync(join(from, name), join(folder, name));
    }
    return { fedora3Storage: folder };
  });

  test('answers as Fedora 3 did, before and after the move', async () => {
    expect(await millDifferences(proxy, answers)).toEqual([]);
    expect((await migrate(proxy, '--all')).code).toBe(0);
    expect((await verify(proxy)).report.counts).toEqual({ identical: 9 });
    expect(await millDifferences(proxy, answers)).toEqual([]);
  });
});
