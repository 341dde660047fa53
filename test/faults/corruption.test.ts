// The catalog's and the outbox's files are damaged, while the proxy is stopped and while it runs.
import { closeSync, existsSync, openSync, statSync, truncateSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { beforeAll, expect, inject, test } from 'vitest';
import { useProxy } from '../support/proxy.ts';
import { eventually, stateOf } from './state.ts';

const PAGE = 4096;
const proxy = useProxy({ queryProcesses: 1, messages: inject('events') });
const [catalog, outbox] = ['catalog', 'outbox'].map((name) => join(proxy.data, `${name}.sqlite`));
let sound;

function inDatabase(file, use) {
  const database = new Database(file);
  try {
    return use(database);
  } finally {
    database.close();
  }
}

function overwrite(file, start, length) {
  const descriptor = openSync(file, 'r+');
  writeSync(descriptor, Buffer.alloc(length, 'rot'), 0, length, start);
  closeSync(descriptor);
}

function ruinTable(file, name) {
  const query = 'SELECT rootpage FROM sqlite_schema WHERE tbl_name = ? AND rootpage > 0';
  const pages = inDatabase(file, (database) => database.prepare(query).pluck().all(name));
  expect(pages).not.toEqual([]);
  for (const page of pages) overwrite(file, (page - 1) * PAGE, PAGE);
}

/** Until then it may refuse, but whatever it answers must be right. */
async function expectRecovery() {
  const answered = await eventually(async () => {
    const state = await stateOf(proxy, 'rot:1');
    expect(state).not.toMatch(/^503/);
    return state;
  });
  expect(answered).toBe(sound);
  await eventually(() => expect(JSON.stringify(proxy.logs)).toMatch(/damaged/));
  await eventually(() => proxy.must('POST', '/objects/new'));
}

beforeAll(async () => {
  await proxy.must('POST', '/objects/rot:1?label=Sound');
  await proxy.relate('POST', 'rot:1', 'rel:isMemberOf', 'set:1');
  sound = await stateOf(proxy, 'rot:1');
});

test.each([
  ['its header', () => overwrite(catalog, 0, 100)],
  ['its second half', () => truncateSync(catalog, statSync(catalog).size / 2)],
  ['the entries', () => ruinTable(catalog, 'entries')],
  ['the intents', () => ruinTable(catalog, 'intents')],
  ['a record', () => inDatabase(catalog, (database) => database.exec('UPDATE entries SET record = substr(record, 9)'))],
])('a catalog that has lost %s by the next start is rebuilt', async (_, damage) => {
  await proxy.stop();
  damage();
  proxy.logs.length = 0;
  await proxy.start({ wait: false });
  await expectRecovery();
});

test('a catalog that rots while the proxy runs is rebuilt', async () => {
  // A stop moves all from the write-ahead log into the file, and ends the processes that have its pages cached.
  await proxy.stop();
  await proxy.start();
  proxy.logs.length = 0;
  overwrite(catalog, PAGE, statSync(catalog).size - PAGE);
  await expectRecovery();
});

test('a damaged outbox is set aside, and writes go on', async () => {
  await proxy.stop();
  ruinTable(outbox, 'sqlite_sequence');
  proxy.logs.length = 0;
  await proxy.start({ wait: false });
  await eventually(() => proxy.must('POST', '/objects/new'));
  expect(existsSync(`${outbox}.damaged`)).toBe(true);
  expect(JSON.stringify(proxy.logs)).toMatch(/Run announce/);
});
