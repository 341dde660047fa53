// What every store owes, as server/stores/store.ts says it. Nothing here knows which store it runs on.
import { randomBytes, randomUUID } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pino } from 'pino';
import { afterAll, afterEach, beforeAll, describe, expect, inject, onTestFinished, test } from 'vitest';
import { SqliteCatalog } from '../../server/catalog/sqlite/catalog.ts';
import { toBuffer } from '../../server/content/bytes.ts';
import { ContentCache } from '../../server/content/content-cache.ts';
import { eventProblem } from '../../server/indexing/event-test.ts';
import { openStore } from '../../server/open-store.ts';
import { loadSettings } from '../../server/settings/settings.ts';
import { StoreError, UnexpectedContent } from '../../server/stores/errors.ts';
import { Connection } from '../../server/stores/ldp/connection.ts';
import { fromText, sha1 } from '../../translators/model/content.ts';
import { findDatastream, withDatastream, withVersion } from '../../translators/model/object.ts';
import { NS } from '../../translators/model/vocabulary.ts';
import { newContainer } from '../support/fedora4.ts';
import { startRelay } from '../support/relay.ts';
import { isCommit, isRollback, STORE } from '../support/store.ts';

let [relay, store] = [];
const closings = [];

/** With a catalog and caches of its own, so that all it knows comes from the store. */
async function open() {
  const [data, log] = [join(inject('scratch'), randomUUID()), pino({ level: 'silent' })];
  mkdirSync(data);
  const settings = loadSettings({ store: relay.url, data });
  const [catalog, connection] = [new SqliteCatalog(data, relay.url, log), new Connection(settings.store)];
  const opened = await openStore(connection, settings, {
    ...settings,
    readOnly: false,
    catalog,
    cache: new ContentCache(),
    log,
  });
  closings.push(() => opened.close().then(() => Promise.all([connection.close(), catalog.close()])));
  return opened;
}

beforeAll(async () => {
  relay = await startRelay(await newContainer());
  store = await open();
});
afterEach(() => {
  relay.fault = undefined;
});
afterAll(async () => {
  for (const close of closings) await close();
  await relay.close();
});

function inFile(bytes) {
  const file = join(inject('scratch'), randomUUID());
  writeFileSync(file, bytes);
  return { size: bytes.length, sha1: sha1(bytes), file };
}

const versionOf = (id, n, content) => ({
  id: `${id}.${n}`,
  label: `Version ${n}`,
  created: Date.UTC(2011, 0, 1) + n,
  mimeType: 'text/plain',
  formatUri: '',
  altIds: [],
  content,
});
const datastreamOf = (id, controlGroup, ...contents) => ({
  id,
  controlGroup,
  state: 'A',
  versionable: true,
  versions: contents.map((content, n) => versionOf(id, n, content)),
});
const managed = (id, ...texts) => datastreamOf(id, 'M', ...texts.map(fromText));

let serial = 0;
const objectOf = (...datastreams) => ({
  pid: `owed:${++serial}`,
  state: 'A',
  label: 'A « label » with "marks"',
  ownerId: 'owner',
  createdDate: Date.UTC(2010, 0, 1),
  lastModifiedDate: Date.UTC(2012, 0, 1),
  extProperties: [{ name: 'http://example.org/shelf', value: '7' }],
  datastreams: [...datastreams, managed('DC', `<dc xmlns="${NS.oai_dc}"/>`)],
  auditTrail: [],
});

const pathOf = ({ pid }) => store.reader.placesOf(pid)[0];
const create = (object) => store.writer.create(pathOf(object), object).then((written) => written.finish());

async function change(object, edit) {
  const reading = await store.reader.read(pathOf(object));
  await (await store.writer.update(reading, edit(reading.record.object))).finish();
}

const adding = (id, text) => (object) => {
  const datastream = findDatastream(object, id);
  return withDatastream(object, withVersion(datastream, versionOf(id, datastream.versions.length + 5, fromText(text))));
};

/** The text or URL of every version, by datastream, as a newly opened store gives it. */
async function contentsOf(object) {
  const { reader } = await open();
  const { record } = await reader.read(pathOf(object));
  const all = {};
  for (const datastream of record?.object.datastreams.filter(({ id }) => id !== 'DC') ?? []) {
    const textOf = async (version) =>
      version.content.url ?? String(await toBuffer(await reader.openVersion(record.path, { datastream, version })));
    all[datastream.id] = await Promise.all(datastream.versions.map(textOf));
  }
  return record && all;
}

test('it says which product it is', () => expect(store.name).toBe(STORE));

describe('it holds everything', () => {
  test('an object comes back whole, with versions a millisecond apart', async () => {
    const links = datastreamOf('LINK', 'R', { url: 'http://example.org/old' }, { url: 'http://example.org/a b' });
    const object = objectOf(
      managed('OBJ', 'one', '', 'three'),
      managed('fcr-root', 'reserved'),
      managed('Größe', 'ü'),
      links,
    );
    await create(object);
    const reading = await (await open()).reader.read(pathOf(object));
    const described = ({ versions, ...datastream }) => ({
      ...datastream,
      versions: versions.map(({ content, ...version }) => version),
    });
    expect(reading).toMatchObject({ status: 'object', hasNativeChanges: false, nested: [] });
    expect(reading.record.object).toMatchObject({ ...object, datastreams: object.datastreams.map(described) });
    expect(await contentsOf(object)).toEqual({
      OBJ: ['one', '', 'three'],
      'fcr-root': ['reserved'],
      Größe: ['ü'],
      LINK: ['http://example.org/old', 'http://example.org/a b'],
    });
  });

  test('a version that only changes the label keeps its bytes when they are replaced', async () => {
    const object = objectOf(managed('OBJ', 'one'));
    await create(object);
    await change(object, (now) => {
      const datastream = findDatastream(now, 'OBJ');
      return withDatastream(now, withVersion(datastream, versionOf('OBJ', 1, datastream.versions[0].content)));
    });
    await change(object, adding('OBJ', 'two'));
    expect(await contentsOf(object)).toEqual({ OBJ: ['one', 'one', 'two'] });
  });

  test.each([0, 1, 2])('purging version %i leaves the others', async (n) => {
    const object = objectOf(managed('OBJ', '0', '1', '2'));
    await create(object);
    await change(object, (now) =>
      withDatastream(now, { ...now.datastreams[0], versions: now.datastreams[0].versions.toSpliced(n, 1) }),
    );
    expect(await contentsOf(object)).toEqual({ OBJ: ['0', '1', '2'].toSpliced(n, 1) });
  });

  test('the id of a purged datastream and the PID of a purged object can be used again', async () => {
    const object = objectOf(managed('OBJ', 'one', 'two'));
    await create(object);
    await change(object, (now) => ({ ...now, datastreams: now.datastreams.slice(1) }));
    await change(object, (now) => withDatastream(now, managed('OBJ', 'three')));
    expect(await contentsOf(object)).toEqual({ OBJ: ['three'] });
    await store.writer.purge(await store.reader.read(pathOf(object)));
    expect([await contentsOf(object), await store.writer.isVacant(pathOf(object))]).toEqual([undefined, true]);
    await create(object);
    expect(await contentsOf(object)).toEqual({ OBJ: ['one', 'two'] });
  });

  test('a walk from the root finds each object', async () => {
    const object = objectOf();
    await create(object);
    const found = [];
    for (const queue = [store.root]; queue.length > 0; ) {
      const path = queue.pop();
      const { kind } = await store.reader.glance(path);
      if (kind === 'object') found.push(path);
      if (kind === 'container') for await (const children of store.reader.children(path)) queue.push(...children);
    }
    expect(found).toContain(pathOf(object));
  });

  test('counters and marks outlive the catalog', async () => {
    expect(await store.counters.mint('owed-count', 2)).toEqual(['owed-count:1', 'owed-count:2']);
    await store.counters.retire('owed-count:40');
    await store.counters.retire('owed-count:7');
    await store.marks.set('owed:marked', 'fedora3');
    await store.marks.set('owed:marked', 'moved', ['OBJ/OBJ.0']);
    const { counters, marks } = await open();
    expect(await counters.mint('owed-count', 1)).toEqual(['owed-count:41']);
    expect([
      await marks.exist(),
      await marks.get('owed:marked'),
      await marks.accepted('owed:marked'),
      await marks.get('owed:none'),
    ]).toEqual([true, 'moved', ['OBJ/OBJ.0'], undefined]);
  });

  test('two catalogs never mint the same PID', async () => {
    const stores = [store, await open()];
    await store.counters.mint('owed-rival', 1);
    const pids = await Promise.all([0, 1, 0, 1].map((n) => stores[n].counters.mint('owed-rival', 1)));
    expect(new Set(pids.flat()).size).toBe(4);
  });
});

describe('a write is all or nothing', () => {
  test('one that fails changes nothing, and harms no twin', async () => {
    const shared = 'shared '.repeat(1000);
    const [object, twin] = [objectOf(managed('OBJ', 'one')), objectOf(managed('OBJ', shared))];
    for (const each of [object, twin]) await create(each);
    relay.fault = (request) => (isCommit(request) ? 500 : undefined);
    await expect(change(object, adding('OBJ', shared))).rejects.toThrow(StoreError);
    relay.fault = undefined;
    await store.maintain();
    expect([await contentsOf(object), await contentsOf(twin)]).toEqual([{ OBJ: ['one'] }, { OBJ: [shared] }]);
  });

  test('after a fence, a commit that was on its way no longer lands', async () => {
    const object = objectOf(managed('OBJ', 'one'));
    await create(object);
    relay.fault = (request) => (isCommit(request) ? 'late' : isRollback(request) ? 503 : undefined);
    await expect(change(object, adding('OBJ', 'late'))).rejects.toThrow(StoreError);
    relay.fault = undefined;
    await store.writer.fence(pathOf(object));
    expect(await relay.deliverLate()).not.toContain(204);
    expect(await contentsOf(object)).toEqual({ OBJ: ['one'] });
  });

  test('bytes that are not those of their digest are refused', async () => {
    const object = objectOf(datastreamOf('OBJ', 'M', { ...fromText('said'), text: 'sent' }));
    await expect(create(object)).rejects.toThrow(StoreError);
    expect(await contentsOf(object)).toBeUndefined();
  });
});

describe('only absence is reported as absence', () => {
  test('nothing is absent', async () =>
    expect(await store.reader.read(pathOf(objectOf()))).toMatchObject({ status: 'absent' }));

  test.each([404, 500, 503, 'reset'])('a server that gives %s to everything is a failure', async (fault) => {
    relay.fault = () => fault;
    for (const ask of [
      () => store.reader.read(pathOf(objectOf())),
      () => store.marks.get('owed:none'),
      () => store.check(),
    ])
      await expect(ask()).rejects.toThrow(StoreError);
  });
});

describe('content', () => {
  test('large content streams, whole and by range', async () => {
    const bytes = randomBytes(2_500_000);
    const object = objectOf(datastreamOf('OBJ', 'M', inFile(bytes)));
    await create(object);
    await change(object, adding('OBJ', 'small'));
    const { record } = await store.reader.read(pathOf(object));
    const entry = { datastream: record.object.datastreams[0], version: record.object.datastreams[0].versions[0] };
    const body = await store.reader.rereadVersion(record.path, entry);
    onTestFinished(() => body.destroy());
    expect(Buffer.isBuffer(body)).toBe(false);
    const chunks = [];
    for await (const chunk of body) chunks.push(Buffer.from(chunk));
    expect(sha1(Buffer.concat(chunks))).toBe(sha1(bytes));
    expect(await toBuffer(await store.reader.openVersion(record.path, entry, { start: 7, end: 99 }))).toEqual(
      bytes.subarray(7, 100),
    );
  });

  test('an outdated record never gets the bytes of another version', async () => {
    const object = objectOf(managed('OBJ', 'one'));
    await create(object);
    const { record } = await store.reader.read(pathOf(object));
    await change(object, adding('OBJ', 'two'));
    const entry = { datastream: record.object.datastreams[0], version: record.object.datastreams[0].versions[0] };
    await expect((await open()).reader.openVersion(record.path, entry)).rejects.toThrow(UnexpectedContent);
  });
});

test('an event that it causes reaches its broker, and is known as its own', async () => {
  expect(await eventProblem(inject('events'), store.events)).toBeUndefined();
});
