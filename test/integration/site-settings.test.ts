// The settings of fedora.fcfg that change URLs, PIDs and file names.
import { cpSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { describe, expect, inject, test } from 'vitest';
import { readScenario, testScenario } from '../contract/scenario.ts';
import { runCli } from '../support/cli.ts';
import { withLogin } from '../support/cutover.ts';
import { foxml } from '../support/foxml.ts';
import { listen, send, valuesOf } from '../support/http.ts';
import { FEDORA_HOME, useProxy } from '../support/proxy.ts';

const params = (values) =>
  Object.entries(values)
    .map(([name, value]) => `<param name="${name}" value="${value}"/>`)
    .join('');

describe('a FEDORA_HOME with settings of its own', () => {
  const proxy = useProxy({}, () => {
    const fedoraHome = join(inject('scratch'), 'site-home');
    cpSync(FEDORA_HOME, fedoraHome, { recursive: true });
    const own = params({
      fedoraAppServerContext: 'objects',
      datastreamFilenameSource: 'label',
      datastreamExtensionMappingLabel: 'ifmissing',
      datastreamExtensionMappingDefault: 'always',
      datastreamDefaultFilename: 'item',
      datastreamDefaultExtension: '',
      datastreamContentDispositionInlineEnabled: 'false',
    });
    const storage = params({ pidNamespace: 'minted', retainPIDs: 'kept, also' });
    const fcfg = `<server>${own}<module role="org.fcrepo.server.storage.DOManager">${storage}</module></server>`;
    writeFileSync(join(fedoraHome, 'server/config/fedora.fcfg'), fcfg);
    return { fedoraHome };
  });
  const atRoot = (path) => send('GET', new URL(path, proxy.url));

  test('the API is under its context path, and nowhere else', async () => {
    expect(new URL(proxy.url).pathname).toBe('/objects');
    expect(valuesOf(await proxy.text('/describe?xml=true'), 'repositoryBaseURL')).toEqual([proxy.url]);
    expect((await atRoot('/fedora/describe')).status).toBe(404);
    expect((await atRoot('/')).headers.location).toBe('/objects/describe');
    expect(JSON.parse((await atRoot('/openapi.json')).text).paths).toHaveProperty(['/objects/describe']);
    expect(await proxy.text('/objects/application.wadl')).toContain(`base="${proxy.url}/objects/"`);
    expect((await runCli('reindex', '--proxy', withLogin(proxy.url))).code).toBe(0);
  });

  test('a URL of the API is stored as under /fedora, and so follows a change of context path', async () => {
    await proxy.must('POST', '/objects/kept:url');
    const { headers } = await proxy.write('kept:url', 'A', 'text');
    expect(headers.location).toBe(`${proxy.url}/objects/kept:url/datastreams/A`);
    await proxy.must('POST', `/objects/kept:url/datastreams/E?controlGroup=E&dsLocation=${proxy.url}/get/kept:url/A`);
    expect(await proxy.text('/objects/kept:url/objectXML')).toContain(
      'REF="http://local.fedora.server/fedora/get/kept:url/A"',
    );
    await proxy.restart({ contextPath: '/library/repo/' });
    const profile = await proxy.text('/objects/kept:url/datastreams/E?format=xml');
    expect(valuesOf(profile, 'dsLocation')[0]).toMatch(/:\d+\/library\/repo\/get\/kept:url\/A$/);
    expect(await proxy.content('kept:url', 'E')).toBe('text');
  });

  test('a document keeps its PID in a retained namespace, or if the request names it', async () => {
    const ingest = async (path, pid) =>
      (await proxy.must('POST', `/objects/${path}`, { type: 'text/xml', body: foxml(pid) })).text;
    expect(await ingest('new', 'also:1')).toBe('also:1');
    expect(await ingest('new', 'other:1')).toBe('minted:1');
    expect(await ingest('other:2', 'other:2')).toBe('other:2');
    expect(await proxy.statusOf('other:1')).toBe(404);
    expect(valuesOf(await proxy.text('/describe?xml=true'), 'retainPID')).toEqual(['kept', 'also']);
  });

  test.each([
    ['A', 'dsLabel=Notes', 'Notes.txt'],
    ['B', 'dsLabel=notes.md', 'notes.md'],
    ['C', '', 'item.txt'],
    ['D', 'mimeType=x/unknown', 'item'],
  ])('the download of %s with "%s" is named %s, and nothing else is', async (id, query, name) => {
    await proxy.must('POST', `/objects/kept:${id}`);
    await proxy.write(`kept:${id}`, id, 'text', query);
    const disposition = async (query) =>
      (await proxy.must('GET', `/objects/kept:${id}/datastreams/${id}/content${query}`)).headers['content-disposition'];
    expect([await disposition('?download=true'), await disposition('')]).toEqual([
      `attachment; filename="${name}"`,
      undefined,
    ]);
  });
});

describe('under another context path', () => {
  const proxy = useProxy({ contextPath: 'repo' });
  describe.each(['soap-access', 'methods-services', 'edge-small-urls'])('%s', (name) => {
    testScenario(readScenario(join(import.meta.dirname, `../contract/recorded/${name}.json`)), () => proxy.url);
  });
});

describe('behind a web server', () => {
  const proxy = useProxy();

  test('content beside the API is fetched from the public address', async () => {
    const site = await listen(createServer((request, response) => response.end(`site ${request.url}`)));
    await proxy.restart({ publicUrl: site.url });
    await proxy.must('POST', '/objects/site:1');
    for (const group of ['M', 'E']) {
      await proxy.must(
        'POST',
        `/objects/site:1/datastreams/${group}?controlGroup=${group}&dsLocation=${site.url}/files/a`,
      );
      expect(await proxy.content('site:1', group)).toBe('site /files/a');
    }
    await site.close();
  });
});
