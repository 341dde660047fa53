import { expect, test } from 'vitest';
import { runCli } from '../support/cli.ts';
import { useProxy } from '../support/proxy.ts';

const proxy = useProxy();

test('a second process on the same data folder is refused, and does the first no harm', async () => {
  await proxy.must('POST', '/objects/folder:1');
  const { code, stdout, stderr } = await runCli('serve', '--fedora4', proxy.root, '--port', '0', '--data', proxy.data);
  expect(code).toBe(1);
  expect(stdout + stderr).toContain(`Another fcrepo3-proxy is using ${proxy.data}. Give each its own folder`);
  await proxy.write('folder:1', 'OBJ', 'still here');
  expect(await proxy.content('folder:1', 'OBJ')).toBe('still here');
});
