// Searches over HTTP: paging, the SPARQL protocol, deadlines and streaming.
import http from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Parser } from 'n3';
import { beforeAll, describe, expect, test } from 'vitest';
import { parseXml } from '../../translators/xml/tree.ts';
import { datastream, foxml, version, xmlContent } from '../support/foxml.ts';
import { listen, send, valuesOf } from '../support/http.ts';
import { TestProxy, useProxy } from '../support/proxy.ts';
import { startRelay } from '../support/relay.ts';

const proxy = useProxy({ queryTimeout: 3, queryAliases: 'own=info:fedora/page:' });
const encoded = (parameters) => new URLSearchParams(parameters).toString();
const get = (path, parameters, options) =>
  proxy.send('GET', `${path}?${encoded(parameters)}`, { user: null, ...options });
const risearch = (query, more) => get('/risearch', { lang: 'sparql', format: 'CSV', query, ...more });
const findObjects = (parameters) => get('/objects', { resultFormat: 'xml', ...parameters });
const ingest = (pid, label = '') => proxy.must('POST', `/objects/${pid}?${encoded({ label })}`);

const LABEL = '<b>"Salt" & pepper</b>';
const LABEL_QUERY = 'SELECT ?label ?none { <info:fedora/page:1> <fedora-model:label> ?label }';

beforeAll(async () => {
  await ingest('page:1', LABEL);
  await ingest('page:3', `${'a'.repeat(60)}!`);
  for (const n of [5, 7]) await ingest(`page:${n}`);
});

describe('paging', () => {
  test('S10: each object comes once, through ingests, purges and the loss of the catalog', async () => {
    for (const n of [2, 4, 6, 8]) await ingest(`turn:${n}`);
    const first = (await findObjects({ query: 'pid~turn:*', pid: true, maxResults: 2 })).text;
    await Promise.all([ingest('turn:1'), ingest('turn:9'), proxy.must('DELETE', '/objects/turn:2')]);
    await proxy.rebuild();
    const next = async (page) => (await findObjects({ sessionToken: valuesOf(page, 'token')[0] })).text;
    const second = await next(first);
    expect(valuesOf(first + second + (await next(second)), 'pid').join()).toBe('turn:2,turn:4,turn:6,turn:8,turn:9');
    expect(valuesOf(await next(first), 'pid')).toEqual(valuesOf(second, 'pid'));
  });

  test('a token that has expired, or was cut, is an error', async () => {
    const brief = new TestProxy(proxy.root, { searchSessionSeconds: 0.05, searchMaxResults: 1 });
    await brief.start();
    try {
      const [sessionToken] = valuesOf(await brief.text('/objects?terms=*&pid=true&resultFormat=xml'), 'token');
      const [, resumptionToken] = />(\w+)<\/resumptionToken/.exec(
        await brief.text('/oai?verb=ListRecords&metadataPrefix=oai_dc'),
      );
      await sleep(100);
      expect(await findObjects({ sessionToken })).toMatchObject({
        status: 500,
        text: expect.stringContaining('expired'),
      });
      expect((await get('/oai', { verb: 'ListRecords', resumptionToken })).text).toContain('"badResumptionToken"');
    } finally {
      await brief.stop();
    }
    const [token] = valuesOf((await findObjects({ terms: '*', pid: true, maxResults: 1 })).text, 'token');
    expect((await findObjects({ sessionToken: token.slice(0, -2) })).status).toBe(500);
  });
});

test('while the first crawl runs, every search is 503', async () => {
  const relay = await startRelay(proxy.root);
  relay.fault = () => 503;
  const crawling = await new TestProxy(relay.url).start({ wait: false });
  try {
    const ask = encoded({ lang: 'sparql', query: 'ASK {}' });
    for (const path of [
      `/risearch?${ask}`,
      `/sparql?${ask}`,
      '/objects?terms=*&pid=true',
      '/oai?verb=ListRecords&metadataPrefix=oai_dc',
    ]) {
      expect(await crawling.send('GET', path)).toMatchObject({ status: 503, headers: { 'retry-after': '5' } });
    }
  } finally {
    await crawling.stop();
    await relay.close();
  }
});

test("a service definition's methods, the system objects and a site's aliases are in the index", async () => {
  const map = xmlContent('<m:MethodMap xmlns:m="urn:m"><m:Method operationName="view"/></m:MethodMap>');
  await proxy.must('POST', '/objects/page:sdef', {
    type: 'text/xml',
    body: foxml('page:sdef', datastream('METHODMAP', 'X', version('M.0', map))),
  });
  const predicate = 'info:fedora/fedora-system:def/model#hasModel';
  const model = {
    subject: 'info:fedora/page:sdef',
    predicate,
    object: 'info:fedora/fedora-system:ServiceDefinition-3.0',
  };
  await proxy.must('POST', `/objects/page:sdef/relationships/new?${encoded(model)}`);
  expect((await risearch('SELECT ?m { <own:sdef> <fedora-model:definesMethod> ?m }')).text).toBe('"m"\nview\n');
  expect(valuesOf((await findObjects({ query: 'pid~fedora-system:*', pid: true })).text, 'pid')).toHaveLength(4);
});

test('the web page keeps text as text, and links to the next page', async () => {
  const { text } = await get('/objects', { query: 'pid~page:* label~*"*', terms: '', pid: true, label: true });
  expect(text).toContain('&lt;b&gt;&quot;Salt&quot; &amp; pepper');
  expect(text).toContain('value="pid~page:* label~*&quot;*"');
  const [, next] = /href="([^"]+)">Next page/.exec(
    (await get('/search', { terms: 'page:*', pid: true, maxResults: 1 })).text,
  );
  expect((await send('GET', next)).text).toContain('>page:3</a>');
});

test('S11: findObjects needs no pid among its fields, and a bad maxResults is 400', async () => {
  expect(valuesOf((await findObjects({ query: 'pid=page:5', state: true })).text, 'state')).toEqual(['A']);
  expect((await findObjects({ terms: '*', pid: true, maxResults: 'many' })).status).toBe(400);
});

test('S12: a limit that is no number is none, and a query is never downloaded', async () => {
  expect((await risearch(LABEL_QUERY, { limit: 'unlimited', format: 'count' })).text).toBe('1');
  let fetched = false;
  const origin = await listen(
    http.createServer((_, response) => {
      fetched = true;
      response.end(LABEL_QUERY);
    }),
  );
  const statuses = [];
  for (const query of [
    origin.url,
    `SELECT * { SERVICE <${origin.url}> { ?s ?p ?o } }`,
    `ASK FROM <${origin.url}> {}`,
  ]) {
    statuses.push((await risearch(query)).status);
  }
  await origin.close();
  expect({ statuses, fetched }).toEqual({ statuses: [500, 500, 200], fetched: false });
});

test('S13: OAI-PMH lists items from before 2000, and refuses a repeated argument or an impossible date', async () => {
  const dc = xmlContent('<dc xmlns="http://www.openarchives.org/OAI/2.0/oai_dc/"/>');
  const body = foxml('old:1', datastream('DC', 'X', version('DC.0', dc, 'CREATED="1999-01-01T00:00:00Z"')));
  await proxy.must('POST', '/objects/old:1', { type: 'text/xml', body });
  const list = (more) => proxy.text(`/oai?verb=ListIdentifiers&metadataPrefix=oai_dc&${more}`);
  expect(valuesOf(await list('until=1999-12-31'), 'identifier')).toEqual(['oai:example.org:old:1']);
  expect(valuesOf(await proxy.text('/oai?verb=Identify'), 'earliestDatestamp')).toEqual(['1970-01-01T00:00:00Z']);
  for (const more of ['set=a&set=b', 'from=1999-02-30']) expect(await list(more)).toContain('"badArgument"');
});

describe('/sparql', () => {
  const accepting = (accept, query = LABEL_QUERY) => get('/sparql', { query }, { headers: { accept } });
  const post = (type, body) => proxy.send('POST', '/sparql', { type, body, user: null });

  test('takes a query in the URL, in a form, or as the body', async () => {
    const answers = [
      await get('/sparql', { query: LABEL_QUERY }),
      await post('application/x-www-form-urlencoded', encoded({ query: LABEL_QUERY })),
      await post('application/sparql-query; charset=utf-8', LABEL_QUERY),
    ];
    for (const { headers, text } of answers) {
      expect(headers['content-type']).toBe('application/sparql-results+json;charset=UTF-8');
      const bindings = [{ label: { type: 'literal', value: LABEL } }];
      expect(JSON.parse(text)).toEqual({ head: { vars: ['label', 'none'] }, results: { bindings } });
    }
  });

  test('answers in the format that is wanted most', async () => {
    const { text } = await accepting('text/csv;q=0.5, application/sparql-results+xml');
    expect(parseXml(text).uri).toBe('http://www.w3.org/2005/sparql-results#');
    expect((await accepting('text/csv')).text).toBe('label,none\r\n"<b>""Salt"" & pepper</b>",\r\n');
    expect((await accepting('text/*, text/csv;q=0')).text).toBe('?label\t?none\n"<b>\\"Salt\\" & pepper</b>"\t\n');
    expect(valuesOf((await accepting('application/xml', 'ASK { ?s ?p ?o }')).text, 'boolean')).toEqual(['true']);
    const turtle = (await accepting('*/*', 'CONSTRUCT WHERE { <info:fedora/page:1> ?p ?o }')).text;
    expect(new Parser().parse(turtle).map(({ object }) => object.value)).toContain(LABEL);
  });

  test('refuses updates, other graphs, bad queries and unknown formats', async () => {
    const answers = [
      await post('application/sparql-update', 'CLEAR ALL'),
      await post('application/x-www-form-urlencoded', 'update=CLEAR+ALL'),
      await get('/sparql', { query: 'CLEAR ALL' }),
      await get('/sparql', { query: 'ASK {}', 'default-graph-uri': 'urn:other' }),
      await get('/sparql', { query: 'ASK FROM <urn:other> {}' }),
      await get('/sparql', { query: 'ASK { ?s undeclared:p ?o }' }),
      await get('/sparql', {}),
      await accepting('image/png'),
    ];
    expect(answers.map(({ status }) => status)).toEqual([415, 400, 400, 400, 400, 400, 400, 406]);
  });
});

describe('long queries', () => {
  const PRODUCT = '{ ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l . ?m ?n ?o }';
  const endless = `/risearch?${encoded({ lang: 'sparql', format: 'CSV', query: `SELECT * ${PRODUCT}` })}`;

  const RUNAWAYS = [
    `SELECT (COUNT(*) AS ?all) ${PRODUCT}`,
    'ASK { ?s <fedora-model:label> ?l FILTER regex(?l, "^(a+)+$") }',
  ];

  test('S14: a runaway join or regular expression is stopped', async () => {
    for (const answer of await Promise.all(RUNAWAYS.map((query) => risearch(query)))) {
      expect(answer).toMatchObject({ status: 504, text: expect.stringContaining('--query-timeout') });
    }
    expect((await risearch('ASK {}')).status).toBe(200);
  });

  test('other searches go on while runaways run', async () => {
    const patient = await new TestProxy(proxy.root, { queryTimeout: 600 }).start();
    const hangUp = new AbortController();
    const runaways = Promise.allSettled(
      RUNAWAYS.map((query) => fetch(`${patient.url}/sparql?${encoded({ query })}`, { signal: hangUp.signal })),
    );
    try {
      await sleep(100);
      expect(valuesOf(await patient.text('/objects?terms=page:5&pid=true&resultFormat=xml'), 'pid')).toEqual([
        'page:5',
      ]);
    } finally {
      hangUp.abort();
      await patient.stop();
    }
    expect((await runaways).map(({ reason }) => reason?.name)).toEqual(['AbortError', 'AbortError']);
  });

  test('a result begins before it is complete, and a client that hangs up frees its process', async () => {
    const single = await new TestProxy(proxy.root, { queryProcesses: 1, queryTimeout: 600 }).start();
    try {
      const reader = (await fetch(single.url + endless)).body.getReader();
      expect(Buffer.from((await reader.read()).value).toString()).toMatch(/^"a","b"/);
      await reader.cancel();
      const counting = fetch(single.url + endless.replace('CSV', 'count'), { signal: AbortSignal.timeout(1500) });
      await expect(counting).rejects.toThrow();
      expect(await single.text('/risearch?lang=sparql&format=count&query=ASK{}')).toBe('1');
    } finally {
      await single.stop();
    }
  });

  test('a result that the deadline cuts short does not look complete', async () => {
    const response = await fetch(proxy.url + endless);
    expect(response.status).toBe(200);
    await expect(response.body.pipeTo(new WritableStream())).rejects.toThrow();
  });
});
