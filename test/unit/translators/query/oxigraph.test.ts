// The compiler must be right for queries that nobody has thought of. An independent engine says what is right.
import fc from 'fast-check';
import { Parser } from 'n3';
import { Store } from 'oxigraph';
import { expect, test } from 'vitest';
import { writeNTriples } from '../../../../translators/fedora3/answers/rdf-formats.ts';
import { indexTriples } from '../../../../translators/fedora3/index-triples.ts';
import { NS } from '../../../../translators/model/vocabulary.ts';
import { graphs, PIDS, standardQueries } from '../../../support/queries.ts';
import { recordOf, useIndex } from '../../../support/search-index.ts';

const index = useIndex();
const SEED = Number(process.env.TEST_SEED ?? 5);
const RUNS = Number(process.env.TEST_RUNS ?? 1000);

/** Oxigraph stores every whole number as an xsd:integer, and gives a quotient more digits. */
function cell({ type, value, datatype = '', 'xml:lang': language = '' }) {
  if (/#(int|integer|decimal)$/.test(datatype)) return Number(value).toPrecision(12);
  return `${type} ${value} ${language} ${datatype}`;
}

function rowsOf(query, text) {
  if (query.includes('CONSTRUCT')) {
    return new Parser()
      .parse(text)
      .map(({ subject, object }) => `${subject.value} ${object.id.replace(/#int\b/, '#integer')}`)
      .sort();
  }
  const { head, results, boolean } = JSON.parse(text);
  if (!results) return [boolean];
  const rows = results.bindings.map((row) => head.vars.map((name) => (row[name] ? cell(row[name]) : '-')).join(' | '));
  return /ORDER BY[^}]*$/.test(query) ? rows : rows.sort();
}

test('generated queries give the rows that Oxigraph gives', { timeout: RUNS * 100 }, async () => {
  let answered = 0;
  const property = fc.asyncProperty(graphs, standardQueries, async (graph, body) => {
    const store = new Store();
    // Each graph replaces the one before, so the index is also held to leaving nothing behind.
    for (const [i, pid] of PIDS.entries()) {
      const record = recordOf(pid, { relations: graph[i] });
      await index.save(record);
      store.load(writeNTriples(indexTriples(record.object, record.metadata)), { format: 'nt' });
    }
    const query = `PREFIX xsd: <${NS.xsd}> ${body}`;
    const type = body.startsWith('CONSTRUCT') ? 'application/n-triples' : 'application/sparql-results+json';
    const expected = rowsOf(body, store.query(query, { results_format: type }));
    // Oxigraph loses the one row of an ungrouped aggregate when it sees beforehand that nothing can match.
    fc.pre(expected.length > 0 || !body.startsWith('SELECT ('));
    expect(rowsOf(body, index.sparql(query, type))).toEqual(expected);
    if (expected.length > 0) answered++;
  });
  await fc.assert(property, { seed: SEED, numRuns: RUNS });
  expect(answered).toBeGreaterThan(RUNS / 2);
});
