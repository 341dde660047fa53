// Beside what another tool migrated: shadow mode, and what verify finds that the tool lost.
import { expect, onTestFinished, test } from 'vitest';
import { fedora3, migrate, serverOf, useFedora3, verify } from '../support/cutover.ts';
import { loadLayout, migratedUrl, newContainer, valuesAt } from '../support/fedora4.ts';
import { datastream, foxml, history, rels, version, xmlContent } from '../support/foxml.ts';
import { must } from '../support/http.ts';
import { TestProxy, useProxy } from '../support/proxy.ts';

const old = useFedora3('harbour');
const proxy = useProxy({ shadow: true }, async (root) => {
  await loadLayout('migration-utils', root);
  const relationships = datastream(
    'RELS-EXT',
    'X',
    version('RELS-EXT.0', xmlContent(rels('harbour:2', '<ex:dropped>yes</ex:dropped>'))),
  );
  await fedora3.ingest('harbour:2', foxml('harbour:2', relationships, history('NOTES', 'first', 'second')));
  for (const pid of ['harbour:3', 'harbour:own', 'harbour:edited'])
    await fedora3.ingest(pid, foxml(pid, history('NOTES', 'note')));
  return old.options;
});
const shadow = async () => JSON.parse(await proxy.text('/admin/status?format=json')).cutover.shadow;
const counted = (counts) => expect.poll(shadow, { timeout: 30_000 }).toMatchObject(counts);

test("clients get Fedora 3's answers, and each difference from the copy is logged and counted", async () => {
  expect(await proxy.content('harbour:2', 'NOTES')).toBe('second');
  await counted({
    same: 0,
    different: 1,
    latest: [{ pid: 'harbour:2', operation: 'getDatastreamDissemination', difference: expect.stringContaining('404') }],
  });
  expect(proxy.logs.filter(({ difference }) => difference)).toHaveLength(1);
});

test('a copy made by migrate answers the same', async () => {
  expect((await migrate(proxy, ['harbour:own', 'harbour:edited'])).code).toBe(0);
  expect(await serverOf(proxy, 'harbour:own')).toBe('Fedora 3');
  const reads = [
    '?format=xml',
    '/datastreams?format=xml',
    '/datastreams/NOTES?format=xml',
    '/datastreams/NOTES/content',
    '/objectXML',
    '/datastreams/NONE',
  ];
  for (const [index, path] of reads.entries()) {
    await proxy.send('GET', `/objects/harbour:own${path}`);
    await counted({ same: index + 1, different: 1 });
  }
});

test('verify lists what the other tool lost', async () => {
  const { code, of } = await verify(proxy, ['harbour:2', 'harbour:1']);
  expect([code, of['harbour:2'].outcome, of['harbour:1'].outcome]).toEqual([1, 'incomplete', 'new']);
  expect(of['harbour:2'].findings).toEqual(
    expect.arrayContaining([
      {
        kind: 'lost',
        datastream: 'NOTES',
        version: 'NOTES.0',
        text: 'This version of 2011-01-01T00:00:00.000Z is missing',
      },
      {
        kind: 'lost',
        datastream: 'RELS-EXT',
        text: expect.stringContaining('<http://example.org/terms#dropped> "yes"'),
      },
    ]),
  );
});

test('a write goes to Fedora 3 alone, and its copy is not served until it is moved again', async () => {
  const title = () => valuesAt(migratedUrl(proxy.root, 'harbour:3'), 'fedora:lastModified');
  const before = await title();
  for (const pid of ['harbour:3', 'harbour:own']) await proxy.must('PUT', `/objects/${pid}?label=Written+once`);
  expect([await title(), await proxy.labelOf('harbour:own')]).toEqual([before, 'Written once']);
  await counted({ different: 1, skipped: 1 });

  await proxy.restart({ shadow: false });
  const servers = () => Promise.all(['2', '3', 'own', 'edited'].map((id) => serverOf(proxy, `harbour:${id}`)));
  expect(await servers()).toEqual(['Fedora 4', 'Fedora 3', 'Fedora 3', 'Fedora 4']);
  await migrate(proxy, '--namespace', 'harbour');
  expect(await servers()).toEqual(Array(4).fill('Fedora 4'));
  expect([await proxy.labelOf('harbour:3'), await proxy.labelOf('harbour:own')]).toEqual([
    'Written once',
    'Written once',
  ]);
});

test("what was written to Fedora 4 stays in sight when shadow mode returns, and another tool's copy can be set aside", async () => {
  await proxy.must('PUT', '/objects/harbour:edited?label=In+Fedora+4');
  expect((await migrate(proxy, ['harbour:2'], '--back')).code).toBe(0);
  expect(await proxy.content('harbour:2', 'NOTES')).toBe('second');
  await proxy.restart({ shadow: true });
  expect([await serverOf(proxy, 'harbour:own'), await proxy.labelOf('harbour:edited')]).toEqual([
    'Fedora 3',
    'In Fedora 4',
  ]);
});

test('an outage of Fedora 3 does not end the rehearsal for an object', async () => {
  await proxy.restart({ maxAge: 0 });
  old.relay.fault = () => 'reset';
  expect(await proxy.statusOf('harbour:own')).toBe(502);
  old.relay.fault = undefined;
  expect(await serverOf(proxy, 'harbour:own')).toBe('Fedora 3');
});

test("Fedora 3 answers again once another tool's copy is deleted", async () => {
  await fedora3.ingest('harbour:4', foxml('harbour:4', history('NOTES', 'original')));
  await proxy.restart({ shadow: false });
  expect(await serverOf(proxy, 'harbour:4')).toBe('Fedora 4');
  await must('DELETE', migratedUrl(proxy.root, 'harbour:4'));
  await proxy.statusOf('harbour:4');
  expect(await proxy.content('harbour:4', 'NOTES')).toBe('original');
});

test('verify does not call for switching off while writes go to Fedora 3', async () => {
  const rehearsal = new TestProxy(await newContainer(), { ...old.options, shadow: true });
  onTestFinished(() => rehearsal.stop());
  await rehearsal.start();
  expect((await migrate(rehearsal, '--all')).code).toBe(0);
  expect((await verify(rehearsal)).stdout).toContain('writes still go to Fedora 3');
  await rehearsal.restart({ shadow: false });
  expect((await verify(rehearsal)).stdout).toContain('Fedora 3 can be switched off');
});
