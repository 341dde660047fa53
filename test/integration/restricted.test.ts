// Nothing of a restricted object may reach a denied user, by any route.
import { beforeAll, describe, expect, test } from 'vitest';
import { ROUTES } from '../../server/api/routes.ts';
import { optionsFor, putBinary, putContainer } from '../support/fedora4.ts';
import { binaryContent, datastream, foxml, history, version } from '../support/foxml.ts';
import { useProxy } from '../support/proxy.ts';
import { islandoraPolicy } from '../support/xacml.ts';

const SECRET = 'embargoed';
const POLICY = islandoraPolicy({ viewing: { roles: ['editor'] } });
const DENIED = [null, 'reader:reader', 'editor:wrong'];

async function migrate(root) {
  await putContainer(
    `${root}/thesis`,
    `<> dcterms:identifier "closed:migrated" ; dcterms:title "${SECRET}" ; dc:subject "${SECRET}" .`,
  );
  await putBinary(`${root}/thesis/OBJ`, SECRET);
  await putBinary(`${root}/thesis/POLICY`, POLICY, 'application/xml');
}

async function ingest(proxy) {
  const policy = datastream('POLICY', 'M', version('POLICY.0', binaryContent(POLICY)));
  await proxy.must('POST', '/objects/closed:own', {
    type: 'text/xml',
    body: foxml('closed:own', history('OBJ', SECRET, SECRET), policy),
  });
  await proxy.must('PUT', `/objects/closed:own?label=${SECRET}`);
  await proxy.must('POST', '/objects/open:1?label=Open');
}

const PIDS = ['closed:own', 'closed:migrated'];
const PARTS = { dsID: 'OBJ', dateTime: '2011-06-01T00:00:00Z', sDef: 'fedora-system:3', method: 'viewDublinCore' };

describe.each(PIDS)('%s', (pid) => {
  const proxy = useProxy(optionsFor('islandora'), migrate);
  beforeAll(async () => {
    await ingest(proxy);
    // Whatever can be cached now is.
    await proxy.everythingOf(pid);
    await proxy.content(pid, 'OBJ');
  });

  test.each(ROUTES.filter(({ path }) => path.includes('{pid}')))('$operation is denied', async ({ method, path }) => {
    const url = path.replace('/fedora', '').replace(/\{(\w+)\}/g, (_, name) => ({ ...PARTS, pid })[name] ?? PARTS.sDef);
    const queries = [
      'predicate=a:b&object=a:b',
      'format=xml&xml=true&profiles=true&predicate=a:b&object=a:b',
      `asOfDateTime=${PARTS.dateTime}&context=archive&predicate=a:b&object=a:b`,
    ];
    const forms = [
      [method, {}],
      ...(method === 'GET'
        ? [
            ['HEAD', {}],
            ['GET', { range: 'bytes=0-' }],
            ['GET', { 'if-none-match': '*' }],
          ]
        : []),
    ];
    for (const user of DENIED) {
      for (const [query, [verb, headers]] of queries.flatMap((each) => forms.map((form) => [each, form]))) {
        const answer = await proxy.send(verb, `${url}?${query}`, { user, headers });
        expect([401, 403], `${user} ${verb} ${query}`).toContain(answer.status);
        expect(answer.text).not.toContain(SECRET);
      }
    }
  });

  test('the user whom the policy lists reads it', async () => {
    expect((await proxy.must('GET', `/objects/${pid}/datastreams/OBJ/content`, { user: 'editor:editor' })).text).toBe(
      SECRET,
    );
  });

  test('it cannot be had through a datastream that points at it', async () => {
    const location = `dsLocation=${proxy.url}/objects/${pid}/datastreams/OBJ/content`;
    await proxy.must('POST', `/objects/open:1/datastreams/LINK?controlGroup=E&${location}`);
    for (const answer of [
      await proxy.send('GET', '/objects/open:1/datastreams/LINK/content'),
      await proxy.send('POST', `/objects/open:1/datastreams/COPY?controlGroup=M&${location}`),
    ])
      expect([answer.status, answer.text]).toEqual([500, expect.stringContaining('answered 401')]);
  });
});

const SEARCHES = [
  '/objects?terms=*&pid=true&label=true&resultFormat=xml&maxResults=50',
  '/oai?verb=ListRecords&metadataPrefix=oai_dc',
  '/oai?verb=GetRecord&metadataPrefix=oai_dc&identifier=oai:example.org:closed:migrated',
  `/risearch?type=triples&lang=spo&format=N-Triples&query=${encodeURIComponent('* * *')}`,
  ...['SELECT * { ?s ?p ?o }', 'SELECT ?o { ?o <urn:none>* ?o }'].map(
    (query) => `/sparql?query=${encodeURIComponent(query)}`,
  ),
];

describe.each([
  ['all', true],
  ['viewable', false],
])('with --search-results %s', (searchResults, shown) => {
  const proxy = useProxy({ ...optionsFor('islandora'), searchResults }, migrate);
  beforeAll(() => ingest(proxy));

  test.each(SEARCHES)(`%s ${shown ? 'shows it, as in Fedora 3' : 'leaves it out'}`, async (path) => {
    const shows = async (user, text = SECRET) => (await proxy.must('GET', path, { user })).text.includes(text);
    expect([await shows('editor:editor'), await shows(null), await shows('reader:reader')]).toEqual([
      true,
      shown,
      shown,
    ]);
    if (!path.includes('GetRecord')) expect(await shows(null, 'open:1')).toBe(true);
  });
});
