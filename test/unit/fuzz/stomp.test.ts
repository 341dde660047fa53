// Whatever comes down the broker's socket, the client loses at most its connection.
import { createServer } from 'node:net';
import fc from 'fast-check';
import { afterAll, expect } from 'vitest';
import { stompClient } from '../../../server/messaging/stomp.ts';
import { chunked, damaged, fuzz } from '../../support/fuzz.ts';
import { listen } from '../../support/http.ts';

const CONNECTED = 'CONNECTED\nversion:1.2\nheart-beat:5000,5000\n\n\0\n';
const message = (body) =>
  `MESSAGE\nsubscription:s\nmessage-id:a\\cb\nack:1\ncontent-length:${Buffer.byteLength(body)}\n\n${body}\0`;

let chunks = [];
const peer = await listen(
  createServer({ noDelay: true }, (socket) => {
    socket.on('error', () => {});
    socket.once('data', async () => {
      for (const chunk of chunks) await new Promise((resolve) => socket.write(chunk, () => setImmediate(resolve)));
      socket.end();
    });
  }),
);
afterAll(() => peer.close());

/** The bodies that arrive before the connection ends. An error that escapes the client fails the whole run. */
async function heard(text, size) {
  chunks = chunked(Buffer.from(text), size);
  const [bodies, client] = [[], stompClient(`stomp://127.0.0.1:${peer.port}`, {}, () => {})];
  client.onConnect = () => client.subscribe('/topic/t', ({ body }) => bodies.push(body), { id: 's' });
  await new Promise((resolve) => {
    client.onWebSocketClose = resolve;
    client.activate();
  });
  await client.deactivate({ force: true });
  return bodies;
}

const body = fc.string({ unit: fc.constantFrom(...'a:é😀\0\n\r\\') });
fuzz(
  'messages arrive whole, however they are cut',
  fc.tuple(body, body, fc.integer({ min: 5, max: 200 })),
  async ([a, b, size]) => {
    expect(await heard(`${CONNECTED}${message(a)}\n${message(b)}`, size)).toEqual([a, b]);
  },
);

const FRAMES = `${CONNECTED}${message('é')}RECEIPT\nreceipt-id:r\n\n\0ERROR\nmessage:no\n\nwhy\0`;
fuzz('damaged frames', damaged([FRAMES]), async (text) => {
  expect((await heard(text, 1000)).length).toBeLessThan(5);
});
