import { beforeAll, expect, test } from 'vitest';
import { runCli } from '../support/cli.ts';
import { objectUrl, optionsFor, putBinary, putContainer, ruin } from '../support/fedora4.ts';
import { useProxy } from '../support/proxy.ts';

const LARGE = 'x'.repeat(300_000);
const proxy = useProxy(optionsFor('pcdm-flat'), async (root) => {
  for (const name of ['dc', 'rels', 'sound', 'sound/ruined', 'binary']) {
    await putContainer(`${root}/${name}`, '<> a pcdm:Object .');
    await putBinary(`${root}/${name}/OBJ`, LARGE);
  }
  await putBinary(`${root}/dc/DC`, '<dc>', 'text/xml');
  await putBinary(`${root}/rels/RELS-INT`, '<rdf:RDF/>', 'text/xml');
  await ruin(`${root}/sound/ruined`);
  await ruin(`${root}/binary/OBJ`);
});

beforeAll(async () => {
  for (const pid of ['own:ruined', 'own:manifest']) {
    await proxy.must('POST', `/objects/${pid}`);
    await proxy.write(pid, 'OBJ', LARGE);
  }
  await ruin(objectUrl(proxy.root, 'own:ruined'));
  await putBinary(`${objectUrl(proxy.root, 'own:manifest')}/~manifest.json`, '{"format": 1');
  await proxy.rebuild();
});

const ILL_FORMED = ['flat:dc', 'flat:rels'];
const UNREADABLE = ['flat:ruined', 'flat:binary', 'own:ruined', 'own:manifest'];

test.each([...ILL_FORMED, ...UNREADABLE])('%s is named in the log, and its bytes can be read', async (pid) => {
  expect(proxy.logs.filter((line) => line.pid === pid && line.level >= 40)).not.toEqual([]);
  expect((await proxy.content(pid, 'OBJ')) === LARGE).toBe(true);
});

test.each(UNREADABLE)('%s is a failure of Fedora 4, not absent, and cannot be written over', async (pid) => {
  expect(await proxy.statusOf(pid)).toBe(502);
  expect((await proxy.send('GET', `/objects/${pid}/datastreams/OTHER/content`)).status).toBe(502);
  expect((await proxy.send('PUT', `/objects/${pid}?label=x`)).status).toBe(502);
  expect((await proxy.send('POST', `/objects/${pid}`)).status).toBe(502);
});

test('check names each of them, and fails', async () => {
  const { code, stdout } = await runCli('check', '--fedora4', proxy.root, '--config', proxy.options.config);
  for (const pid of [...ILL_FORMED, ...UNREADABLE]) expect(stdout.split('\nDamaged\n')[1]).toContain(pid);
  expect(code).toBe(1);
});

test('an ill-formed DC is served as it is, and can be repaired', async () => {
  expect([await proxy.statusOf('flat:dc'), await proxy.content('flat:dc', 'DC')]).toEqual([200, '<dc>']);
  const body = await proxy.content('flat:sound', 'DC');
  await proxy.must('PUT', '/objects/flat:dc/datastreams/DC', { type: 'text/xml', body });
  expect(await proxy.content('flat:dc', 'DC')).toBe(body);
});

test('the object around an unreadable one is unaffected', async () => {
  await proxy.must('PUT', '/objects/flat:sound?label=Fine');
  expect([await proxy.labelOf('flat:sound'), await proxy.datastreamsOf('flat:sound')]).toEqual([
    'Fine',
    ['DC', 'OBJ', 'RELS-EXT'],
  ]);
});
