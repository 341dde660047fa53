// A live Fedora 3 together with its files.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, expect, inject, test } from 'vitest';
import { damage } from '../../server/demo/damage.ts';
import { fedora3, migrate, serverOf, useFedora3, verify } from '../support/cutover.ts';
import { datastream, foxml, history, version, xmlContent } from '../support/foxml.ts';
import { useProxy } from '../support/proxy.ts';
import { newFolder } from '../support/storage.ts';
import { action, policy, rule } from '../support/xacml.ts';

const LOCK = policy([rule('Deny', { actions: [action('getObjectXML'), action('getDatastreamDissemination')] })]);
const old = useFedora3('paired');
const restores = [];
const proxy = useProxy({}, async () => {
  for (const name of ['plain', 'gap', 'stale'])
    await fedora3.ingest(`paired:${name}`, foxml(`paired:${name}`, history('OBJ', 'old', 'new')));
  const locked = foxml(
    'paired:locked',
    history('OBJ', 'secret'),
    datastream('POLICY', 'X', version('POLICY.0', xmlContent(LOCK))),
  );
  await fedora3.ingest('paired:locked', locked);
  restores.push(await damage(inject('fedora3Home'), 'paired:gap/OBJ/OBJ.0', () => undefined));
  return { ...old.options, fedora3Storage: inject('fedora3Home') };
});
afterEach(() => {
  old.relay.fault = undefined;
});
afterAll(() => Promise.all(restores.map((restore) => restore())));

test('Fedora 3 still answers and takes writes, and the move and the proof take no content from it', async () => {
  await proxy.write('paired:plain', 'ADDED', 'through the proxy');
  expect([
    await serverOf(proxy, 'paired:plain'),
    await fedora3.text('/objects/paired:plain/datastreams/ADDED/content'),
  ]).toEqual(['Fedora 3', 'through the proxy']);
  const asked = [];
  old.relay.fault = ({ url }) => void asked.push(url);
  expect((await migrate(proxy, ['paired:plain'])).code).toBe(0);
  expect((await verify(proxy, ['paired:plain'])).report.counts).toEqual({ identical: 1 });
  expect(asked.filter((url) => /\/(OBJ|ADDED)\/|export/.test(url))).toEqual([]);
  expect(await proxy.content('paired:plain', 'ADDED')).toBe('through the proxy');
});

test('an object that a policy keeps from REST is moved, and stays under that policy', async () => {
  expect((await fedora3.send('GET', '/objects/paired:locked/objectXML')).status).toBe(401);
  expect((await migrate(proxy, ['paired:locked'])).code).toBe(0);
  expect((await verify(proxy, ['paired:locked'])).report.counts).toEqual({ identical: 1 });
  expect((await proxy.send('GET', '/objects/paired:locked/datastreams/OBJ/content', { user: null })).status).toBe(401);
});

test('an object with a missing version moves once that is accepted', async () => {
  expect((await migrate(proxy, ['paired:gap'])).stdout).toMatch(/is corrupt: .*Its file is missing/);
  expect((await migrate(proxy, ['paired:gap'], '--accept', 'paired:gap')).code).toBe(0);
  expect([await proxy.content('paired:gap', 'OBJ'), (await verify(proxy, ['paired:gap'])).code]).toEqual(['new', 0]);
});

test('files that are an old copy never take the place of what Fedora 3 has now', async () => {
  const copy = newFolder();
  for (const name of ['objectStore', 'datastreamStore'])
    cpSync(join(inject('fedora3Home'), 'data', name), join(copy, name), { recursive: true });
  await proxy.restart({ fedora3Storage: copy });
  await proxy.write('paired:stale', 'OBJ', 'newer than the copy');
  expect((await migrate(proxy, ['paired:stale'])).code).toBe(0);
  expect([await serverOf(proxy, 'paired:stale'), await proxy.content('paired:stale', 'OBJ')]).toEqual([
    inject('storeName'),
    'newer than the copy',
  ]);
});
