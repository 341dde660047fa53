// What runs in the proxy's own process cannot be stopped, so it must be only what is sure to be quick.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Lookups } from '../../../../server/catalog/search/lookups.ts';
import { catalogFile } from '../../../../server/catalog/sqlite/file.ts';
import { STOCK_ALIASES } from '../../../../translators/query/languages/aliases.ts';
import { recordOf, useIndex } from '../../../support/search-index.ts';

const { folder, save, risearch } = useIndex();
const lookups = new Lookups(catalogFile(folder), STOCK_ALIASES);
const lookUp = (query, lang = 'sparql') =>
  lookups.answer({ endpoint: 'risearch', type: 'tuples', format: 'TSV', lang, query })?.text;
const PARENT = 'SELECT ?o { <info:fedora/p:1> <e:up> ?o }';
const saveParent = (pid) => save(recordOf('p:1', { relations: [['e:up', { uri: `info:fedora/${pid}` }]] }));

beforeAll(async () => {
  await saveParent('up:1');
  const many = Array.from({ length: 300 }, (_, n) => ['e:has', { text: String(n).padEnd(100, '.') }]);
  await save(recordOf('p:2', { relations: many }));
});
afterAll(() => lookups.close());

test.each([
  [PARENT, 'sparql'],
  ['SELECT * { <fedora:p:1> ?p ?o } LIMIT 3', 'sparql'],
  ['select $o from <#ri> where <info:fedora/p:1> <e:up> $o', 'itql'],
])('%s gets the answer that a query process gives', (query, lang) => {
  expect(lookUp(query, lang)).toBe(risearch(query, { lang }));
});

test.each([
  'SELECT ?s { ?s <e:up> <info:fedora/up:1> }',
  'SELECT ?o { <info:fedora/p:1> <e:up>+ ?o }',
  'SELECT * { <info:fedora/p:1> ?p ?o . ?a ?b ?c }',
  'SELECT ?o { <info:fedora/p:1> ?p ?o FILTER regex(?o, "a") }',
  'SELECT ?o { <info:fedora/p:1> ?p }',
])('%s is left to one', (query) => {
  expect(lookUp(query)).toBeUndefined();
});

test('a long answer is given up, and leaves no old snapshot open', async () => {
  expect(lookUp('SELECT ?o { <info:fedora/p:2> <e:has> ?o }')).toBeUndefined();
  await saveParent('up:2');
  expect(lookUp(PARENT)).toContain('up:2');
});
