// A damaged query is answered or refused, all the way from its text to its result.
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { FUNCTIONS } from '../../../translators/query/functions.ts';
import { parseConditions, termsConditions } from '../../../translators/query/languages/conditions.ts';
import { fromToken, toToken } from '../../../translators/query/session.ts';
import { typed } from '../../../translators/query/terms.ts';
import { damaged, fuzz, isRefusal } from '../../support/fuzz.ts';
import { recordOf, useIndex } from '../../support/search-index.ts';

const { save, risearch, sparql, reader } = useIndex();

beforeAll(async () => {
  const values = [{ uri: 'info:fedora/a:1' }, { text: 'é', language: 'fr' }, typed('int', '5')];
  const relations = [...values, typed('dateTime', '2020-01-01T00:00:00Z')].map((term) => ['e:p', term]);
  await save(recordOf('a:1', { relations, dc: [['title', 'Old map']] }));
});

/** A statement that SQLite cannot compile is told as a query that is too large, which would hide a fault of ours. */
const isFair = (error) => isRefusal(error) && !error.message.includes('SQLite');

const DATE = "'2020-01-01T00:00:00Z'^^<http://www.w3.org/2001/XMLSchema#dateTime>";
const SPARQL = [
  'PREFIX e: <e:> SELECT DISTINCT ?s ?o FROM <#ri> { ?s e:p ?o OPTIONAL { ?o e:p ?x FILTER(?x > 1) } } ORDER BY DESC(?o) LIMIT 5 OFFSET 1',
  'SELECT ?s (COUNT(DISTINCT ?o) AS ?n) (GROUP_CONCAT(?o; SEPARATOR=",") AS ?g) { ?s <e:p> ?o } GROUP BY ?s HAVING (SUM(?o) != 2)',
  `ASK { { ?s <e:p> ?o FILTER(?o >= ${DATE}) } UNION { ?s (<e:p>/^<e:p>)+ ?o } MINUS { ?s !<e:q> [] } }`,
  'CONSTRUCT { ?s <e:q> ?v } { ?s <e:p>* ?o BIND(SUBSTR(STR(?o), 1, 2) AS ?v) FILTER(REGEX(?v, "^[a-z]{1,2}", "i")) }',
  'DESCRIBE ?s { VALUES (?s ?n) { (<info:fedora/a:1> 1.5) (UNDEF "é"@fr) } FILTER NOT EXISTS { ?s <e:q> ?n } }',
  'SELECT * { { SELECT ?o { GRAPH ?g { ?s ?p ?o } } LIMIT 9 } BIND(IF(?o IN (1, 5), xsd:integer(?o) / 2, YEAR(?o)) AS ?v) BIND(REPLACE(STR(?o), "(a)", "$1") AS ?w) }',
];
const LANGUAGES = {
  iTQL: [
    (query) => risearch(query, { lang: 'itql' }),
    "select $s $o 'x' from <#ri> where $s <e:p> $o and ($o <mulgara:is> 'é'@fr or $s <dc:title> $o) minus $s <e:q> $o order by $o desc limit 5 offset 1;",
    "select $s count(select $o from <#ri> where $s <e:p> $o) from <#ri> where $s <e:p> $x having $k0 <mulgara:occursMoreThan> '1'",
    'select $s subquery(select $o from <#ri> where $s <e:p> $o) from <#ri> where walk($s <e:p> <info:fedora/a:1> and $s <e:p> $x) or trans($s <e:p> $x)',
    `select $s from <#ri> where $s <e:p> $d and $d <mulgara:after> ${DATE} in <#xsd> # since`,
  ],
  SPO: [
    (query) => risearch(query, { lang: 'spo', type: 'triples', format: 'rdf' }),
    '<info:fedora/a:1> * *',
    `* <e:p> ${DATE}`,
    '$s <dc:title> "Old \\"map"@en',
  ],
  'a template': [
    (template) => risearch('SELECT * { ?s ?p ?o }', { type: 'triples', format: 'turtle', template }),
    "$s <e:q> $o $o $p 'text'@en",
  ],
  'SPARQL at /risearch': [risearch, ...SPARQL],
  'SPARQL at /sparql': [sparql, ...SPARQL],
  'field search': [
    (query) => reader.findObjects({ conditions: parseConditions(query), after: '', limit: 5 }),
    "pid~a:* title~'Old m?p' cDate>=1970-01-01 mDate<2020-01-01T00:00:00.5Z label='a\\=b' date=2020-01-01",
  ],
  'search terms': [
    (terms) => reader.findObjects({ conditions: termsConditions(terms), after: '', limit: 5 }),
    'Old m?p *a\\* [x]',
  ],
};

for (const [name, [run, ...samples]] of Object.entries(LANGUAGES)) {
  test(`the samples of ${name} are good`, () => {
    for (const sample of samples) expect(run(sample)).toBeDefined();
  });
  fuzz(name, damaged(samples), (text) => run(text), isFair);
}

test('a function with any number of arguments gives a result or a refusal', () => {
  const names = [...FUNCTIONS.standard.keys(), 'if', 'coalesce', 'bound', 'sameTerm'].filter((name) =>
    /^\w+$/.test(name),
  );
  const failures = names.flatMap((name) =>
    [0, 1, 2, 3, 4, 5].flatMap((count) => {
      const call = `${name}(${Array(count).fill('"i"')})`;
      try {
        return sparql(`SELECT (${call} AS ?v) {}`) && [];
      } catch (error) {
        return isFair(error) ? [] : call;
      }
    }),
  );
  expect(failures).toEqual([]);
  expect(() => sparql('ASK { FILTER(REPLACE("a", "b")) }')).toThrow('REPLACE takes 3 or 4 arguments');
});

const SESSION = { terms: 'a', query: '', resultFields: ['pid'], pageSize: 5, after: 'a:1', cursor: 5, expires: 9 };
fuzz('a session token', fc.oneof(damaged([toToken(SESSION)], /./g), fc.string()), (token) => {
  expect([undefined, SESSION]).toContainEqual(fromToken(token));
});
