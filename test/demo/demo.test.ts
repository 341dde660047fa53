import { exec, spawn } from 'node:child_process';
import { once } from 'node:events';
import { promisify } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';
import { packagePath } from '../../server/common/package.ts';
import { send } from '../support/http.ts';

/** Runs it up to where it waits. */
async function startDemo(...flags) {
  const demo = spawn(packagePath('dist/server/cli/main.js'), ['demo', '--port', '0', ...flags]);
  onTestFinished(() => demo.kill());
  let output = '';
  for (const stream of [demo.stdout, demo.stderr])
    stream.on('data', (chunk) => {
      output += chunk;
    });
  await vi.waitUntil(() => output.includes('Ctrl-C') || demo.exitCode !== null, { timeout: 400_000, interval: 200 });
  expect(output).toContain('Ctrl-C');
  return { demo, output };
}

test('every line that the demo offers works, and Ctrl-C stops it all', { timeout: 450_000 }, async () => {
  const { demo, output } = await startDemo();
  const answers = [];
  for (const line of output.match(/curl .*/g)) answers.push((await promisify(exec)(`${line} --fail --silent`)).stdout);
  expect(answers).toEqual(
    [
      '<objLabel>Lighthouse logbook<',
      'south-westerly',
      '[illegible]',
      'Z',
      'ID="OBJ.1"',
      '"Harbour chart, corrected"',
    ].map((text) => expect.stringContaining(text)),
  );

  demo.kill('SIGINT');
  expect(await once(demo, 'exit')).toEqual([0, null]);
  const fedora4 = /^Fedora 4 +(http\S+)/m.exec(output)[1];
  await expect(send('GET', fedora4)).rejects.toThrow('ECONNREFUSED');
});

test('the demo of a cutover to Fedora 6 plays to its end', { timeout: 450_000 }, async () => {
  const { demo, output } = await startDemo('--cutover', '--fedora6');
  expect(output).toMatch(
    /1 edited since the move.*now has the note: Added after the move.*18 identical.*can be switched off/s,
  );
  for (const named of [
    'letters:1/TEXT, version TEXT.1: The original has 19 bytes, and its FOXML states a size of 6',
    'letters:2 is corrupt',
    'letters:3 failed',
    'letters:4/SCAN, version SCAN.0: file:///mnt/scans/letter-4.tif will not be served',
  ])
    expect(output).toContain(named);
  demo.kill('SIGINT');
  expect(await once(demo, 'exit')).toEqual([0, null]);
  await expect(send('GET', /^Fedora 3 +(http\S+)/m.exec(output)[1])).rejects.toThrow('ECONNREFUSED');
});
