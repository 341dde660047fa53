// Each request that each kind of write sends to the store fails in turn. The requests are found by watching.
// A commit fails in every way, and so do the others with TEST_FAULTS=all. Otherwise the writes share the ways out.

import { afterAll, beforeEach, expect, test, vi } from 'vitest';
import { objectUrl, optionsForMigrated, putMigrated, snapshotTexts } from '../support/fedora4.ts';
import { valuesOf } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';
import { startRelay } from '../support/relay.ts';
import { isCommit } from '../support/store.ts';
import { anonymous, eventually, expectNothingLeft, openIntents, stateOf } from './state.ts';
import { request, WRITES } from './writes.ts';

vi.setConfig({ testTimeout: 300_000 });

const FAULTS = {
  GET: [500, 404, 'cut', 'short'],
  DELETE: [404, 'drop', 'late'],
  POST: [500, 'drop', 'late', 'race'],
  other: [500, 'late', 'race'],
};
/** Each fault that the write gets past uses one up. */
const migrated = Array.from({ length: 40 }, (_, n) => `migrated:n${10 + n}`);
/** What each object was last seen to be. */
const states = new Map();
let [relay, serial, total] = [undefined, 1000, 0];

const proxy = useProxy({ ...optionsForMigrated, sweepHours: 0 }, async (root) => {
  for (const pid of migrated) await putMigrated(root, pid);
  relay = await startRelay(root);
  return { fedora4: relay.url };
});
afterAll(() => relay.close());

/** The same for the same step of a write to another object. */
const stepOf = ({ method, url }) =>
  `${method} ${url}`
    .replace(/tx:[^/]+|(?<=fcr:tx\/)[\da-f-]{36}/, 'tx')
    .replace(/(?<=ns_\w+\/)\d+|(?<=fcr:versions\/)\d{14}/, 'n')
    .replace(/(?<=objects)\/\w(\/\w\w)?/, (path) => path.replace(/\w/g, 'h'))
    .replace(/[_:]n?\d+/, '')
    .replace(/-\d{8}T.*/, '');

let turn = 0;
beforeEach(() => void turn++);

function faultsFor({ method, url }) {
  const all = isCommit({ method, url }) ? FAULTS.POST : (FAULTS[method] ?? FAULTS.other);
  if (process.env.TEST_FAULTS === 'all' || isCommit({ method, url })) return all;
  return [0, 1].map((offset) => all[(turn + offset) % all.length]);
}

/** Acts with the first fault that `tried` lacks. Gives no `fault` when none is left. */
async function withNextFault(tried, act) {
  const seen = [];
  let fault;
  relay.fault = (incoming) => {
    if (fault) return undefined;
    const step = stepOf(incoming);
    seen.push(step);
    const nameOf = (kind) => `${kind} at ${step} (${seen.filter((each) => each === step).length})`;
    const kind = faultsFor(incoming).find((each) => !tried.has(nameOf(each)));
    if (!kind) return undefined;
    fault = nameOf(kind);
    tried.add(fault);
    return kind;
  };
  const answer = await act();
  relay.fault = undefined;
  if (fault) total++;
  return { ...answer, fault };
}

async function failEachRequest(newObject, write) {
  const twin = await newObject();
  const { status: success } = await request(proxy, twin, write(twin));
  expect(success).toBeLessThan(300);
  const after = anonymous(await stateOf(proxy, twin), twin);
  const [tried, pids] = [new Set(), []];
  for (let pid, before; ; ) {
    if (!pid) {
      pid = await newObject();
      pids.push(pid);
      before = await stateOf(proxy, pid);
      expect(anonymous(before, pid)).not.toBe(after);
    }
    const { status, fault } = await withNextFault(tried, () => request(proxy, pid, write(pid)));
    expect([success, 502], fault).toContain(status);
    const state = await stateOf(proxy, pid);
    states.set(pid, state);
    // An object that is as it was serves for the next fault, with whatever this one has left behind.
    if (status === success || state !== before) {
      expect(anonymous(state, pid), fault).toBe(after);
      pid = undefined;
    }
    await eventually(() => expect(openIntents(proxy), fault).toEqual([]));
    if (!fault) break;
  }
  expect([...tried]).toContainEqual(expect.stringMatching(/^drop at (POST .*fcr:commit|PUT .*fcr:tx)/));
  // They come on top of the write that succeeded. The last test finds any harm that they do.
  await relay.deliverLate();
  return pids;
}

test.each(WRITES)('%s is whole or not at all', async (name, prepare, write) => {
  const pids = await failEachRequest(async () => {
    const pid = `each:${++serial}`;
    await prepare(proxy, pid);
    return pid;
  }, write);
  for (const pid of name.endsWith(' version') ? pids : [])
    expect(await snapshotTexts(`${objectUrl(proxy.root, pid)}/OBJ`)).not.toContain('purged');
});

test('the first write to a migrated object is whole or not at all', async () => {
  const write = () => ['PUT', '/datastreams/OBJ', { type: 'text/plain', body: 'new' }];
  await failEachRequest(() => migrated.pop() ?? expect.fail('No migrated object is left'), write);
});

test('no PID is handed out twice', async () => {
  const [tried, pids] = [new Set(), []];
  const mint = () => proxy.send('POST', '/objects/nextPID?namespace=minted&format=xml');
  for (let failed = true; failed; ) {
    const { status, text, fault } = await withNextFault(tried, mint);
    expect([200, 502], fault).toContain(status);
    pids.push(...valuesOf(text, 'pid'), ...valuesOf((await mint()).text, 'pid'));
    await relay.deliverLate();
    failed = fault !== undefined;
  }
  expect(pids.length).toBeGreaterThan(tried.size);
  expect(new Set(pids).size).toBe(pids.length);
});

test('the store holds just what the proxy has shown', async () => {
  await proxy.rebuild();
  for (const [pid, state] of states) {
    expect(await stateOf(proxy, pid)).toBe(state);
    if (state.startsWith('404')) await expectNothingLeft(proxy, pid);
  }
  console.info(`${total} faults on ${states.size} objects`);
  expect(total).toBeGreaterThan(WRITES.length * 10);
});
