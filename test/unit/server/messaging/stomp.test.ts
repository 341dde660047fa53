import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { stompClient } from '../../../../server/messaging/stomp.ts';

test('an idle client beats well before the time that it promised', async () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  const broker = createServer().listen(0, '127.0.0.1');
  await once(broker, 'listening');
  const client = stompClient(`stomp://127.0.0.1:${broker.address().port}`, {}, () => {});
  onTestFinished(async () => {
    await client.deactivate({ force: true });
    broker.close();
    vi.useRealTimers();
  });
  const connected = new Promise((resolve) => {
    client.onConnect = resolve;
  });
  client.activate();
  const [socket] = await once(broker, 'connection');
  const promised = Number(/heart-beat:(\d+)/.exec(await once(socket, 'data'))[1]);
  socket.write(`CONNECTED\nversion:1.2\nheart-beat:${promised},${promised}\n\n\0`);
  await connected;
  vi.advanceTimersByTime(promised / 2);
  expect(String(await once(socket, 'data'))).toMatch(/^\n+$/);
});
