// Fedora 4, or a load balancer, may close an idle connection just as a request is sent on it.
import { afterAll, expect, test } from 'vitest';
import { useProxy } from '../support/proxy.ts';
import { startRelay } from '../support/relay.ts';

let relay;
const proxy = useProxy({ sweepHours: 0 }, async (root) => {
  relay = await startRelay(root);
  return { fedora4: relay.url };
});
afterAll(() => relay.close());

test('a write succeeds whichever of its requests meets that', async () => {
  await proxy.must('POST', '/objects/idle:1');
  await proxy.write('idle:1', 'OBJ', 'version 0');
  let [nth, seen] = [0, 0];
  while (seen >= nth) {
    [nth, seen] = [nth + 1, 0];
    relay.fault = () => (++seen === nth ? 'reset' : undefined);
    await proxy.write('idle:1', 'OBJ', `version ${nth}`);
  }
  relay.fault = undefined;
  await proxy.rebuild();
  const archive = await proxy.text('/objects/idle:1/export?context=archive');
  const texts = [...archive.matchAll(/binaryContent>\s*([\w=+/]+)/g)].map(([, text]) => atob(text));
  expect(texts).toEqual(Array.from({ length: nth + 1 }, (_, n) => `version ${n}`));
  expect(nth).toBeGreaterThan(5);
});
