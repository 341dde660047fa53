import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { useChildProxy } from '../support/child-proxy.ts';
import { fedora3, migrate, useFedora3, verify } from '../support/cutover.ts';
import { foxml, history } from '../support/foxml.ts';
import { valuesOf } from '../support/http.ts';
import { STORE } from '../support/store.ts';

const PIDS = Array.from({ length: 15 }, (_, n) => `killed:${n}`);
const WRITERS = 3;

const old = useFedora3('killed');
const proxy = useChildProxy({}, async () => {
  for (const pid of PIDS) await fedora3.ingest(pid, foxml(pid, history('TEXT', 'old', 'new')));
  return old.options;
});
const moves = () => proxy.logs.filter(({ msg }) => msg === `Moved to ${STORE}`).length;

test('no acknowledged write is lost when the proxy is killed twice during a move', { timeout: 240_000 }, async () => {
  const acknowledged = new Map(PIDS.map((pid) => [pid, []]));
  let isWriting = true;
  // They aim at the objects that are being moved, and at their neighbours on either server.
  const writers = Array.from({ length: WRITERS }, async (_, writer) => {
    for (let n = 0; isWriting; n++) {
      const [pid, text] = [PIDS.toSorted().at((moves() + writer + (n % 3) - 1) % PIDS.length), `write-${writer}-${n}`];
      const path = `/objects/${pid}/datastreams/TEXT?dsLabel=${text}`;
      const { status } = await proxy.send('PUT', path, { type: 'text/plain', body: text }).catch(() => ({}));
      if (status === 200) acknowledged.get(pid).push(text);
      await sleep(400);
    }
  });

  for (const count of [3, 8]) {
    const run = migrate(proxy, '--namespace', 'killed');
    await expect.poll(moves, { timeout: 100_000, interval: 10 }).toBeGreaterThanOrEqual(count);
    await proxy.kill();
    expect((await run).code).toBe(1);
    await proxy.start();
  }
  const last = await migrate(proxy, '--namespace', 'killed');
  isWriting = false;
  await Promise.all(writers);
  expect(last).toMatchObject({ code: 0 });

  const { code, stdout, report } = await verify(proxy, '--namespace', 'killed');
  expect({ code, stdout }).toMatchObject({ code: 0 });
  expect((report.counts.identical ?? 0) + (report.counts.edited ?? 0)).toBe(PIDS.length);
  expect([...acknowledged.values()].flat().length).toBeGreaterThan(WRITERS);
  old.relay.fault = () => 'reset';
  for (const [pid, texts] of acknowledged) {
    const versions = await proxy.text(`/objects/${pid}/datastreams/TEXT/history?format=xml`);
    const [labels, dates] = ['dsLabel', 'dsCreateDate'].map((name) => valuesOf(versions, name));
    expect(labels).toEqual(expect.arrayContaining(texts));
    for (const text of texts)
      expect(
        await proxy.text(`/objects/${pid}/datastreams/TEXT/content?asOfDateTime=${dates[labels.indexOf(text)]}`),
      ).toBe(text);
  }
});
