// Two proxies that share a catalog, and serve Fedora 3's storage.
import { expect, inject, test } from 'vitest';
import { migrate, serverOf, verify } from '../support/cutover.ts';
import { millDifferences, unpack } from '../support/storage.ts';
import { usePair, usePostgres } from './server.ts';

const { a, b } = usePair(usePostgres(), { fedora3Storage: unpack('mill-akubra') });

test('both serve it, and writes through both move an object once', async () => {
  expect(await millDifferences(b)).toEqual([]);
  await Promise.all([a.write('mill:3', 'A', 'a'), b.write('mill:3', 'B', 'b'), migrate(a, '--all')]);
  expect([await serverOf(b, 'mill:1'), await b.content('mill:3', 'A'), await a.content('mill:3', 'B')]).toEqual([
    inject('storeName'),
    'a',
    'b',
  ]);
  expect((await verify(b)).report.counts).toEqual({ identical: 8, edited: 1 });
});
