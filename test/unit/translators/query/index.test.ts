// The search tables follow the catalog's entries, and findObjects' indexes never change what it finds.
import Database from 'better-sqlite3';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { catalogFile } from '../../../../server/catalog/sqlite/file.ts';
import { parseConditions, termsConditions } from '../../../../translators/query/languages/conditions.ts';
import { recordOf, useIndex } from '../../../support/search-index.ts';

const { catalog, folder, reader, save, rows } = useIndex();
const labelOf = (pid) => rows(`SELECT ?l { <fedora:${pid}> <fedora-model:label> ?l }`);
const pids = (conditions, after = '', limit = 100) =>
  reader.findObjects({ conditions, after, limit }).map(({ pid }) => pid[0]);
const find = (query) => pids(parseConditions(query));

function inspect(sql) {
  const database = new Database(catalogFile(folder), { readonly: true });
  const values = database.prepare(sql).pluck().all();
  database.close();
  return values;
}

test('only the served claimant of a PID is found, also when another takes over', async () => {
  await save(recordOf('rival:1', { path: '/b', label: 'second', fingerprint: 'x' }));
  await save(recordOf('rival:1', { path: '/a', label: 'first', fingerprint: 'x' }));
  await save(recordOf('rival:1', { path: '/c', label: 'third', fingerprint: 'x' }));
  expect([labelOf('rival:1'), find('label=second')]).toEqual([['first'], []]);
  await catalog.remove('/a');
  expect([labelOf('rival:1'), find('label=second')]).toEqual([['second'], ['rival:1']]);
  await save(recordOf('rival:2', { path: '/b', label: 'renamed' }));
  expect([labelOf('rival:1'), labelOf('rival:2')]).toEqual([['third'], ['renamed']]);
});

test('a built-in object is found until a container claims its PID, and again afterwards', async () => {
  catalog.indexBuiltIn(new Map([['system:1', recordOf('system:1', { label: 'built in' })]]));
  expect(labelOf('system:1')).toEqual(['built in']);
  await save(recordOf('system:1', { label: 'changed' }));
  expect(labelOf('system:1')).toEqual(['changed']);
  await catalog.remove('/system:1');
  expect(labelOf('system:1')).toEqual(['built in']);
});

test('a purged object leaves no text behind, and spares one whose PID starts the same', async () => {
  await save(recordOf('gone:1', { label: 'secret', dc: [['title', 'secret too']] }));
  await save(recordOf('gone:1.5', { label: 'stays', relations: [['e:link', { uri: 'info:fedora/gone:1' }]] }));
  await catalog.save({ path: '/gone:1', pid: 'gone:1', status: 'purged', checkedAt: 1 });
  expect(
    inspect("SELECT key FROM terms WHERE key LIKE '%secret%' UNION SELECT word FROM words WHERE pid = 'gone:1'"),
  ).toEqual([]);
  expect(rows('SELECT ?s ?o { ?s <e:link> ?o }')).toEqual(['gone:1.5 gone:1']);
});

test('S9: findObjects takes %, _ and brackets literally, and gives an object once', async () => {
  const dc = [
    ['title', '50% a_b [x] "q" c*d'],
    ['date', '1990-01-01'],
    ['date', '1991-01-01'],
  ];
  await save(recordOf('odd:1', { dc }));
  const queries = ['title~50%', 'title~a_*', 'title~[x]', 'title~"q"', 'title~c\\\\*d', 'date>1980-01-01'];
  expect(queries.map(find)).toEqual(queries.map(() => ['odd:1']));
  expect(['title~5%', 'title~a_', 'title~x', "label=' '", 'title~\\\\*d'].flatMap(find)).toEqual([]);
});

test('findObjects finds what a plain reading of its rules finds, page by page', async () => {
  const text = (...letters) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 5 });
  const value = text('a', 'B', 'é', '.', ' ');
  const samples = fc.sample(fc.record({ label: value, titles: fc.array(value, { maxLength: 2 }) }), {
    seed: 5,
    numRuns: 60,
  });
  const objects = samples.map((sample, n) => ({ ...sample, pid: `word:${100 + n}` }));
  for (const { pid, label, titles } of objects)
    await save(recordOf(pid, { label, dc: titles.map((title) => ['title', title]) }));

  const property = fc.property(text('A', 'b', 'É', '.', ' ', '*', '?'), (pattern) => {
    const source = pattern.toLowerCase().replaceAll('.', '\\.').replaceAll('?', '.').replaceAll('*', '.*');
    const whole = new RegExp(`^${source}$`);
    const words = new RegExp(`${pattern.startsWith('*') ? '' : ' '}${source}${pattern.endsWith('*') ? '' : ' '}`);
    const inLabel = ({ label }) => whole.test(label.toLowerCase());
    const inTitle = ({ titles }) =>
      titles.length > 0 &&
      words.test(
        ` ${titles
          .map((title) => title.trim())
          .join(' ')
          .toLowerCase()} .`,
      );
    const anywhere = (object) =>
      inLabel(object) || inTitle(object) || [object.pid, 'a', ''].some((each) => whole.test(each));
    for (const [conditions, matches] of [
      [parseConditions(`label~'${pattern}'`), inLabel],
      [parseConditions(`title~'${pattern}'`), inTitle],
      [termsConditions(pattern), anywhere],
    ]) {
      const found = [];
      for (let page = ['word:']; page.length > 0; found.push(...page)) page = pids(conditions, page.at(-1), 7);
      expect(found).toEqual(objects.filter(matches).map(({ pid }) => pid));
    }
  });
  fc.assert(property, { seed: 5, numRuns: 300 });
});

test('a page that is sorted early is that part of the whole result', async () => {
  for (let n = 0; n < 30; n++) {
    const relations = [['e:in', { uri: 'info:fedora/set:1' }], ...(n % 4 ? [] : [['e:role', { text: `r${n % 3}` }]])];
    await save(recordOf(`page:${n}`, { label: ['b', 'é', '10', '9', 'A'][n % 5], ownerId: `o${n % 2}`, relations }));
  }
  const where = `{ ?x <e:in> <fedora:set:1> ; <fedora-model:ownerId> ?owner ; <fedora-model:label> ?label
    OPTIONAL { ?x <e:role> ?role } FILTER(!bound(?role) || ?role = 'r0') }`;
  for (const columns of ['?x ?label', 'DISTINCT ?label ?owner', '?x', 'DISTINCT ?role']) {
    for (const order of ['?label', 'DESC(?label) ?owner', '?role DESC(?x)']) {
      const query = `SELECT ${columns} ${where} ORDER BY ${order}`;
      const whole = rows(query);
      expect(whole.length).toBeGreaterThan(1);
      for (const offset of [0, 1, 7])
        expect(rows(`${query} LIMIT 5 OFFSET ${offset}`)).toEqual(whole.slice(offset, offset + 5));
    }
  }
});
