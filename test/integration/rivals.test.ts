import { expect, test } from 'vitest';
import { rels } from '../support/foxml.ts';
import { valuesOf } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';

const proxy = useProxy();
const times = (count, run) => Promise.all(Array.from({ length: count }, (_, n) => run(n)));

test('of rival ingests of one PID, one wins', async () => {
  const answers = await times(6, (n) => proxy.send('POST', `/objects/rival:1?label=${n}`));
  const winners = answers.flatMap(({ status }, n) => (status === 201 ? [String(n)] : []));
  expect(valuesOf(await proxy.text('/objects/rival:1?format=xml'), 'objLabel')).toEqual(winners);
});

test('rival writers each get a version, and readers meanwhile get whole ones', async () => {
  await proxy.must('POST', '/objects/rival:2');
  const bodies = Array.from({ length: 7 }, (_, n) => String(n).repeat(300_000));
  await proxy.write('rival:2', 'OBJ', bodies[6]);
  let writing = true;
  const writes = times(6, (n) => proxy.write('rival:2', 'OBJ', bodies[n])).finally(() => {
    writing = false;
  });
  while (writing) expect(bodies.includes(await proxy.text('/objects/rival:2/datastreams/OBJ/content'))).toBe(true);
  await writes;
  const dates = valuesOf(await proxy.text('/objects/rival:2/datastreams/OBJ/history?format=xml'), 'dsCreateDate');
  const read = (date) => proxy.text(`/objects/rival:2/datastreams/OBJ/content?asOfDateTime=${date}`);
  expect((await Promise.all(dates.map(read))).map((text) => bodies.indexOf(text)).sort()).toEqual([
    0, 1, 2, 3, 4, 5, 6,
  ]);
});

test('rival writes of different kinds all land, on a built-in object too', async () => {
  await proxy.must('POST', '/objects/rival:3');
  for (const pid of ['rival:3', 'fedora-system:ServiceDefinition-3.0']) {
    await Promise.all([
      times(3, (n) => proxy.relate('POST', pid, 'rel:isMemberOf', `set:${n}`)),
      times(2, (n) => proxy.write(pid, `NEW${n}`, 'text')),
      proxy.must('PUT', `/objects/${pid}?label=Renamed`),
    ]);
    expect(await proxy.related(pid, 'rel:isMemberOf')).toEqual(['set:0', 'set:1', 'set:2']);
    expect(await proxy.datastreamsOf(pid)).toEqual(expect.arrayContaining(['NEW0', 'NEW1']));
    expect(await proxy.labelOf(pid)).toBe('Renamed');
  }
});

test('rivals never get the same new PID', async () => {
  const pids = await times(8, async (n) =>
    n % 2
      ? (await proxy.must('POST', '/objects/new?namespace=minted')).text
      : valuesOf((await proxy.must('POST', '/objects/nextPID?namespace=minted&format=xml')).text, 'pid')[0],
  );
  expect(new Set(pids).size).toBe(8);
});

test('namespaces that Fedora 4 meets at the same moment stay apart', async () => {
  await times(5, (n) => proxy.must('POST', `/objects/spaces:${n}`));
  await times(5, (n) => {
    const body = rels(`spaces:${n}`, `<p xmlns="${proxy.root.replace(/.*\//, 'urn:test:')}:${n}#">value</p>`);
    return proxy.must('POST', `/objects/spaces:${n}/datastreams/RELS-EXT`, { type: 'text/xml', body });
  });
  const before = await times(5, (n) => proxy.everythingOf(`spaces:${n}`));
  await proxy.rebuild();
  expect(await times(5, (n) => proxy.everythingOf(`spaces:${n}`))).toEqual(before);
});
