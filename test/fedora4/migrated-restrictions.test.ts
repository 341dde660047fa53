// What a migration restricted without a POLICY stays restricted.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, onTestFinished, test } from 'vitest';
import { runCli } from '../support/cli.ts';
import { loadLayout, patch, putBinary, putContainer, replaceValue } from '../support/fedora4.ts';
import { TestProxy, useProxy } from '../support/proxy.ts';
import { policy } from '../support/xacml.ts';

const HYDRA = 'http://projecthydra.org/ns/auth';
const LAYOUTS = [
  { layout: 'sufia6', container: 'sufia' },
  { layout: 'unsw', container: 'unsw', prefixes: { ms21: 'http://example.org/ms21#' } },
  { layout: 'islandora', container: 'islandora' },
];

function configOf(name, layouts) {
  const config = join(inject('scratch'), name);
  writeFileSync(config, JSON.stringify({ layouts }));
  return config;
}

const proxy = useProxy({ config: configOf('restrictions.json', LAYOUTS), events: inject('events') }, async (root) => {
  for (const name of ['sufia', 'unsw', 'islandora', 'islandora/wing', 'islandora/later', 'acl'])
    await putContainer(`${root}/${name}`);
  await loadLayout('sufia6', `${root}/sufia`);
  await putContainer(
    `${root}/acl/staff`,
    `<> acl:accessTo <${root}/islandora> ; acl:mode acl:Read ; acl:agent "editor" .`,
  );
  await patch(`${root}/islandora/wing`, `INSERT DATA { <> acl:accessControl <${root}/acl> }`);
  const embargo = (date) => `<http://example.org/unsworks#embargodate> "${date}"`;
  const objects = {
    'unsw/running': `dc:identifier "unsw:running" ; ${embargo('2999-01-01')}`,
    'unsw/vague': `dc:identifier "unsw:vague" ; ${embargo('after review')}`,
    'unsw/lapsed': `dc:identifier "unsw:lapsed" ; ${embargo('2001-01-01')}`,
    'unsw/lifted': `dc:identifier "unsw:lifted" ; ${embargo('2999-01-01')} ; <http://example.org/unsworks#embargoRemoved> "true"`,
    'islandora/mirror': 'dcterms:identifier "yul:mirror" ; islandora:isViewableByRole "editor"',
    'islandora/wing/a': 'dcterms:identifier "yul:wing"',
    'islandora/later/a': 'dcterms:identifier "yul:later"',
  };
  for (const [path, turtle] of Object.entries(objects)) await putContainer(`${root}/${path}`, `<> ${turtle} .`);
  await putBinary(`${root}/unsw/lapsed/PDF`, 'x');
  await patch(`${root}/unsw/lapsed/PDF`, `INSERT DATA { <> ${embargo('2999-01-01')} }`);
});

/** Who of a visitor, the editor and the administrator may read it. */
async function readersOf(pid, id = 'DC', through = proxy) {
  const users = { visitor: null, editor: 'editor:editor', admin: 'fedoraAdmin:fedoraAdmin' };
  const answers = await Promise.all(
    Object.values(users).map((user) => through.send('GET', `/objects/${pid}/datastreams/${id}/content`, { user })),
  );
  return Object.keys(users)
    .filter((_, index) => answers[index].status === 200)
    .join(' ');
}

const ALL = 'visitor editor admin';
const EXPECTED = [
  ['sufia:5425k968s', 'DC', 'admin'],
  ['sufia:rb68xc089', 'DC', ALL],
  ['unsw:running', 'DC', 'admin'],
  ['unsw:vague', 'DC', 'admin'],
  ['unsw:lapsed', 'DC', ALL],
  ['unsw:lapsed', 'PDF', 'admin'],
  ['unsw:lifted', 'DC', ALL],
  ['yul:mirror', 'DC', 'editor admin'],
  ['yul:wing', 'DC', 'editor admin'],
];

test('check counts the objects under each kind', async () => {
  const { stdout } = await runCli('check', '--fedora4', proxy.root, '--config', proxy.options.config);
  for (const line of ['accessTo: 1 object', 'embargo: 3 objects', 'viewableBy: 1 object', 'accessControl: 1 object'])
    expect(stdout).toContain(line);
});

test('a site can switch each off', async () => {
  const restrictions = { accessTo: false, accessControl: false, embargo: false, viewableBy: false };
  const open = await new TestProxy(proxy.root, {
    config: configOf(
      'open.json',
      LAYOUTS.map((entry) => ({ ...entry, restrictions })),
    ),
  }).start();
  onTestFinished(() => open.stop());
  for (const [pid, id] of EXPECTED) expect(await readersOf(pid, id, open)).toBe(ALL);
});

test.each(EXPECTED)('%s/%s is for: %s, also once it has been edited', async (pid, id, readers) => {
  expect(await readersOf(pid, id)).toBe(readers);
  await proxy.must('PUT', `/objects/${pid}?label=Edited`);
  expect(await readersOf(pid, id)).toBe(readers);
});

test('a POLICY takes over from the literals that mirror it', async () => {
  await proxy.write('yul:mirror', 'POLICY', policy([]));
  expect(await readersOf('yul:mirror')).toBe(ALL);
});

test('a restriction that is made natively takes hold', async () => {
  await replaceValue(
    `${proxy.root}/sufia/e2/b7/58/1d/e2b7581d-c04a-4f96-a3d8-7b5190ce2f64`,
    'acl:agent',
    `<${HYDRA}/group#registered>`,
  );
  await patch(`${proxy.root}/islandora/later`, `INSERT DATA { <> acl:accessControl <${proxy.root}/acl> }`);
  for (const pid of ['sufia:rb68xc089', 'yul:later'])
    await expect.poll(() => readersOf(pid), { timeout: 20_000 }).toBe('editor admin');
});
