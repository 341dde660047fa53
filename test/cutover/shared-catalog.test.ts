// A cutover through two proxies that share a catalog in PostgreSQL.

import { expect, test } from 'vitest';
import { usePair, usePostgres } from '../postgres/server.ts';
import { beside, fedora3, migrate, serverOf, useFedora3, verify } from '../support/cutover.ts';
import { foxml, history } from '../support/foxml.ts';
import { valuesOf } from '../support/http.ts';
import { STORE } from '../support/store.ts';

const PIDS = ['pair:1', 'pair:2', 'pair:3'];

useFedora3('pair');
const { a, b } = usePair(usePostgres(), beside());
const found = async () => valuesOf(await b.text('/objects?pid=true&resultFormat=xml&query=pid~pair:*'), 'pid');

test('what one proxy moves, the other serves from Fedora 4 at once, with the writes made meanwhile', async () => {
  for (const pid of PIDS) await a.must('POST', `/objects/${pid}`, { type: 'text/xml', body: foxml(pid) });
  expect((await migrate(b, '--namespace', 'pair', '--back')).stdout).toContain('Moved to Fedora 3: 3.');
  await fedora3.ingest('pair:4', foxml('pair:4', history('TEXT', 'old', 'new')));
  expect(await serverOf(b, 'pair:1')).toBe('Fedora 3');

  let [isMoving, last] = [true, 0];
  const run = migrate(a, '--namespace', 'pair').finally(() => {
    isMoving = false;
  });
  while (isMoving && last < 30) await b.write('pair:4', 'TEXT', String(++last));
  expect((await run).stdout).toContain(`Moved to ${STORE}: 4.`);
  expect([await serverOf(b, 'pair:4'), await a.content('pair:4', 'TEXT')]).toEqual([STORE, String(last)]);
  expect(valuesOf(await a.text('/objects/pair:4/datastreams/TEXT/history?format=xml'), 'dsVersionID')).toHaveLength(
    last + 2,
  );
  expect([await found(), (await verify(b, '--namespace', 'pair')).code]).toEqual([[...PIDS, 'pair:4'], 0]);
});

test('a purge on one holds on the other, and an edit goes back', async () => {
  await a.must('DELETE', '/objects/pair:1');
  await a.must('PUT', '/objects/pair:2?label=Edited');
  expect([await b.statusOf('pair:1'), await found()]).toEqual([404, ['pair:2', 'pair:3', 'pair:4']]);
  expect((await migrate(b, ['pair:2'], '--back')).code).toBe(0);
  expect([await serverOf(a, 'pair:2'), await a.labelOf('pair:2')]).toEqual(['Fedora 3', 'Edited']);
});
