// Asks the proxy and a real Fedora 3.8.1 the same generated queries.
import fc from 'fast-check';
import { Store } from 'oxigraph';
import { afterAll, describe, expect, inject, test } from 'vitest';
import { writeNTriples, writeRdfXml } from '../../translators/fedora3/answers/rdf-formats.ts';
import { NS } from '../../translators/model/vocabulary.ts';
import { datastream, foxml, version, xmlContent } from '../support/foxml.ts';
import { ADMIN, must, send, valuesOf } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';
import { graphs, itqlQueries, LISTING, mulgaraSparqlQueries, PIDS } from '../support/queries.ts';

const FEDORA3 = inject('fedora3');
const SEEDS = [1, 2, 3, 4];
const QUERIES = 100;

const proxy = useProxy();

const triplesOf = (pid, pairs) =>
  pairs.map(([predicate, object]) => ({ subject: `info:fedora/${pid}`, predicate, object }));

async function purge(base) {
  for (const pid of PIDS) await send('DELETE', `${base}/objects/${pid}`, { user: ADMIN });
}

async function load(base, graph) {
  await purge(base);
  for (const [i, pid] of PIDS.entries()) {
    const rels = xmlContent(writeRdfXml(triplesOf(pid, graph[i])).replace(/^<\?xml.*/, ''));
    const body = foxml(pid, datastream('RELS-EXT', 'X', version('RELS-EXT.0', rels)));
    await must('POST', `${base}/objects/${pid}`, { user: ADMIN, type: 'text/xml', body });
  }
}

/** Undefined if the query fails. */
async function rowsAt(base, lang, query) {
  const { status, text } = await send('GET', `${base}/risearch?${new URLSearchParams({ lang, query, format: 'CSV' })}`);
  const rows = text.replaceAll('info:fedora/', '').split('\n').slice(1, -1);
  return status === 200 ? (/order by/i.test(query) ? rows : rows.sort()) : undefined;
}

/** The numbered difference that may explain a disagreement. Oxigraph must then agree with the proxy. */
function knownFault(query, theirs) {
  if (/^null(,null)*$/.test(theirs.join('\n'))) return 'S3';
  if (/UNION.*OPTIONAL|OPTIONAL.*(UNION|OPTIONAL)/.test(query) && !query.includes(LISTING)) return 'S1';
  return query.includes('>+') ? 'S2' : undefined;
}

function standardRows(store, query) {
  const { head, results } = JSON.parse(store.query(query.replace('FROM <#ri>', ''), { results_format: 'json' }));
  const cell = (term) => term?.value.replace('info:fedora/', '') ?? 'null';
  return results.bindings.map((row) => head.vars.map((name) => cell(row[name])).join()).sort();
}

afterAll(() => purge(FEDORA3));

describe.each([
  ['sparql', mulgaraSparqlQueries],
  ['itql', itqlQueries],
])('%s', (lang, queries) => {
  test.each(SEEDS)('graph %i', async (seed) => {
    const [graph] = fc.sample(graphs, { seed, numRuns: 1 });
    for (const base of [FEDORA3, proxy.url]) await load(base, graph);
    const store = new Store();
    store.load(writeNTriples(PIDS.flatMap((pid, i) => triplesOf(pid, graph[i]))), { format: 'nt' });
    const outcomes = { same: 0, refusedByFedora: 0, S1: 0, S2: 0, S3: 0 };
    for (const query of fc.sample(queries, { seed, numRuns: QUERIES })) {
      const [theirs, ours] = [await rowsAt(FEDORA3, lang, query), await rowsAt(proxy.url, lang, query)];
      expect(ours, query).toBeDefined();
      const outcome = !theirs
        ? 'refusedByFedora'
        : theirs.join('\n') === ours.join('\n')
          ? 'same'
          : knownFault(query, theirs);
      expect(outcome, `${query}\nFedora 3: ${theirs}\nProxy: ${ours}`).toBeDefined();
      if (lang === 'sparql' && outcome !== 'same') expect(ours.toSorted(), query).toEqual(standardRows(store, query));
      outcomes[outcome]++;
    }
    console.log(lang, outcomes);
    expect(outcomes.same).toBeGreaterThan(QUERIES * 0.75);
  });
});

test('findObjects', async () => {
  const text = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 4 });
  const values = fc.sample(fc.tuple(...Array(3).fill(text('a', 'B', 'é', ',', ' ', 'ab '))), {
    seed: 1,
    numRuns: PIDS.length,
  });
  for (const base of [FEDORA3, proxy.url]) {
    await purge(base);
    for (const [i, pid] of PIDS.entries()) {
      const [label, ...titles] = values[i];
      const elements = `${titles.map((title) => `<dc:title>${title}</dc:title>`).join('')}<dc:date>199${i}-01-01</dc:date>`;
      const dc = xmlContent(`<o:dc xmlns:o="${NS.oai_dc}" xmlns:dc="${NS.dc}">${elements}</o:dc>`);
      await must('POST', `${base}/objects/${pid}`, {
        user: ADMIN,
        type: 'text/xml',
        body: foxml(pid, datastream('DC', 'X', version('DC.0', dc))),
      });
      await must('PUT', `${base}/objects/${pid}?${new URLSearchParams({ label })}`, { user: ADMIN });
    }
  }
  // Derby pads a whole value with spaces before it compares, which is part of S9.
  const pattern = text('A', 'b', 'É', ',', ' ', '*', '*', '?', '\\').filter((each) => /^(?!\\? ).*[^ \\]$/.test(each));
  const condition = fc.tuple(
    fc.constantFrom('title~', 'title~', 'label~', 'label=', 'date~', 'date<', 'date>=', 'state=', 'pid~gen:'),
    fc.oneof(
      pattern,
      pattern.map((each) => `'${each}'`),
      fc.constantFrom('1992-01-01', '1992-01-01T00:00:00.5', '199*'),
    ),
  );
  const searches = fc.oneof(
    condition.map((parts) => ({ query: `pid~gen:* ${parts.join('')}` })),
    pattern.map((terms) => ({ terms, query: '' })),
  );
  let found = 0;
  for (const search of fc.sample(searches, { seed: 1, numRuns: 4 * QUERIES })) {
    const path = `/objects?${new URLSearchParams({ ...search, pid: true, maxResults: 100, resultFormat: 'xml' })}`;
    const [theirs, ours] = (await Promise.all([FEDORA3, proxy.url].map((base) => send('GET', base + path)))).map(
      ({ status, text }) => [
        status,
        ...valuesOf(text, 'pid')
          .filter((pid) => PIDS.includes(pid))
          .sort(),
      ],
    );
    expect.soft(ours, JSON.stringify(search)).toEqual(theirs);
    if (ours.length > 1) found++;
  }
  expect(found).toBeGreaterThan(QUERIES / 2);
});
