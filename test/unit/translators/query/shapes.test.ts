// Queries of one shape share a parse. None may be answered for the objects of another.
import { beforeAll, expect, test } from 'vitest';
import { parseShaped } from '../../../../translators/query/languages/sparql-shapes.ts';
import { recordOf, useIndex } from '../../../support/search-index.ts';

const { save, rows } = useIndex();

beforeAll(async () => {
  for (const n of [1, 2]) {
    const relations = [
      ['e:up', { uri: `info:fedora/up:${n}` }],
      ['e:says', { text: `<info:fedora/p:${n}>` }],
    ];
    await save(recordOf(`p:${n}`, { relations }));
  }
});

test('a shape is parsed once', () => {
  const [first, second] = [1, 2].map((n) => parseShaped(`ASK { <info:fedora/p:${n}> ?p ?o }`, 'mulgara'));
  expect(second.syntax).toBe(first.syntax);
  expect([...second.uris.values()]).toEqual(['info:fedora/p:2']);
});

test.each([
  'SELECT ?o { <info:fedora/p:N> <e:up> ?o }',
  'SELECT ?o { VALUES ?s { <info:fedora/p:N> } ?s <e:up> ?o }',
  'SELECT ?o { ?s <e:up> ?o FILTER(?s = <info:fedora/p:N> && ?o = <info:fedora/up:N>) }',
  'SELECT ?o { ?s <e:says> "<info:fedora/p:N>" ; <e:up> ?o }',
  'PREFIX it: <info:fedora/p:N> SELECT ?o { it: <e:up> ?o }',
  'SELECT ?o { # <info:fedora/p:9>\n <info:fedora/p:N> <e:up> ?o }',
  'SELECT ?o { <info:fedora/p:N> <e:up> ?o FILTER(?o != <info:fedora/stand-in:0>) }',
])('%s', (query) => {
  for (const n of [1, 2]) expect(rows(query.replaceAll(':N', `:${n}`))).toEqual([`up:${n}`]);
});

test.each(['LIMIT 1 OFFSET N', 'offset N LIMIT 1', 'LIMIT 1 OFFSET N # OFFSET 5'])(
  'each page of %s is its own',
  (page) => {
    const query = `SELECT ?o { ?s <e:up> ?o } ORDER BY ?o ${page}`;
    expect([0, 1, 2].map((n) => rows(query.replace(/N\b/, n)))).toEqual([['up:1'], ['up:2'], []]);
  },
);

test('an error quotes the query as it was sent', () => {
  expect(() => rows('SELECT ?o { <info:fedora/p:1> }')).toThrow('info:fedora/p:1');
});
