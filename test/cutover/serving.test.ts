// Both servers behind one proxy, before anything has moved.
import { afterEach, describe, expect, inject, test } from 'vitest';
import { ENDPOINTS } from '../../translators/fedora3/soap/contract.ts';
import { listenForMessages } from '../support/broker.ts';
import { runCli } from '../support/cli.ts';
import { fedora3, migrate, serverOf, useFedora3 } from '../support/cutover.ts';
import { datastream, foxml, history, rels, version, xmlContent } from '../support/foxml.ts';
import { valuesOf } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';
import { soap } from '../support/soap.ts';
import { islandoraPolicy, match } from '../support/xacml.ts';

const inline = (id, text) => datastream(id, 'X', version(`${id}.0`, xmlContent(text)));
const member = (pid, ...more) =>
  foxml(pid, inline('RELS-EXT', rels(pid, '<rel:isMemberOf rdf:resource="info:fedora/both:all"/>')), ...more);

describe('beside Fedora 3', () => {
  const old = useFedora3('both');
  const proxy = useProxy({ messages: inject('events') }, async () => {
    await fedora3.ingest('both:1', member('both:1', history('TEXT', `See ${inject('fedora3')}/get/both:1`)));
    await fedora3.ingest('both:2', member('both:2'));
    const policy = inline('POLICY', islandoraPolicy({ viewing: { roles: ['editor'] } }));
    await fedora3.ingest('both:thesis', foxml('both:thesis', policy, history('TEXT', 'embargoed')));
    return old.options;
  });
  afterEach(() => {
    old.relay.fault = undefined;
  });
  const found = async () => valuesOf(await proxy.text('/objects?pid=true&resultFormat=xml&query=pid~both:*'), 'pid');
  const members = async () => {
    const query = encodeURIComponent(
      'select ?s where { ?s <fedora-rels-ext:isMemberOf> <info:fedora/both:all> } order by ?s',
    );
    return (await proxy.text(`/risearch?type=tuples&lang=sparql&format=CSV&query=${query}`)).match(/both:\w+/g);
  };

  test('a read is answered by Fedora 3, under the address of the proxy', async () => {
    const label = `${inject('fedora3')}/about`;
    await proxy.must('PUT', `/objects/both:1?label=${label}`);
    old.relay.requests.length = 0;
    const profile = await proxy.text('/objects/both:1?format=xml');
    expect(old.relay.requests).toContain('GET /fedora/objects/both:1?format=xml');
    expect(valuesOf(profile, 'objItemIndexViewURL')[0]).toContain(`${proxy.url}/objects/both%3A1/`);
    expect(valuesOf(profile, 'objLabel')).toEqual([label]);
    expect(await proxy.content('both:1', 'TEXT')).toBe(`See ${inject('fedora3')}/get/both:1`);
    expect(await proxy.text('/get/both:1?xml=true')).toContain(`${proxy.url}/objects/`);
    expect((await soap(proxy, ENDPOINTS[0], 'getObjectProfile', { pid: 'both:1' })).text).toContain(
      `${proxy.url}/objects/`,
    );
  });

  test("the proxy's check comes first, and closes the holes in Fedora 3's", async () => {
    await proxy.statusOf('both:thesis');
    old.relay.requests.length = 0;
    for (const path of [
      '/objects/both:thesis/datastreams/TEXT/content',
      '/get/both:thesis/TEXT',
      '/objects/both:thesis/export?context=archive',
    ])
      expect([401, 403]).toContain((await proxy.send('GET', path, { user: 'reader:reader' })).status);
    const climbing = await proxy.send(
      'GET',
      '/objects/both:1/datastreams/..%2F..%2Fboth:thesis%2Fdatastreams%2FTEXT/content',
      { user: null },
    );
    expect(climbing.status).toBe(404);
    expect(old.relay.requests.filter((request) => /TEXT|export/.test(request))).toEqual([]);
    expect((await proxy.must('GET', '/get/both:thesis/TEXT', { user: 'editor:editor' })).text).toBe('embargoed');
  });

  test('Fedora 3 is not asked to validate for a caller from whom a datastream is hidden', async () => {
    const streams = { matches: [match('Resource', 'resource:datastream:id', 'TEXT')] };
    const policy = inline('POLICY', islandoraPolicy({ streams }));
    await fedora3.ingest('both:partly', foxml('both:partly', policy, history('TEXT', 'embargoed')));
    const isPassed = async (options) => {
      old.relay.requests.length = 0;
      await proxy.must('GET', '/objects/both:partly/validate', options);
      return old.relay.requests.some((request) => request.includes('/validate'));
    };
    expect([await isPassed(), await isPassed({ user: 'editor:editor' })]).toEqual([true, false]);
    await proxy.must('DELETE', '/objects/both:partly');
  });

  test('a read cannot be turned into anything else by its parameters', async () => {
    const label = await proxy.labelOf('both:1');
    expect((await proxy.send('GET', '/objects/both:1?_method=PUT&label=Unchecked')).status).toBe(400);
    await proxy.send('GET', '/objects/both:1?format=xml;_method=PUT;label=Unchecked');
    expect(await proxy.labelOf('both:1')).toBe(label);
    expect(await proxy.text('/objects/both:1/datastreams?format=xml&%70rofiles=true')).not.toContain('dsChecksum');
  });

  test('content is never fetched from either server for a client', async () => {
    const location = (url) =>
      `/objects/both:2/datastreams/COPY?mimeType=text/plain&dsLocation=${encodeURIComponent(url)}`;
    expect((await proxy.send('POST', `${location(`${old.relay.url}/get/both:1/TEXT`)}&controlGroup=M`)).text).toContain(
      'never read',
    );
    await proxy.must('POST', `${location(proxy.root)}&controlGroup=E`);
    expect((await proxy.send('GET', '/objects/both:2/datastreams/COPY/content')).text).toContain('never read');
  });

  test('new objects go to Fedora 4, under PIDs that neither server has handed out', async () => {
    const next = async (server) =>
      Number(/both:(\d+)/.exec((await server.must('POST', '/objects/nextPID?namespace=both&format=xml')).text)[1]);
    const handedOut = await next(fedora3);
    const { text: pid } = await proxy.must('POST', '/objects/new?namespace=both');
    expect(pid).toBe(`both:${handedOut + 1}`);
    expect([await serverOf(proxy, pid), (await fedora3.send('GET', `/objects/${pid}`)).status]).toEqual([
      'Fedora 4',
      404,
    ]);
    await proxy.must('POST', `/objects/both:${handedOut + 9}`);
    expect([await next(proxy), await next(fedora3)]).toEqual([handedOut + 10, handedOut + 11]);
    expect((await proxy.send('POST', '/objects/both:1')).text).toContain('already exists');
    for (const made of [pid, `both:${handedOut + 9}`]) await proxy.must('DELETE', `/objects/${made}`);
  });

  test('searches span both servers, and show each object once, as it is now', async () => {
    await proxy.must('POST', '/objects/both:new', { type: 'text/xml', body: member('both:new') });
    expect([await found(), await members()]).toEqual([
      ['both:1', 'both:2', 'both:new', 'both:thesis'],
      ['both:1', 'both:2', 'both:new'],
    ]);
    await proxy.relate('DELETE', 'both:1', 'rel:isMemberOf', 'both:all');
    expect((await migrate(proxy, ['both:2'])).code).toBe(0);
    expect([await found(), await members()]).toEqual([
      ['both:1', 'both:2', 'both:new', 'both:thesis'],
      ['both:2', 'both:new'],
    ]);
  });

  test('each write yields one message, and a move none', async () => {
    const listener = await listenForMessages(inject('events'), 'both');
    await proxy.must('PUT', '/objects/both:1?label=One');
    await migrate(proxy, ['both:1']);
    await proxy.must('PUT', '/objects/both:1?label=Two');
    await proxy.must('DELETE', '/objects/both:new');
    await expect.poll(() => listener.frames.at(-1)?.headers.methodName, { timeout: 30_000 }).toBe('purgeObject');
    await listener.close();
    const told = listener.frames.map(({ headers, body }) => [
      headers.methodName,
      /label" ?[^>]*?term="(\w+)|term="(One|Two)"/.exec(body)?.at(-1),
    ]);
    expect(told.slice(-3)).toEqual([
      ['modifyObject', 'One'],
      ['modifyObject', 'Two'],
      ['purgeObject', undefined],
    ]);
    expect(told.filter(([, label]) => label === 'One')).toHaveLength(1);
  });

  test('what is ingested past the proxy is found', async () => {
    await fedora3.ingest('both:direct');
    expect(await serverOf(proxy, 'both:direct')).toBe('Fedora 3');
  });

  test.each(['reset', 404, 503])(
    'with Fedora 3 answering %s, its objects fail and the moved ones work',
    async (fault) => {
      old.relay.fault = () => fault;
      expect((await proxy.send('PUT', '/objects/both:direct?label=Lost')).status).toBe(502);
      expect(await proxy.statusOf('both:direct')).toBeGreaterThanOrEqual(502);
      expect(await proxy.labelOf('both:1')).toBe('Two');
      expect(await found()).toContain('both:direct');
    },
  );

  test('without --fedora3, searches no longer show what it has', async () => {
    await proxy.stop();
    proxy.options = {};
    await proxy.start();
    expect(await found()).toEqual(['both:1', 'both:2']);
    expect(proxy.logs.some(({ msg }) => /Fedora 3 still answered for \d+ objects/.test(msg))).toBe(true);
  });
});

describe("with Fedora 3's own broker", () => {
  const old = useFedora3('told');
  const proxy = useProxy({ messages: inject('fedora3Messages'), admin: 'curator:secret' }, () => old.options);

  test('each write still yields one message', async () => {
    await fedora3.ingest('told:old');
    const listener = await listenForMessages(inject('fedora3Messages'), 'told');
    await proxy.must('PUT', '/objects/told:old?label=Changed');
    await proxy.must('POST', '/objects/told:new');
    const updates = () =>
      listener.frames
        .filter(({ headers }) => headers.destination.endsWith('update'))
        .map(({ headers }) => `${headers.methodName} ${headers.pid}`);
    await expect.poll(updates, { timeout: 30_000 }).toContain('ingest told:new');
    await listener.close();
    expect(updates().filter((update) => update !== 'ingest told:old')).toEqual([
      'modifyObject told:old',
      'ingest told:new',
    ]);
  });

  test('an administrator whom only the proxy knows can write', async () => {
    await proxy.must('POST', '/objects/told:old/datastreams/A?controlGroup=M', {
      user: 'curator:secret',
      type: 'text/plain',
      body: 'a',
    });
    expect(await fedora3.text('/objects/told:old/datastreams/A/content')).toBe('a');
  });

  test('check tries the login', async () => {
    const check = (url) => runCli('check', '--fedora4', proxy.root, '--fedora3', url);
    expect(await check(old.options.fedora3)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('Fedora 3 answers'),
    });
    expect(await check(inject('fedora3'))).toMatchObject({ code: 1, stdout: expect.stringContaining('answered 401') });
  });

  test('a wrong login or URL is told at the start', async () => {
    const serve = (url) =>
      runCli('serve', '--fedora4', proxy.root, '--port', '0', '--data', `${proxy.data}-2`, '--fedora3', url);
    expect(await serve(inject('fedora3'))).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("needs an administrator's login"),
    });
    expect(await serve(`${inject('fedora3')}x`)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('must be the /fedora URL'),
    });
  });
});
