// Whether Fedora 4 is ever given two things to store at once.
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, describe, expect, test } from 'vitest';
import { useProxy } from '../support/proxy.ts';
import { startRelay } from '../support/relay.ts';

const stores = ({ method, url }) =>
  url.endsWith('/fcr:commit') || !(['GET', 'HEAD', 'OPTIONS'].includes(method) || /\/(tx:|fcr:tx$)/.test(url));

describe.each([false, true])('with parallelCommits %s', (parallelCommits) => {
  let relay;
  const proxy = useProxy({ parallelCommits }, async (root) => {
    relay = await startRelay(root);
    return { fedora4: relay.url };
  });
  afterAll(() => relay.close());

  test(`the containers, commits and snapshots of unrelated objects ${parallelCommits ? 'overlap' : 'take turns'}`, async () => {
    let [held, most] = [0, 0];
    relay.fault = async (request) => {
      if (!stores(request)) return;
      most = Math.max(most, ++held);
      await sleep(50);
      held--;
    };
    const writeTwice = async (pid) => {
      await proxy.must('POST', `/objects/${pid}`);
      for (const text of ['old', 'new']) await proxy.write(pid, 'OBJ', text);
    };
    await Promise.all([1, 2, 3, 4, 5].map((n) => writeTwice(`turn:${n}`)));
    expect(relay.requests.filter((request) => /^POST .*fcr:versions$/.test(request))).toHaveLength(5);
    expect(most > 1).toBe(parallelCommits);
  });
});
