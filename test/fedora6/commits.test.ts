// Commits to Fedora 6 overlap, and it refuses one that loses a race in its search index.
import { randomUUID } from 'node:crypto';
import { afterAll, afterEach, expect, test } from 'vitest';
import { foxml, history, rels } from '../support/foxml.ts';
import { useProxy } from '../support/proxy.ts';
import { startRelay } from '../support/relay.ts';
import { isCommit } from '../support/store.ts';

let relay;
const proxy = useProxy({ sweepHours: 0 }, async (root) => {
  relay = await startRelay(root);
  return { fedora4: relay.url };
});
afterEach(() => {
  relay.fault = undefined;
});
afterAll(() => relay.close());

const ingest = (pid) =>
  proxy.send('POST', `/objects/${pid}`, { type: 'text/xml', body: foxml(pid, history('OBJ', 'a')) });

test('objects that bring the same new RDF type at the same moment are all stored', async () => {
  const pids = [1, 2, 3, 4].map((n) => `typed:${n}`);
  for (const pid of pids) await ingest(pid);
  const type = `<rdf:type rdf:resource="http://example.org/${randomUUID()}"/>`;
  const held = [];
  relay.fault = (request) =>
    isCommit(request) && held.length < pids.length
      ? new Promise((release) => held.push(release) === pids.length && held.map((each) => each()))
      : undefined;
  await Promise.all(
    pids.map((pid) =>
      proxy.must('POST', `/objects/${pid}/datastreams/RELS-EXT?controlGroup=X`, {
        type: 'text/xml',
        body: rels(pid, type),
      }),
    ),
  );
  await proxy.rebuild();
  for (const pid of pids) expect(await proxy.content(pid, 'RELS-EXT')).toContain('http://example.org/');
});

test('a write whose commit is refused is made again, but not for ever', async () => {
  await ingest('raced:1');
  let refusals = 2;
  relay.fault = (request) => (isCommit(request) && refusals-- > 0 ? 409 : undefined);
  await proxy.write('raced:1', 'OBJ', 'b');
  refusals = 3;
  expect((await ingest('raced:2')).status).toBe(502);
  await proxy.rebuild();
  expect(await proxy.content('raced:1', 'OBJ')).toBe('b');
  expect((await proxy.send('GET', '/objects/raced:2')).status).toBe(404);
});
