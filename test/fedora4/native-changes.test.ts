// Other applications write to Fedora 4, and Fedora 3's clients must see it.
import { writeFile } from 'node:fs/promises';
import net from 'node:net';
import { join } from 'node:path';
import { describe, expect, inject, onTestFinished, test, vi } from 'vitest';
import { runCli } from '../support/cli.ts';
import {
  dump,
  newContainer,
  objectUrl,
  optionsFor,
  patch,
  putBinary,
  putContainer,
  replaceValue,
  valuesAt,
} from '../support/fedora4.ts';
import { ADMIN, listen, must, valuesOf } from '../support/http.ts';
import { TestProxy, useProxy } from '../support/proxy.ts';

const islandora = optionsFor('islandora');
const withEvents = { ...islandora, events: inject('events'), maxAge: 3600, sweepHours: 0 };
const eventually = (check) => vi.waitFor(check, { timeout: 20_000, interval: 50 });
const described = (pid, more = '') => `<> dcterms:identifier "${pid}" ; dcterms:title "Before" ${more} .`;
const move = (from, to) => must('MOVE', from, { headers: { destination: to } });

async function startWith(options) {
  const proxy = new TestProxy(await newContainer(), options);
  onTestFinished(() => proxy.stop());
  return proxy.start();
}

/** Each makes a change at `url`, and gives the check that it shows. */
const CHANGES = {
  async label(proxy, pid, url) {
    await replaceValue(url, 'dcterms:title', '"After"');
    return async () => expect(await proxy.labelOf(pid)).toBe('After');
  },
  async triples(proxy, pid, url) {
    await patch(url, 'INSERT DATA { <> dc:subject "Tides" . <> rel:isPartOf <info:fedora/whole:1> }');
    return async () => {
      expect(await proxy.content(pid, 'DC')).toContain('<dc:subject>Tides');
      expect(await proxy.content(pid, 'RELS-EXT')).toContain('info:fedora/whole:1');
    };
  },
  async bytes(proxy, pid, url) {
    await putBinary(`${url}/OBJ`, 'after');
    return async () => expect(await proxy.content(pid, 'OBJ')).toBe('after');
  },
  async 'new binary'(proxy, pid, url) {
    await putBinary(`${url}/TN`, 'small');
    return async () => expect(await proxy.content(pid, 'TN')).toBe('small');
  },
  async 'deleted binary'(proxy, pid, url) {
    await must('DELETE', `${url}/OBJ`);
    return async () => expect(await proxy.datastreamsOf(pid)).not.toContain('OBJ');
  },
  async 'new object'(proxy, pid, url) {
    await putContainer(`${url}/child`, described(`${pid}-child`));
    return async () => expect(await proxy.related(`${pid}-child`, 'rel:isMemberOf')).toEqual([pid]);
  },
  async move(proxy, pid, url) {
    const destination = `${proxy.root}/moved-${pid.split(':')[1]}`;
    await move(url, destination);
    await replaceValue(destination, 'dcterms:title', '"Moved"');
    return async () => expect([await proxy.labelOf(pid), await proxy.content(pid, 'OBJ')]).toEqual(['Moved', 'before']);
  },
  async delete(proxy, pid, url) {
    await must('DELETE', url);
    return async () => expect(await proxy.statusOf(pid)).toBe(404);
  },
};

let serial = 0;

/** One object of each kind, already in the catalog. */
async function makeObjects(proxy) {
  const [migrated, own] = [`native:${++serial}`, `native:${++serial}`];
  const url = `${proxy.root}/migrated-${serial}`;
  await putContainer(url, described(migrated));
  await putBinary(`${url}/OBJ`, 'before');
  await proxy.must('POST', `/objects/${own}?label=Before`);
  await proxy.write(own, 'OBJ', 'before');
  await eventually(async () => expect(await proxy.content(migrated, 'OBJ')).toBe('before'));
  return [
    [migrated, url],
    [own, objectUrl(proxy.root, own)],
  ];
}

describe('with events', () => {
  const proxy = useProxy(withEvents);

  test.each(Object.keys(CHANGES))('%s shows while the proxy runs', async (name) => {
    for (const [pid, url] of await makeObjects(proxy)) await eventually(await CHANGES[name](proxy, pid, url));
  });

  test('every kind of change made while it was stopped shows once it is back', async () => {
    const targets = [];
    for (const change of Object.values(CHANGES))
      for (const object of await makeObjects(proxy)) targets.push([change, ...object]);
    await proxy.stop();
    const checks = [];
    for (const [change, pid, url] of targets) checks.push(await change(proxy, pid, url));
    await proxy.start();
    for (const check of checks) await eventually(check);
  });

  test("each change is entered in the manifest with Fedora 4's agent and time, and our own writes are not", async () => {
    const [, [pid, url]] = await makeObjects(proxy);
    await eventually(await CHANGES.label(proxy, pid, url));
    const [changedAt] = await valuesAt(url, 'fedora:lastModified');
    await replaceValue(url, 'dcterms:title', '"Again"');
    await eventually(async () => expect((await must('GET', `${url}/~manifest.json`)).text).toContain('Again'));
    await proxy.write(pid, 'TN', 'ours');
    await proxy.rebuild();
    expect(await proxy.auditOf(pid)).toEqual([
      ['Fedora API-M', 'addDatastream', 'OBJ', 'fedoraAdmin'],
      ['Fedora 4', 'modifyObject', '', 'bypassAdmin'],
      ['Fedora 4', 'modifyObject', '', 'bypassAdmin'],
      ['Fedora API-M', 'addDatastream', 'TN', 'fedoraAdmin'],
    ]);
    expect(Date.parse(valuesOf(await proxy.text(`/objects/${pid}/objectXML`), 'audit:date')[1])).toBe(
      Date.parse(changedAt),
    );
  });

  test('a triple that is taken away leaves DC, whose earlier version stays', async () => {
    const [, [pid, url]] = await makeObjects(proxy);
    await eventually(await CHANGES.triples(proxy, pid, url));
    await patch(url, 'DELETE DATA { <> dc:subject "Tides" }');
    await eventually(async () => expect(await proxy.content(pid, 'DC')).not.toContain('Tides'));
    await proxy.rebuild();
    const dates = valuesOf(await proxy.text(`/objects/${pid}/datastreams/DC/history?format=xml`), 'dsCreateDate');
    expect(dates).toHaveLength(3);
    expect(await proxy.text(`/objects/${pid}/datastreams/DC/content?asOfDateTime=${dates[1]}`)).toContain('Tides');
  });

  test('a change to one object shows in those that rest on it', async () => {
    const [parent, placeholder] = [`${proxy.root}/parent`, `${proxy.root}/placeholder`];
    await putContainer(parent, described('rests:parent'));
    await putContainer(placeholder);
    await putContainer(`${parent}/child`, described('rests:child', `; rel:isPartOf <${placeholder}>`));
    await eventually(async () =>
      expect(await proxy.related('rests:child', 'rel:isMemberOf')).toEqual(['rests:parent']),
    );
    await patch(parent, 'INSERT DATA { <> a islandora:collection }');
    await patch(placeholder, 'INSERT DATA { <> dcterms:identifier "rests:filled" }');
    await eventually(async () => {
      expect(await proxy.related('rests:child', 'rel:isMemberOfCollection')).toEqual(['rests:parent']);
      expect(await proxy.related('rests:child', 'rel:isPartOf')).toEqual(['rests:filled']);
    });
  });

  test('two catalogs can share the broker, and neither takes the other for a native client', async () => {
    const other = await new TestProxy(proxy.root, withEvents).start();
    onTestFinished(() => other.stop());
    await proxy.must('POST', '/objects/shared:1');
    for (const text of ['one', 'two']) {
      await proxy.write('shared:1', 'OBJ', text);
      await eventually(async () => expect(await other.content('shared:1', 'OBJ')).toBe(text));
    }
    expect(await other.everythingOf('shared:1').then((all) => all[4])).toBe(
      await proxy.text('/objects/shared:1/objectXML'),
    );
    expect(await other.auditOf('shared:1')).toHaveLength(2);
  });
});

test('the subscription comes back by itself, with what it missed', async () => {
  const broker = new URL(inject('events'));
  const sockets = new Set();
  let up = true;
  const relay = await listen(
    net.createServer((socket) => {
      if (!up) return socket.destroy();
      const onward = net.connect(broker.port, broker.hostname);
      for (const each of [socket, onward]) sockets.add(each.on('error', () => {}));
      socket.pipe(onward).pipe(socket);
    }),
  );
  onTestFinished(() => relay.close());
  const proxy = await startWith({ ...withEvents, events: `stomp://127.0.0.1:${relay.port}` });
  up = false;
  for (const socket of sockets) socket.destroy();
  await putContainer(`${proxy.root}/late`, described('late:1'));
  await eventually(() => expect(proxy.logs.at(-1).msg).toMatch(/No events from the store/));
  up = true;
  await eventually(async () => expect(await proxy.statusOf('late:1')).toBe(200));
});

test('a binary that is given its id after its bytes ends up under that id', async () => {
  const proxy = await startWith({ ...withEvents, ...optionsFor('unsw') });
  await putContainer(`${proxy.root}/record`, '<> dc:identifier "unsworks:1" .');
  await eventually(() => proxy.must('PUT', '/objects/unsworks:1?label=Thesis'));
  await putBinary(`${proxy.root}/record/upload`, 'pdf');
  await eventually(() => proxy.content('unsworks:1', 'upload'));
  await patch(`${proxy.root}/record/upload`, 'INSERT DATA { <> dc:identifier "SOURCE01" }');
  await eventually(async () => expect(await proxy.datastreamsOf('unsworks:1')).toEqual(['DC', 'SOURCE01']));
});

test('a PCDM file and a member that are added natively show', async () => {
  const proxy = await startWith({ ...withEvents, ...optionsFor('pcdm-flat') });
  const work = `${proxy.root}/work`;
  const holds = (relation) =>
    `<> a ldp:DirectContainer ; ldp:membershipResource <${work}> ; ldp:hasMemberRelation ${relation} .`;
  await putContainer(work, '<> a pcdm:Object .');
  await putContainer(`${work}/files`, holds('pcdm:hasFile'));
  await putContainer(`${proxy.root}/parts`, holds('pcdm:hasMember'));
  for (const text of ['one', 'two']) {
    await putBinary(`${work}/files/content`, text);
    await eventually(async () => expect(await proxy.content('flat:work', 'content')).toBe(text));
  }
  await putContainer(`${proxy.root}/parts/a`, '<> a pcdm:Object .');
  await eventually(async () => expect(await proxy.related('flat:work', 'pcdm:hasMember')).toEqual(['flat:a']));
  await move(`${proxy.root}/parts/a`, `${proxy.root}/parts/b`);
  await eventually(async () => expect(await proxy.related('flat:work', 'pcdm:hasMember')).toEqual(['flat:b']));
});

test('with --snapshot written, a native PUT loses none of our bytes', async () => {
  const proxy = await startWith({ maxAge: 0, snapshot: 'written' });
  await proxy.must('POST', '/objects/kept:1');
  const [date] = valuesOf((await proxy.write('kept:1', 'OBJ', 'ours')).text, 'dsCreateDate');
  await putBinary(`${objectUrl(proxy.root, 'kept:1')}/OBJ`, 'theirs');
  expect(await proxy.content('kept:1', 'OBJ')).toBe('theirs');
  expect(await proxy.text(`/objects/kept:1/datastreams/OBJ/content?asOfDateTime=${date}`)).toBe('ours');
});

describe('without events', () => {
  test('a sweep finds a new object', async () => {
    const proxy = await startWith({ ...islandora, sweepHours: 0.0002 });
    await putContainer(`${proxy.root}/new`, described('swept:1'));
    await eventually(async () => expect(await proxy.statusOf('swept:1')).toBe(200));
  });

  test('reindex finds new, moved and deleted objects, and shows its progress', async () => {
    const proxy = await startWith({ ...islandora, maxAge: 3600, sweepHours: 0 });
    const reindex = (login) => runCli('reindex', '--proxy', proxy.url.replace('//', `//${login}@`));
    for (const name of ['a', 'b']) await putContainer(`${proxy.root}/${name}`, described(`again:${name}`));
    expect(await reindex(ADMIN)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('2 objects'),
      stderr: expect.stringContaining('100%'),
    });
    await move(`${proxy.root}/a`, `${proxy.root}/b/a`);
    await putContainer(`${proxy.root}/c`, described('again:c'));
    await reindex(ADMIN);
    expect(await proxy.related('again:a', 'rel:isMemberOf')).toEqual(['again:b']);
    await must('DELETE', `${proxy.root}/b`);
    await reindex(ADMIN);
    expect(await Promise.all(['a', 'b', 'c'].map((name) => proxy.statusOf(`again:${name}`)))).toEqual([404, 404, 200]);
    expect(await reindex('editor:editor')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("administrator's login"),
    });
  });

  test('a read-only proxy shows a change and writes nothing', async () => {
    const proxy = await startWith({});
    await proxy.must('POST', '/objects/still:1?label=Before');
    await proxy.stop();
    await CHANGES.label(proxy, 'still:1', objectUrl(proxy.root, 'still:1'));
    const before = await dump(proxy.root);
    const users = join(inject('scratch'), 'no-users.xml');
    await writeFile(users, '<users/>');
    proxy.options = { users };
    await proxy.start();
    await eventually(() => expect(proxy.logs.filter(({ msg }) => msg === 'The catalog is complete')).toHaveLength(2));
    expect((await proxy.must('GET', '/objects/still:1?format=xml', { user: null })).text).toContain('After');
    expect(await dump(proxy.root)).toEqual(before);
  });
});
