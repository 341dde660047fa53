// The broker goes away while the proxy runs.
import { afterAll, expect, inject, test } from 'vitest';
import { listenForMessages } from '../support/broker.ts';
import { objectUrl, replaceValue } from '../support/fedora4.ts';
import { valuesOf } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';
import { startBrokerRelay } from './broker-relay.ts';
import { eventually } from './state.ts';

let relay;
let subscriber;
const proxy = useProxy({ sweepHours: 0, queryProcesses: 1 }, async () => {
  relay = await startBrokerRelay(inject('events'));
  subscriber = await listenForMessages(inject('events'), 'away');
  return { events: relay.url, messages: relay.url };
});
afterAll(() => Promise.all([relay.close(), subscriber.close()]));

test.each(['down', 'fallSilent'])('writes go on, and events and messages catch up: %s', async (fault) => {
  const [changed, first, second] = ['changed', 'first', 'second'].map((name) => `away:${name}-${fault}`);
  const told = () =>
    subscriber.frames.filter(({ headers }) => headers.methodName === 'ingest').map(({ headers }) => headers.pid);
  subscriber.frames.length = 0;
  await proxy.must('POST', `/objects/${changed}`);
  await eventually(() => expect(told()).toContain(changed));
  relay[fault]();
  for (const pid of [first, second]) await proxy.must('POST', `/objects/${pid}`);
  await replaceValue(objectUrl(proxy.root, changed), 'dcterms:title', `"${fault}"`);
  relay.up();
  const found = () => proxy.text(`/objects?query=label~${fault}&pid=true&resultFormat=xml`);
  await eventually(async () => expect(valuesOf(await found(), 'pid')).toEqual([changed]));
  await eventually(() => expect([...new Set(told())]).toEqual([changed, first, second]));
});
