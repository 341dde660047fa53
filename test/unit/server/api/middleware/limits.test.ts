import http from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { cutOffIfSilent } from '../../../../../server/api/middleware/limits.ts';
import { listen, send } from '../../../../support/http.ts';

test('a client that falls silent is cut off, and one that waits for its answer is not', async () => {
  const server = http.createServer((incoming, outgoing) => {
    outgoing.setTimeout(100, cutOffIfSilent).on('timeout', () => outgoing.end('at last'));
    incoming.on('error', () => {}).resume();
  });
  const { url, close } = await listen(server);
  onTestFinished(close);
  expect((await send('GET', url)).text).toBe('at last');
  await expect(send('PUT', url, { body: 'half', headers: { 'content-length': 8 } })).rejects.toThrow(/hang up|RESET/);
});
