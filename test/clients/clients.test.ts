// Real, unmodified Fedora 3 clients each create, change, version, read and purge an object.
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { useProxy } from '../support/proxy.ts';

const proxy = useProxy();

test.each(['eulfedora', 'zeep', 'catmandu', 'fedora-client'])('%s', async (client) => {
  const { error, output } = await new Promise((resolve) => {
    const args = [client, proxy.url, 'fedoraAdmin', 'fedoraAdmin'];
    execFile(join(import.meta.dirname, 'run'), args, (error, stdout, stderr) =>
      resolve({ error, output: stdout + stderr }),
    );
  });
  expect(error, output).toBeNull();
});
