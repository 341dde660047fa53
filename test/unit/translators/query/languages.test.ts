// What Fedora 3.8.1 does beyond the recordings, and the numbered differences of docs/search.md that concern queries.
import { beforeAll, describe, expect, test } from 'vitest';
import { NS } from '../../../../translators/model/vocabulary.ts';
import { typed } from '../../../../translators/query/terms.ts';
import { recordOf, useIndex } from '../../../support/search-index.ts';

const { save, rows, risearch, sparql } = useIndex();
const to = (pid) => ({ uri: `info:fedora/${pid}` });
const all = (predicate, terms) => terms.map((term) => [predicate, typeof term === 'string' ? { text: term } : term]);
const itql = (query) => rows(query.replaceAll(' where ', ' from <#ri> where '), { lang: 'itql' });
const values = (predicate, test) => rows(`SELECT ?v { ?s <${predicate}> ?v FILTER(${test}) } ORDER BY ?v`);

const ORDERED = ['-1.5', '.5', '+3', '9', '1e1', '', '0x10', '1f', 'NaN', 'Zed', 'apple', 'é', '😀', '～'];

beforeAll(async () => {
  const relations = [
    ...all('e:order', ORDERED.toReversed()),
    ...all('e:number', [typed('int', '+05'), typed('long', '006'), typed('double', '1e10'), typed('float', '2.50')]),
    ...all('e:date', [typed('dateTime', '2020-01-01T00:00:00.250Z'), typed('dateTime', '2021-01-01T00:00:00')]),
    ...all('e:mixed', ['abc', typed('int', '5'), { text: 'Élan', language: 'fr' }, { uri: 'a:b' }]),
    ...all('e:text', ['a\tb', `it's "x"; DROP TABLE triples --`]),
    ...all('e:up', [to('p:2'), to('p:3')]),
  ];
  await save(recordOf('p:1', { relations }));
  await save(recordOf('p:2', { relations: all('e:up', [to('p:3')]) }));
  await save(recordOf('p:3', { relations: all('e:up', [to('p:4')]) }));
  await save(recordOf('p:4', { relations: all('e:twin', ['one', { text: 'one', language: 'en' }]) }));
  await save(recordOf('p:5', { relations: all('e:loop', [to('p:6')]) }));
  await save(recordOf('p:6', { relations: all('e:loop', [to('p:5')]) }));
});

describe('as Mulgara', () => {
  test('numerals sort first, and other text by UTF-16 code unit', () => {
    expect(rows('SELECT ?v { ?s <e:order> ?v } ORDER BY ?v')).toEqual(ORDERED);
  });

  test('a typed number loses its spelling, and a date keeps it', () => {
    expect(values('e:number', 'true')).toEqual(['2.5', '5', '6', '1.0E10']);
    expect(values('e:date', 'true')).toEqual(['2020-01-01T00:00:00.250Z', '2021-01-01T00:00:00']);
  });

  test.each([
    ['<e:number> 5', 1],
    ['<e:number> "06"^^xsd:int', 1],
    ['<e:date> "2020-01-01T00:00:00.25Z"^^xsd:dateTime', 1],
    ['<e:date> "2021-01-01T01:00:00+01:00"^^xsd:dateTime', 1],
    ['<e:mixed> "Élan"@FR', 1],
    ['<e:mixed> "Élan"', 0],
    ['<e:mixed> "abc"^^xsd:string', 0],
    ['fedora-model:label ?l', 0],
  ])('the pattern ?s %s has %i matches', (pattern, count) => {
    expect(rows(`SELECT ?s { ?s ${pattern} }`)).toHaveLength(count);
  });

  test.each([
    ['?v != "abc"', ['a:b', 'Élan']],
    ['?v != 5', ['a:b']],
    ['?v > "B"', ['abc', 'Élan']],
    ['?v = "abc"^^xsd:string', []],
    ['regex(?v, "(?i)é")', ['Élan']],
    ['regex(?v, "^\\\\p{Lower}\\\\Qbc\\\\E\\\\z")', ['abc']],
    ['regex(str(?v), "^[\\\\w-.]\\\\:b]?")', ['a:b']],
  ])('FILTER(%s) keeps %j', (test, kept) => {
    expect(values('e:mixed', test)).toEqual(kept);
  });

  test.each([
    ['select $a where trans($a <e:up> <fedora:p:4>) order by $a', ['p:1', 'p:2']],
    ['select $a $v where $a <e:up> <fedora:p:3> minus $a <e:date> $v # a comment\n;', ['p:2 null']],
    ['select $a $a where $a <e:up> <fedora:p:4>', ['p:3 p:3']],
    ["select $a where $a <e:date> $d and $d <mulgara:is> '2020-01-01T00:00:00.25Z'^^<xml-schema:dateTime>", ['p:1']],
    ['select count(select $x where $x <e:up> $a) where $a <e:up> $b', ['3']],
    ['select $a subquery(select $b where $a <e:up> $b order by $b desc limit 1) where $a <e:date> $d', ['p:1 p:3']],
    [
      "select $a count(select $x where $x <e:up> $a) where $a <e:up> $b having $k0 <mulgara:occursMoreThan> '1.0'^^<xml-schema:double>",
      ['p:3 2'],
    ],
  ])('%s', (query, expected) => {
    expect(itql(query)).toEqual(expected);
  });

  test('ASK is one row, CONSTRUCT may come as rows, and DESCRIBE gives what is said of a subject', () => {
    expect(risearch('ASK { ?s <e:up> ?o }')).toBe('k0\ntrue\n');
    expect(risearch('CONSTRUCT { ?s <a:b> 1 } { ?s <e:date> ?d }')).toBe(
      'subject\tpredicate\tobject\ninfo:fedora/p:1\ta:b\t1\n',
    );
    expect(rows('DESCRIBE ?s { ?s <e:up> <fedora:p:4> }')).toEqual(
      rows('SELECT ?s ?p ?o { ?s <e:up> <fedora:p:4> ; ?p ?o }'),
    );
  });

  test("distinct and limit apply after the query's own limit, and to a template's triples", () => {
    expect(rows('SELECT ?s { ?s <e:up> ?o } ORDER BY ?s LIMIT 3', { distinct: true })).toEqual(['p:1', 'p:2']);
    const options = { type: 'triples', format: 'count', template: '?s <a:b> "c" ?s <a:c> ?o' };
    const count = (more) => risearch('SELECT ?s ?o { ?s <e:up> ?o }', { ...options, ...more });
    expect([count(), count({ distinct: true }), count({ limit: 3 })]).toEqual(['8', '7', '3']);
  });
});

test('a path ends on a cycle', () => {
  expect(rows('SELECT ?o { <fedora:p:5> <e:loop>+ ?o } ORDER BY ?o')).toEqual(['p:5', 'p:6']);
});

test('a query may have thousands of alternatives', () => {
  const roles = Array.from({ length: 3000 }, (_, n) => `?v = "role ${n}"`).join(' || ');
  expect(values('e:mixed', `${roles} || ?v = "abc"`)).toEqual(['abc']);
  const objects = Array.from({ length: 1200 }, (_, n) => `$a <mulgara:is> <fedora:p:${n}>`).join(' or ');
  expect(itql(`select $a where $a <e:loop> $b and (${objects}) order by $a`)).toEqual(['p:5', 'p:6']);
});

test('a prefix is expanded once, and in angle brackets too', () => {
  const query = 'PREFIX info: <info:fedora/> PREFIX x: <e:> SELECT ?o { info:p:3 <x:up> ?o }';
  expect(rows(query)).toEqual(['p:4']);
});

test('HAVING sees the names that SELECT gives', () => {
  expect(rows('SELECT ?s (COUNT(*) AS ?n) { ?s <e:up> ?o } GROUP BY ?s HAVING (?n > 1)')).toEqual(['p:1 2']);
});

test('text in a query stays text', () => {
  expect(rows(`SELECT ?s { ?s <e:text> "it's \\"x\\"; DROP TABLE triples --" }`)).toEqual(['p:1']);
});

test('GROUP_CONCAT, SAMPLE and RAND, whose results are not fixed', () => {
  const [row] = rows(
    'SELECT (GROUP_CONCAT(DISTINCT ?s; separator=" ") AS ?all) (SAMPLE(?s) AS ?one) { ?s <e:up> <fedora:p:3> ; ?p ?o }',
  );
  expect(row).toMatch(/^(p:1 p:2|p:2 p:1) p:[12]$/);
  expect(new Set(rows('SELECT (RAND() AS ?r) { ?s <e:up> ?o }').filter((r) => r >= 0 && r < 1)).size).toBe(4);
});

test("/sparql has the standard's order and strings", () => {
  const csv = (query) => sparql(query, 'text/csv').split('\r\n').slice(1, -1);
  expect(csv('SELECT ?v { VALUES ?v { "9" "10" 10 9 -2 -10 <a:b> UNDEF } } ORDER BY ?v').join()).toBe(
    ',a:b,-10,-2,9,10,10,9',
  );
  expect(csv(`SELECT ?s { ?s <e:mixed> "abc"^^<${NS.xsd}string> }`)).toEqual(['info:fedora/p:1']);
});

test.each([
  ['sparql', 'SELECT * { SERVICE <http://127.0.0.1/> { ?s ?p ?o } }', /SERVICE is not supported/],
  ['sparql', 'DELETE WHERE { ?s ?p ?o }', /read-only/],
  ['sparql', 'SELECT * { ?s <e:none> ?o FILTER(<e:f>(?o)) }', /function e:f is not supported/],
  ['sparql', 'SELECT ?o (COUNT(*) AS ?n) { ?s ?p ?o }', /\?o/],
  ['sparql', 'SELECT * { ?s ?p ?o FILTER regex(str(?o), "[a&&b]") }', /regular expression/],
  ['sparql', 'SELECT * { ?s ?p ?o FILTER regex(str(?o), "a*+") }', /regular expression/],
  ['sparql', `SELECT * { ${'?s <e:up> ?o . '.repeat(70)} }`, /at most 64 tables/],
  ['sparql', 'SELECT * { ?s ?p }', /line 1.*not expected/],
  ['itql', 'select $a from <#ri> where $a <e:up> $b order by $z', /\$z is in order by/],
  ['itql', 'select $z from <#ri> where $a <e:up> $b', /\$z is selected/],
  ['itql', 'select $a from <#ri> where $a <e:up> $b minus $c <e:up> $d', /no variable in common/],
  ['itql', 'select $a from <e:other> where $a <e:up> $b', /not supported/],
  ['itql', "select $a from <#ri> where $a <e:number> $n and $n <mulgara:gt> '1' in <#xsd>", /not supported/],
])('in %s, %s is a clear error', (lang, query, message) => {
  expect(() => risearch(query, { lang })).toThrow(message);
});

describe('differences', () => {
  test('S1: OPTIONAL follows the standard where a branch or a row lacks the shared variable', () => {
    const query =
      'SELECT ?v { ?s <e:up> <fedora:p:4> OPTIONAL { { ?s <e:none> ?v } UNION { ?x <e:loop> ?v } } } ORDER BY ?v';
    expect(rows(query)).toEqual(['p:5', 'p:6']);
    expect(rows('SELECT ?v { ?s <e:up> <fedora:p:2> OPTIONAL { ?s <e:number> ?v FILTER(?v = 5) } }')).toEqual(['5']);
  });

  test('S2: a path gives each pair once, and * always includes its starting point', () => {
    expect(rows('SELECT ?s { ?s <e:up>+ <fedora:p:3> } ORDER BY ?s')).toEqual(['p:1', 'p:2']);
    expect(rows('SELECT ?s { ?s <e:up>* <fedora:p:1> }')).toEqual(['p:1']);
  });

  test('S3: rows in which nothing is bound are all kept', () => {
    expect(rows('SELECT ?v { ?s <e:loop> ?o OPTIONAL { ?s <e:none> ?v } }')).toEqual(['null', 'null']);
  });

  test('S4: functions and comparisons take an xsd:string for text', () => {
    expect(values('e:mixed', 'regex(xsd:string(?v), "^ab") && datatype(?v) = xsd:string')).toEqual(['abc']);
  });

  test('S5: values that differ only in language are both kept', () => {
    expect(rows('SELECT (lang(?v) AS ?l) { ?s <e:twin> ?v } ORDER BY ?l')).toEqual(['', 'en']);
  });

  test('S6: iTQL takes minus within or, offset before limit, and a count of zero in having', () => {
    const query = 'select $a where $a <e:loop> $b or ($a <e:up> $b minus $a <e:date> $d) order by $a offset 1 limit 2';
    expect(itql(query)).toEqual(['p:3', 'p:5']);
    const having = "having $k0 <mulgara:occurs> '0.0'^^<xml-schema:double>";
    expect(itql(`select $a count(select $x where $x <e:up> $a) where $a <e:up> $b ${having}`)).toEqual(['p:1 0']);
  });

  test('S7: a variable that a subquery shares with its query is one column', () => {
    expect(itql('select $a subquery(select $a $b where $a <e:none> $b) where $a <e:date> $d')).toEqual(['p:1 null']);
  });

  test('S8: json is valid, and a count of triples is a row', () => {
    expect(JSON.parse(risearch('SELECT ?v { ?s <e:text> ?v } ORDER BY ?v', { format: 'json' })).results[0].v).toBe(
      'a\tb',
    );
    const count = risearch('* <e:up> *', { type: 'triples', lang: 'spo', format: 'count/json' });
    expect(JSON.parse(count)).toEqual({ results: [{ count: '4' }] });
  });
});
