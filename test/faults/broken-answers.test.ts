// Fedora 4 says 200 and then fails, or falls silent. No client may take what comes of that for the content.

import { randomBytes } from 'node:crypto';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { sha1 } from '../../translators/model/content.ts';
import { foxml, history } from '../support/foxml.ts';
import { useProxy } from '../support/proxy.ts';
import { startRelay } from '../support/relay.ts';
import { bytesUrl } from '../support/store.ts';
import { eventually } from './state.ts';

/** Cached, streamed, and streamed on a connection of its own. */
const [SMALL, OLD, LARGE] = [2000, 400_000, 2_200_000].map((size) => randomBytes(size));
const FORMATS = ['FOXML-1.1', 'METSFedoraExt-1.1', 'ATOM-1.1', 'ATOMZip-1.1'];
const BYTES = bytesUrl('OBJ');
let relay;
const proxy = useProxy({ sweepHours: 0, maxAge: 3600 }, async (root) => {
  relay = await startRelay(root);
  return { fedora4: relay.url };
});

const content = (pid, query = '', headers = {}) =>
  proxy.send('GET', `/objects/${pid}/datastreams/OBJ/content${query}`, { headers });
const CONTENTS = [
  [SMALL, () => content('broken:small')],
  [LARGE, () => content('broken:large')],
  [LARGE.subarray(7), () => content('broken:large', '', { range: 'bytes=7-' })],
  [OLD, () => content('broken:large', '?asOfDateTime=2011-06-01')],
];
const READS = [
  ...CONTENTS.map(([, read]) => read),
  ...FORMATS.map(
    (format) => () =>
      proxy.send('GET', `/objects/broken:large/export?context=archive&format=info:fedora/fedora-system:${format}`),
  ),
];
const outcomeOf = (read) =>
  read().then(
    ({ status }) => status,
    ({ code }) => code,
  );

beforeAll(async () => {
  for (const [pid, ...versions] of [
    ['broken:small', SMALL],
    ['broken:large', OLD, LARGE],
  ]) {
    const body = foxml(pid, history('OBJ', ...versions).replaceAll('text/plain', 'image/tiff'));
    await proxy.must('POST', `/objects/${pid}`, { type: 'text/xml', body });
  }
});
afterEach(() => {
  relay.fault = undefined;
});
afterAll(() => relay.close());

test.each(['cut', 'short', 'page', 500, 404])('content that comes as %s is not passed on as whole', async (fault) => {
  relay.fault = ({ url }) => (BYTES.test(url) ? fault : undefined);
  for (const read of READS) expect([502, 'ECONNRESET']).toContain(await outcomeOf(read));
  // A sum of those bytes would be stored for good.
  expect((await proxy.send('PUT', '/objects/broken:large/datastreams/OBJ?checksumType=MD5')).status).toBe(502);
});

test('silence is timed, before an answer and in the middle of one', async () => {
  await proxy.stop();
  proxy.options.fedora4Timeout = 1;
  await proxy.start();
  for (const pid of ['broken:small', 'broken:large'])
    await eventually(async () => expect(await proxy.statusOf(pid)).toBe(200));
  relay.fault = ({ url }) => (BYTES.test(url) ? 'stall' : undefined);
  for (const outcome of await Promise.all(READS.map(outcomeOf))) expect([504, 'ECONNRESET']).toContain(outcome);
});

test('those who queue for an object do not each wait out a timeout of their own', async () => {
  relay.fault = () => 'hang';
  relay.requests.length = 0;
  const writes = Array.from({ length: 12 }, () => proxy.send('PUT', '/objects/broken:small?label=Queued'));
  const answers = await Promise.all([...writes, proxy.send('GET', '/objects/absent:1')]);
  expect(new Set(answers.map(({ status }) => status))).toEqual(new Set([504]));
  expect(relay.requests.length).toBeLessThan(7);
});

test('nothing of all that was cached', async () => {
  for (const [bytes, read] of CONTENTS)
    await eventually(async () => expect(sha1((await read()).bytes)).toBe(sha1(bytes)));
});
