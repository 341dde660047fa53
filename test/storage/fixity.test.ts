// `verify` with no old server.
import { afterAll, afterEach, expect, test } from 'vitest';
import { runCli } from '../support/cli.ts';
import { migrate, verify, withLogin } from '../support/cutover.ts';
import { foxml, history } from '../support/foxml.ts';
import { must } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';
import { startRelay } from '../support/relay.ts';
import { md5, newFolder, store } from '../support/storage.ts';

const PIDS = [1, 2, 3, 4].map((n) => `kept:${n}`);
let relay;
const proxy = useProxy({}, async (root) => {
  relay = await startRelay(root);
  const folder = newFolder();
  store(folder, 'rotten:1', { OBJ: [{ bytes: 'rotten', digest: md5('sound!') }] });
  return { fedora4: relay.url, fedora3Storage: folder };
});
afterEach(() => {
  relay.fault = undefined;
});
afterAll(() => relay.close());

const metric = async (name) =>
  new RegExp(`^fcrepo3_proxy_${name} (.*)`, 'm').exec((await must('GET', new URL('/metrics', proxy.url))).text)?.[1];
const isContentOf = (id, { method, url }) =>
  method === 'GET' && url.includes(`/${id}`) && !url.includes('fcr:metadata');

test('reads and sums every version, knows what was accepted, and tells when it last did', async () => {
  for (const [n, pid] of PIDS.entries())
    await proxy.must('POST', `/objects/${pid}`, {
      type: 'text/xml',
      body: foxml(pid, history(`TEXT${n + 1}`, 'the old text', 'the new text')),
    });
  expect((await migrate(proxy, '--all', '--accept', 'rotten:1')).code).toBe(0);
  await proxy.restart({ fedora3Storage: undefined });
  expect([(await verify(proxy, ['kept:1'])).report.counts, await metric('fixity_age_seconds')]).toEqual([
    { intact: 1 },
    undefined,
  ]);

  const { code, stdout, report, of } = await verify(proxy, '--rate', '4');
  expect([code, report.counts, stdout]).toEqual([
    0,
    { intact: 5 },
    expect.stringMatching(/Every object in Fedora \d is intact/),
  ]);
  expect(Date.parse(report.finished) - Date.parse(report.started)).toBeGreaterThan(950);
  expect(of['kept:1'].versions.filter(({ fedora4 }) => /^[\da-f]{64}$/.test(fedora4))).toHaveLength(3);
  expect(of['rotten:1'].findings).toMatchObject([{ kind: 'note', text: expect.stringContaining('has accepted') }]);
  await expect.poll(async () => Number(await metric('fixity_age_seconds')), { timeout: 10_000 }).toBeLessThan(60);
});

test('a pass that an outage cuts short resumes after a restart, and still reports the damage that it had found', async () => {
  let isDown = false;
  const rot = (request) => (isContentOf('TEXT1', request) ? 'page' : undefined);
  relay.fault = (request) => {
    // The object before it has been read to its end by then.
    isDown ||= isContentOf('TEXT3', request);
    return isDown ? 503 : rot(request);
  };
  const cut = await runCli(
    'verify',
    '--proxy',
    withLogin(proxy.url),
    '--concurrency',
    '1',
    '--report',
    `${newFolder()}/cut`,
  );
  expect([cut.code, cut.stderr]).toEqual([1, expect.stringContaining('It stopped after 2 objects')]);
  relay.fault = undefined;
  await proxy.restart();
  relay.fault = rot;
  const { code, stdout, of } = await verify(proxy);
  expect(Object.keys(of).sort()).toEqual(['kept:1', 'kept:3', 'kept:4', 'rotten:1']);
  expect([code, of['kept:1'].outcome, stdout]).toEqual([
    1,
    'damaged',
    expect.stringContaining('earlier runs found 1 objects intact'),
  ]);
  await expect.poll(() => metric('fixity_faults'), { timeout: 10_000 }).toBe('1');
  expect(await proxy.text('/admin/status')).toContain('Of 5 objects, 1 were not intact');
});
