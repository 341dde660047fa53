import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { beforeAll, expect, inject, onTestFinished, test } from 'vitest';
import { runCli } from '../support/cli.ts';
import { dump, loadLayout, newContainer, putContainer } from '../support/fedora4.ts';
import { TestProxy } from '../support/proxy.ts';

const FOUND = {
  'migration-utils': 'migration-utils',
  islandora: 'islandora',
  unsw: 'unsw',
  'pcdm-nested': 'pcdm',
  'pcdm-flat': 'pcdm',
  sufia6: 'sufia6',
};
let root;

beforeAll(async () => {
  root = await newContainer();
  for (const name of Object.keys(FOUND)) {
    await putContainer(`${root}/${name}`);
    await loadLayout(name, `${root}/${name}`);
  }
});

test.each(Object.entries(FOUND))('with no settings, check finds that %s is %s', async (name, layout) => {
  const { code, stdout } = await runCli('check', '--fedora4', `${root}/${name}`);
  expect(/Layouts in the whole repository\n((?: .*\n)+)/.exec(stdout)[1]).toMatch(
    new RegExp(`^  ${layout}: \\d+ objects.*\n$`),
  );
  expect(stdout).toMatch(/DC \([XM]\): text\/xml/);
  expect(code).toBe(0);
});

test('it suggests a config, says what cannot be mapped, tests the broker, and writes nothing', async () => {
  await putContainer(`${root}/unsw/stray`, '<> dc:title "No PID" .');
  const before = await dump(root);
  const { stdout } = await runCli('check', '--fedora4', root, '--events', inject('events'), '--sample', '0');
  expect(stdout).toContain('{"layout":"unsw","prefixes":{"ms21":"http://example.org/ms21#"}}');
  expect(stdout).toMatch(/no layout finds a PID for it\n.*unsw\/stray/);
  expect(stdout).toMatch(/hasModel> is left out: it links to a resource that has no PID/);
  expect(stdout).toMatch(/The broker at .* answers/);
  expect(await dump(root)).toEqual(before);
});

test('it says so if the container is not there', async () => {
  expect(await runCli('check', '--fedora4', `${root}/absent`)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('404'),
  });
});

test('containers can have different layouts, each adapted', async () => {
  const config = join(inject('scratch'), 'several.json');
  const layouts = [
    {
      layout: 'pcdm',
      container: 'pcdm-flat',
      pid: { fromPath: 'one' },
      models: { 'works:GenericWork': 'my:work' },
      predicates: { 'rel:hasMember': 'pcdm:hasMember' },
    },
    { layout: 'pcdm', container: '/pcdm-nested/', pid: { fromPath: 'two' } },
    {
      layout: 'islandora',
      container: 'islandora',
      pid: { namespaces: 'yul' },
      object: { label: 'dcterms:identifier' },
    },
  ];
  await writeFile(config, JSON.stringify({ layouts }));
  const proxy = await new TestProxy(root, { config }).start();
  onTestFinished(() => proxy.stop());
  expect(await proxy.related('one:raven', 'model:hasModel')).toContain('my:work');
  expect(await proxy.related('one:poe', 'rel:hasMember')).toEqual(['one:raven']);
  expect(await proxy.labelOf('yul:F0433')).toBe('yul:F0433');
  const statuses = await Promise.all(
    ['two:raven', 'harbour:1', 'uofm:libraries', 'unsworks:10'].map((pid) => proxy.statusOf(pid)),
  );
  expect(statuses).toEqual([200, 200, 404, 404]);
});
