import { once } from 'node:events';
import http from 'node:http';
import { afterAll, expect, test, vi } from 'vitest';
import { ADMIN } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';
import { startRelay } from '../support/relay.ts';

let relay;
const proxy = useProxy({}, async (root) => {
  relay = await startRelay(root);
  return { fedora4: relay.url };
});
afterAll(() => relay.close());

/** Sends half of a datastream, and waits until the proxy is at it. */
async function beginUpload(pid) {
  await proxy.must('POST', `/objects/${pid}`);
  const url = `${proxy.url}/objects/${pid}/datastreams/TEXT?controlGroup=M`;
  const agent = new http.Agent({ keepAlive: true });
  const request = http.request(url, { method: 'POST', auth: ADMIN, agent, headers: { 'content-type': 'text/plain' } });
  request.write('first, ');
  await vi.waitUntil(() => proxy.running.monitor.traffic.writing === 1, { timeout: 30_000 });
  return request;
}

test('a write that is still arriving is stored and answered, while new callers are turned away', async () => {
  const request = await beginUpload('stop:1');
  const stopped = proxy.stop();
  await expect(proxy.send('GET', '/describe')).rejects.toThrow('ECONNREFUSED');
  const [response] = await once(request.end('second'), 'response');
  expect([response.resume().statusCode, response.headers.connection]).toEqual([201, 'close']);
  await stopped;
  await proxy.start();
  expect(await proxy.content('stop:1', 'TEXT')).toBe('first, second');
});

test('a write is finished though its client has gone', async () => {
  const request = await beginUpload('stop:2');
  const stopped = await new Promise((resolve) => {
    relay.fault = ({ method }) => {
      if (method === 'GET') return;
      relay.fault = undefined;
      request.on('error', () => {}).destroy();
      resolve([proxy.stop()]);
    };
    request.end('second');
  });
  await Promise.all(stopped);
  proxy.options.stopTimeout = 0;
  await proxy.start();
  expect(await proxy.content('stop:2', 'TEXT')).toBe('first, second');
});

test('an upload that outlasts --stop-timeout is cut off, and leaves nothing', async () => {
  const failed = once(await beginUpload('stop:3'), 'error');
  await proxy.stop();
  await failed;
  expect(proxy.logs).toContainEqual(expect.objectContaining({ writing: 1, msg: expect.stringContaining('cut off') }));
  await proxy.start();
  expect(await proxy.datastreamsOf('stop:3')).toEqual(['DC']);
});
