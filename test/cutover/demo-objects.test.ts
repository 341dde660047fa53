// Fedora's 41 demo objects answer as Fedora 3 did at every stage of a cutover.
import { beforeAll, expect, inject, test } from 'vitest';
import { checkScenario } from '../../server/contract/check.ts';
import { recordObject, SITE_READS } from '../../server/contract/record.ts';
import { Target } from '../../server/contract/target.ts';
import { migrate, serverOf, useFedora3, verify, withLogin } from '../support/cutover.ts';
import { ingestDemoObjects } from '../support/demo-objects.ts';
import { newContainer } from '../support/fedora4.ts';
import { TestProxy, useProxy } from '../support/proxy.ts';

const LONG = { timeout: 400_000 };
/** External content that a disseminator makes anew at each call. */
const COMPUTED = {
  // Saxon makes up new ids, so even Fedora 3 does not repeat this answer.
  '/objects/demo:26/datastreams/XML_SOURCE/content': { body: 'exact', mask: ['\\bd\\d+e\\d+\\b'] },
  // The rows of a query that asks for no order.
  '/objects/demo:SmileyStuff/datastreams/LIST/content': { unordered: ['results'] },
};
const old = useFedora3('demo');
let pids, recording;
beforeAll(async () => {
  pids = await ingestDemoObjects(inject('fedora3'));
  const target = new Target(withLogin(inject('fedora3')));
  recording = { ...SITE_READS, steps: [] };
  for (const pid of pids) recording.steps.push(...(await recordObject(target, pid)));
  for (const [path, compare] of Object.entries(COMPUTED)) {
    const step = recording.steps.find(({ request }) => request.path === path);
    step.compare = compare;
    delete step.response.sha1;
  }
}, LONG.timeout);
// A WSDL's size counts the server's address, which is as long as Fedora 3's where both have a port of five digits.
const proxy = useProxy({}, () => old.options);

async function differences({ url } = proxy) {
  const outcomes = await checkScenario(new Target(withLogin(url)), recording);
  expect(outcomes.length).toBeGreaterThan(600);
  return outcomes.filter(({ difference }) => difference);
}

test('before the move', LONG, async () => {
  expect(pids).toHaveLength(41);
  expect(await differences()).toEqual([]);
});

test("from Fedora 3's storage alone", LONG, async () => {
  const services = `http://127.0.0.1:${new URL(inject('fedora3')).port}`;
  const alone = await new TestProxy(await newContainer(), { fedora3Storage: inject('fedora3Home'), services }).start();
  expect(await differences(alone).finally(() => alone.stop())).toEqual([]);
});

test('during it', LONG, async () => {
  const [first, rest] = [pids.filter((_, index) => index % 3 === 0), pids.filter((_, index) => index % 3 > 0)];
  expect((await migrate(proxy, first)).code).toBe(0);
  expect([await serverOf(proxy, first[0]), await serverOf(proxy, rest[0])]).toEqual(['Fedora 4', 'Fedora 3']);
  const [found, run] = await Promise.all([differences(), migrate(proxy, rest)]);
  expect([found, run]).toEqual([[], expect.objectContaining({ code: 0 })]);
});

test('after it', LONG, async () => {
  expect((await verify(proxy, '--namespace', 'demo')).report.counts).toEqual({ identical: 41 });
  expect(await differences()).toEqual([]);
});

test('with Fedora 3 gone and the catalog rebuilt', LONG, async () => {
  old.relay.fault = () => 'reset';
  proxy.options = {};
  await proxy.rebuild();
  expect(await differences()).toEqual([]);
});
