// The proxy is killed at seeded random moments, with several writes under way. TEST_KILLS asks for more of them.

import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { useChildProxy } from '../support/child-proxy.ts';
import { send } from '../support/http.ts';
import { startRelay } from '../support/relay.ts';
import { COMMIT_METHOD, isCommit } from '../support/store.ts';
import { anonymous, eventually, expectNothingLeft, openIntents, stateOf } from './state.ts';
import { request, WRITES } from './writes.ts';

const KILLS = Number(process.env.TEST_KILLS ?? 3);
const AT_ONCE = 5;
let [relay, serial] = [undefined, 10_000];

const proxy = useChildProxy({ queryProcesses: 1, sweepHours: 0 }, async (root) => {
  relay = await startRelay(root);
  return { fedora4: relay.url };
});
afterAll(() => relay.close());

async function prepared([name, prepare, write]) {
  const pid = `killed:${++serial}`;
  await prepare(proxy, pid);
  return { name, pid, before: await stateOf(proxy, pid), run: () => request(proxy, pid, write(pid)) };
}

test('each write is whole or not at all, and one that was acknowledged is there', {
  timeout: 60_000 * KILLS,
}, async () => {
  const undisturbed = new Map();
  for (const kind of WRITES) {
    const { name, pid, run } = await prepared(kind);
    relay.requests.length = 0;
    const { status } = await run();
    expect(status).toBeLessThan(300);
    undisturbed.set(name, {
      status,
      requests: relay.requests.length,
      after: anonymous(await stateOf(proxy, pid), pid),
    });
  }
  const moments = fc.sample(fc.noBias(fc.tuple(fc.integer({ min: 30, max: 99 }), fc.nat(20))), {
    seed: 1,
    numRuns: KILLS,
  });
  const [states, outcomes] = [new Map(), { acknowledged: 0, landed: 0, undone: 0 }];
  for (const [round, [percent, delayMs]] of moments.entries()) {
    const kinds = Array.from({ length: AT_ONCE }, (_, n) => WRITES[(round * AT_ONCE + n) % WRITES.length]);
    const writes = await Promise.all(kinds.map(prepared));
    let left = (writes.reduce((sum, { name }) => sum + undisturbed.get(name).requests, 0) * percent) / 100;
    const due = new Promise((resolve) => {
      relay.fault = () => void (--left <= 0 && setTimeout(resolve, delayMs));
    });
    const running = Promise.all(writes.map(({ run }) => run().catch(() => undefined)));
    await Promise.race([due, running]);
    await proxy.kill();
    relay.fault = undefined;
    const answers = await running;
    await proxy.start();
    for (const [index, { name, pid, before }] of writes.entries()) {
      const [{ status, after }, answer, state] = [undisturbed.get(name), answers[index], await stateOf(proxy, pid)];
      if (answer) expect(answer.status, name).toBe(status);
      if (answer || state !== before) expect(anonymous(state, pid), name).toBe(after);
      outcomes[answer ? 'acknowledged' : state === before ? 'undone' : 'landed']++;
      states.set(pid, state);
    }
    await eventually(() => expect(openIntents(proxy)).toEqual([]));
  }
  console.info(`${KILLS} kills:`, outcomes);
  expect(outcomes.undone + outcomes.landed).toBeGreaterThan(0);
  await proxy.rebuild();
  for (const [pid, state] of states) {
    expect(await stateOf(proxy, pid)).toBe(state);
    if (state.startsWith('404')) await expectNothingLeft(proxy, pid);
  }
});

test("a killed proxy's commit is in the first search after the restart, or else can land no more", async () => {
  const pids = ['killed:early', 'killed:late'];
  const search = () => proxy.text('/objects?query=label~Unanswered&pid=true&resultFormat=xml');
  for (const pid of pids) await proxy.must('POST', `/objects/${pid}`);
  const held = new Map();
  relay.fault = (request) => {
    if (isCommit(request)) held.set(held.size, request.url);
    return isCommit(request) ? 'hang' : undefined;
  };
  for (const [index, pid] of pids.entries()) {
    proxy.send('PUT', `/objects/${pid}?label=Unanswered`).catch(() => {});
    await eventually(() => expect(held.has(index)).toBe(true));
  }
  await proxy.kill();
  relay.fault = undefined;
  const commit = async (index) => (await send(COMMIT_METHOD, new URL(held.get(index), proxy.root))).status;
  expect(await commit(0)).toBe(204);
  await proxy.start();
  expect((await search()).match(/killed:\w+/g)).toEqual(['killed:early']);
  await proxy.must('PUT', '/objects/killed:late?label=Acknowledged');
  expect(await commit(1)).toBe(410);
  expect(await proxy.labelOf('killed:late')).toBe('Acknowledged');
});
