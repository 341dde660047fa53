import { afterAll, afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { eventually, openIntents } from '../faults/state.ts';
import { objectUrl, snapshotTexts } from '../support/fedora4.ts';
import { foxml, history } from '../support/foxml.ts';
import { send, valuesOf } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';
import { startRelay } from '../support/relay.ts';

let relay;
const proxy = useProxy({ maxAge: 0, queryProcesses: 1 }, async (root) => {
  relay = await startRelay(root);
  return { fedora4: relay.url };
});
const ingest = (pid) =>
  proxy.send('POST', `/objects/${pid}`, { type: 'text/xml', body: foxml(pid, history('OBJ', 'one', 'two')) });

afterEach(() => {
  relay.fault = undefined;
});
afterAll(() => relay.close());

test('what a failed ingest left is deleted, after a restart too', async () => {
  let down = false;
  relay.fault = ({ url }) => {
    down ||= /fcr:versions/.test(url);
    return down ? 500 : undefined;
  };
  expect((await ingest('fault:4')).status).toBe(502);
  await proxy.stop();
  expect((await send('GET', objectUrl(proxy.root, 'fault:4'))).status).toBe(200);
  relay.fault = undefined;
  await proxy.start();
  await eventually(async () => expect((await send('GET', objectUrl(proxy.root, 'fault:4'))).status).toBe(404));
});

test('what interrupted writes left is deleted even if their intents are lost with the catalog', async () => {
  await ingest('fault:6');
  const leftovers = async () => [
    (await send('GET', objectUrl(proxy.root, 'fault:7'))).status,
    (await snapshotTexts(`${objectUrl(proxy.root, 'fault:6')}/OBJ`)).includes('one'),
  ];
  relay.fault = ({ method, url }) => (method === 'DELETE' || /fault_7.*fcr:versions/.test(url) ? 500 : undefined);
  await proxy.must('DELETE', '/objects/fault:6/datastreams/OBJ?endDT=2011-06-01');
  await ingest('fault:7');
  await proxy.rebuild();
  // For all that a new catalog knows, another proxy is still at work on them.
  expect([await leftovers(), openIntents(proxy)]).toEqual([[200, true], []]);
  relay.fault = undefined;
  const { now } = Date;
  const tomorrow = vi.spyOn(Date, 'now').mockImplementation(() => now() + 86_400_000);
  onTestFinished(() => tomorrow.mockRestore());
  await eventually(async () => expect(await leftovers()).toEqual([404, false]));
});

test('purged bytes that cannot be deleted yet are hidden, and deleted later', async () => {
  await ingest('fault:5');
  relay.fault = ({ method, url }) => (method === 'DELETE' && /fcr:versions/.test(url) ? 500 : undefined);
  await proxy.must('DELETE', '/objects/fault:5/datastreams/OBJ?endDT=2011-06-01');
  expect(valuesOf(await proxy.text('/objects/fault:5/datastreams/OBJ/history?format=xml'), 'dsVersionID')).toEqual([
    'OBJ.1',
  ]);
  relay.fault = undefined;
  await eventually(async () =>
    expect(await snapshotTexts(`${objectUrl(proxy.root, 'fault:5')}/OBJ`)).not.toContain('one'),
  );
});
