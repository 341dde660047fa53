// The first release made the sample in format-1/: what it sent to Fedora 4, its catalog, and its answers. Never change it.
import { copyFileSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { afterAll, beforeAll, expect, inject, test } from 'vitest';
import { replay } from '../../server/demo/sample.ts';
import { must, send, valuesOf } from '../support/http.ts';
import { TestProxy } from '../support/proxy.ts';

const sample = (name) => join(import.meta.dirname, 'format-1', name);
const read = (name) => JSON.parse(readFileSync(sample(name), 'utf8'));
// The catalog's paths hold this name.
const proxy = new TestProxy(`${inject('fedora4')}/format-1`, { sweepHours: 0 });

beforeAll(async () => {
  if ((await send('DELETE', proxy.root)).status !== 404) await must('DELETE', `${proxy.root}/fcr:tombstone`);
  await must('PUT', proxy.root);
  await replay(read('requests.json'), proxy.root);
  mkdirSync(proxy.data);
  copyFileSync(sample('catalog.sqlite'), join(proxy.data, 'catalog.sqlite'));
  const catalog = new Database(join(proxy.data, 'catalog.sqlite'));
  const move = "UPDATE settings SET value = ? || substr(value, instr(value, ' ')) WHERE name = 'source'";
  catalog.prepare(move).run(proxy.root);
  catalog.close();
  await proxy.start();
});
afterAll(() => proxy.stop());

async function expectTheSameAnswers() {
  // The searches come first, since reading the object could bring them up to date.
  for (const [path, text] of Object.entries(read('answers.json')).reverse())
    expect(await proxy.text(path), path).toBe(text.replaceAll('{{proxy}}', proxy.url));
}

test('its data folder is used as it is', async () => {
  await expectTheSameAnswers();
  expect(proxy.logs.filter(({ level }) => level >= 40).map(({ msg }) => msg)).not.toContainEqual(
    expect.stringMatching(/catalog/i),
  );
});

test('its objects give the same answers without the data folder', async () => {
  await proxy.rebuild();
  await expectTheSameAnswers();
});

test('they can be written to, and no PID that it handed out comes again', async () => {
  await proxy.write('first:1', 'OBJ', 'third draft');
  const history = await proxy.text('/objects/first:1/datastreams/OBJ/history?format=xml');
  const textAt = (date) => proxy.text(`/objects/first:1/datastreams/OBJ/content?asOfDateTime=${date}`);
  expect(await Promise.all(valuesOf(history, 'dsCreateDate').map(textAt))).toEqual([
    'third draft',
    'second draft',
    'first draft',
  ]);
  const { text } = await proxy.must('POST', '/objects/new?namespace=first');
  expect(Number(text.split(':')[1])).toBeGreaterThan(5);
});
