// A server that the proxy does not know is refused before anything is written.
import http from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { NS } from '../../translators/model/vocabulary.ts';
import { runCli } from '../support/cli.ts';
import { newContainer } from '../support/fedora4.ts';
import { listen } from '../support/http.ts';
import { TestProxy } from '../support/proxy.ts';
import { STORE } from '../support/store.ts';

test('check names the store', async () => {
  expect(await runCli('check', '--store', await newContainer())).toMatchObject({
    code: 0,
    stdout: expect.stringContaining(`${STORE} answers at`),
  });
});

// No Fedora 5 can be had from Maven Central. The header is the one that its source sends.
test.each([
  ['a Fedora 5', '<http://mementoweb.org/ns#OriginalResource>; rel="type"'],
  ['a server that is not known', `<${NS.ldp}Resource>; rel="type"`],
])('%s is refused by name', async (name, link) => {
  const methods = new Set();
  const server = await listen(
    http.createServer((request, response) => {
      methods.add(request.method);
      response.writeHead(200, { link }).end(`<http://other/rest/> <${NS.rdf}type> <${NS.fedora}RepositoryRoot> .\n`);
    }),
  );
  onTestFinished(() => server.close());
  await expect(new TestProxy(`${server.url}/rest`).start()).rejects.toThrow(`is ${name}`);
  expect([...methods]).toEqual(['GET']);
});
