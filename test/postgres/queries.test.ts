// SQLite's answers are held to Oxigraph and to Fedora 3 elsewhere. PostgreSQL must give the same.
import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { pino } from 'pino';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { PostgresCatalog } from '../../server/catalog/postgres/catalog.ts';
import { PostgresReader } from '../../server/catalog/postgres/reader.ts';
import { STOCK_ALIASES } from '../../translators/query/languages/aliases.ts';
import { parseConditions, termsConditions } from '../../translators/query/languages/conditions.ts';
import { planRequest } from '../../translators/query/request.ts';
import { typed } from '../../translators/query/terms.ts';
import { graphs, itqlQueries, mulgaraSparqlQueries, PIDS, standardQueries } from '../support/queries.ts';
import { recordOf, useIndex } from '../support/search-index.ts';
import { query, usePostgres } from './server.ts';

const SEED = Number(process.env.TEST_SEED ?? 5);
const RUNS = Number(process.env.TEST_RUNS ?? 150);

const newDatabase = usePostgres();
const sqlite = useIndex();
let url, catalog, reader;

beforeAll(async () => {
  url = await newDatabase();
  catalog = await PostgresCatalog.open({ url, timeoutSeconds: 60 }, 'test', pino({ level: 'silent' }));
  reader = new PostgresReader({ url, timeoutSeconds: 60 });
});
afterAll(async () => {
  reader.close();
  await catalog.close();
});

async function save(pid, contents) {
  const record = recordOf(pid, contents);
  await sqlite.save(record);
  await catalog.save({ path: record.path, pid, status: 'object', checkedAt: 1, record });
}

const standard = (text) => ({
  endpoint: 'sparql',
  accept: '*/*',
  query: `PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> ${text}`,
});
const mulgara = (text, lang = 'sparql') => ({ endpoint: 'risearch', type: 'tuples', lang, query: text });
const planOf = (request) => planRequest(request, { aliases: STOCK_ALIASES, now: 0 });

/** Gives the rows on which both agree. */
function agreed(request) {
  const plan = planOf(request);
  const [expected, actual] = [sqlite.reader, reader].map((each) => {
    const rows = [...each.rows(plan)].map((row) => JSON.stringify(row));
    return plan.select.order?.length ? rows : rows.sort();
  });
  expect(actual).toEqual(expected);
  return actual.map((row) => JSON.parse(row).map((term) => term?.text ?? term?.uri));
}

function found(conditions, after = '', limit = 100) {
  const [expected, actual] = [sqlite.reader, reader].map((each) => each.findObjects({ conditions, after, limit }));
  expect(actual).toEqual(expected);
  return actual.map(({ pid }) => pid[0]);
}

test.for([
  ['SPARQL 1.1', standardQueries.map(standard), RUNS * 2],
  ["Mulgara's SPARQL", mulgaraSparqlQueries.map((text) => mulgara(text)), RUNS],
  ['iTQL', itqlQueries.map((text) => mulgara(text, 'itql')), RUNS],
])('generated queries in %s', { timeout: RUNS * 1000 }, async ([, requests, runs]) => {
  let answered = 0;
  for (const [round, graph] of fc.sample(graphs, { seed: SEED, numRuns: runs / 30 }).entries()) {
    for (const [i, pid] of PIDS.entries()) await save(pid, { relations: graph[i] });
    const property = fc.property(requests, (request) => {
      answered += Number(agreed(request).length > 0);
    });
    fc.assert(property, { seed: SEED + round, numRuns: 30, endOnFailure: true });
  }
  expect(answered).toBeGreaterThan(runs / 3);
});

describe('text that PostgreSQL does not take as it is', () => {
  // It does not compress, and so fits in no B-tree.
  const long = Array.from({ length: 300 }, (_, n) => createHash('sha1').update(String(n)).digest('hex')).join('');
  const texts = [
    'a',
    'a\0',
    'a\0b',
    'a\x01',
    'a\x01\x01',
    'a\x02',
    'B',
    'é',
    '😀',
    '～',
    '\\u0000',
    `'"{},`,
    `${long}1`,
    `${long}2`,
  ];
  const numerals = ['-1e999', '-1.5', '-0', '0', '.5', '+3', '9', '1e1'];

  beforeAll(async () => {
    await save('odd:1', { relations: [...texts, ...numerals].map((text) => ['e:odd', { text }]) });
    for (const [n, text] of texts.entries()) await save(`odd:t${n}`, { label: text, dc: [['title', `x ${text} y`]] });
  });

  test('comes back whole, and in the same order', () => {
    for (const request of [standard, mulgara]) {
      const rows = agreed(request('SELECT ?v { ?s <e:odd> ?v } ORDER BY ?v'));
      expect(rows.flat().sort()).toEqual([...texts, ...numerals].sort());
      agreed(request('SELECT (CONCAT(?v, "\0") AS ?x) (STRLEN(?v) AS ?n) { ?s <e:odd> ?v } ORDER BY DESC(?x)'));
    }
  });

  test.each(texts.map((text, n) => [n, text]))('number %i is found, and nothing like it', (n, text) => {
    expect(agreed(standard(`SELECT ?s { ?s <e:odd> ${JSON.stringify(text)} }`))).toHaveLength(1);
    const pattern = text.replaceAll('\\', '\\\\');
    for (const field of ['label', 'title']) expect(found([{ fields: [field], pattern }])).toEqual([`odd:t${n}`]);
  });

  test('a long word is found by its start', () => {
    expect(found([{ fields: ['title'], pattern: `${long}*` }])).toHaveLength(2);
  });

  test('a long path is kept apart from one that starts the same', async () => {
    const paths = [`/${long}/a`, `/${long}/b`];
    for (const [n, path] of paths.entries()) {
      const record = { ...recordOf(`long:${n}`, { path }), uses: { link: [`/${long}/${n}`], part: [] } };
      await catalog.save({ path, pid: `long:${n}`, status: 'object', checkedAt: 1, record });
      await catalog.locks.run(path, () => catalog.intents.open(path, `/tx:${n}`));
    }
    await catalog.crawl.enqueue([...paths, ...paths]);
    expect(await catalog.crawl.waiting(9)).toEqual(paths);
    expect((await catalog.pathsBelow(`/${long}`)).sort()).toEqual(paths);
    expect(await catalog.dependentsOf(`/${long}/1`, 'link')).toEqual([paths[1]]);
    expect([await catalog.pidAt(paths[1]), await catalog.intents.transactionOf(paths[1])]).toEqual(['long:1', '/tx:1']);
    for (const path of paths) await catalog.remove(path);
  });
});

test('generated patterns find the same objects', async () => {
  const text = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 4 });
  const value = text('a', 'B', 'é', '%', '_', '*', '\\', ' ');
  for (const [n, [label, title]] of fc.sample(fc.tuple(value, value), { seed: SEED, numRuns: 30 }).entries())
    await save(`word:${n}`, {
      label,
      createdDate: n * 1000,
      dc: [
        ['title', title],
        ['date', `${1980 + n}-01-01`],
      ],
    });
  let answered = 0;
  const property = fc.property(text('A', 'b', 'É', '%', '_', '\\', ' ', '*', '*', '?'), (pattern) => {
    found([{ fields: ['label'], pattern }], 'word:');
    found([{ fields: ['title'], pattern }], 'word:2', 3);
    answered += Number(found(termsConditions(pattern), 'word:').length > 0);
  });
  fc.assert(property, { seed: SEED, numRuns: RUNS / 2, endOnFailure: true });
  expect(answered).toBeGreaterThan(RUNS / 10);
  expect(found(parseConditions('date>2007-06-01 cDate>=1970-01-01T00:00:29Z pid~word:*'))).toEqual(['word:29']);
});

describe('over thousands of rows', () => {
  beforeAll(() => save('many:1', { relations: Array.from({ length: 2500 }, (_, n) => ['e:n', typed('int', n)]) }));

  test.each([
    ['SELECT ?n { ?s <e:n> ?n }', 2500],
    ['SELECT ?n { ?s <e:n> ?n } ORDER BY DESC(?n)', 2500],
    ['SELECT (?n * 2 AS ?x) { ?s <e:n> ?n FILTER(?n > 499) }', 2000],
    ['SELECT (SUM(?n) AS ?x) (MAX(?n) AS ?y) (COUNT(DISTINCT *) AS ?z) { ?s <e:n> ?n }', 1],
    ['SELECT ?n { ?s <e:n> ?n FILTER NOT EXISTS { ?s <e:n> 1 FILTER(?n != 2400) } } LIMIT 1', 1],
    ['DESCRIBE <info:fedora/many:1>', 2506],
  ])('%s', (text, count) => {
    for (const request of [standard, mulgara]) expect(agreed(request(text))).toHaveLength(count);
  });

  test('RAND is drawn for each row, and anew for each query', () => {
    const plan = planOf(standard('SELECT ?n { ?s <e:n> ?n FILTER(RAND() < 0.5) } ORDER BY RAND() LIMIT 5'));
    const [first, second] = [[...reader.rows(plan)], [...reader.rows(plan)]];
    expect(first).toHaveLength(5);
    expect(second).not.toEqual(first);
    const draws = [...reader.rows(planOf(standard('SELECT DISTINCT (RAND() AS ?r) { ?s <e:n> ?n }')))];
    expect(draws).toHaveLength(2500);
  });

  test('a purge leaves no term behind', async () => {
    await catalog.remove('/many:1');
    expect(await query(url, "SELECT key FROM terms WHERE key LIKE '%many:1' OR key LIKE '%2499'")).toEqual([]);
  });
});

test('searches show what is served under a PID, as claimants and originals come and go', async () => {
  const builtIn = new Map([['served:1', recordOf('served:1', { label: 'built in' })]]);
  const entry = (path, fingerprint) => {
    const record = recordOf('served:1', { path, label: path, fingerprint });
    return { path, pid: 'served:1', status: 'object', checkedAt: 1, record };
  };
  const original = {
    pid: 'served:1',
    standing: 'leading',
    checkedAt: 5,
    failure: 'why',
    record: recordOf('served:1', { label: 'old' }),
  };
  const steps = [
    [(each) => each.indexBuiltIn(builtIn), 'built in'],
    [(each) => each.save(entry('/a', 'x')), '/a'],
    [(each) => each.save(entry('/B', 'x')), '/B'],
    [(each) => each.save(entry('/c')), '/c'],
    [(each) => each.originals.save(original), 'old'],
    [(each) => each.originals.save({ ...original, standing: 'moved', record: undefined }), '/c'],
    [(each) => each.originals.save(original), 'old'],
    [(each) => each.originals.remove('served:1'), '/c'],
    [(each) => each.originals.save(original), 'old'],
    [(each) => each.originals.clear(), '/c'],
    [(each) => each.save({ ...entry('/c'), status: 'damaged', reason: 'why', record: undefined }), undefined],
    [(each) => each.save({ ...entry('/c'), status: 'purged', record: undefined }), '/B'],
    [(each) => each.expire('/B'), '/B'],
    [(each) => Promise.all([each.remove('/a'), each.remove('/B')]), 'built in'],
  ];
  const stateOf = (each) =>
    Promise.all([
      each.entryOf('served:1'),
      each.entryAt('/c'),
      each.pathsOf('served:1'),
      each.pids('served:', 1),
      each.highestSerial('served'),
      each.originals.get('served:1'),
      each.originals.list({ after: '', limit: 9, checkedBefore: 6, failed: true }),
      each.originals.counts(),
    ]);
  for (const [step, label] of steps) {
    for (const each of [sqlite.catalog, catalog]) await step(each);
    expect(await stateOf(catalog)).toEqual(await stateOf(sqlite.catalog));
    expect(agreed(mulgara('SELECT ?l { <fedora:served:1> <fedora-model:label> ?l }'))[0]?.[0]).toBe(label);
  }
});

test('a query that fails tells why, and the next one runs', () => {
  const rows = (text) => [...reader.rows(planOf(mulgara(text)))];
  expect(() => rows('SELECT * { ?s ?p ?o FILTER regex(str(?o), "a*+") }')).toThrow(/regular expression/);
  const roles = Array.from({ length: 200 }, (_, n) => `?v = "role ${n}"`).join(' || ');
  expect(rows(`SELECT ?v { ?s <e:odd> ?v FILTER(${roles} || ?v = "B") }`)).toEqual([[{ text: 'B' }]]);
});
