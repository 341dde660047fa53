// One buffer is read into over and over, so no byte may be overwritten before it has been passed on.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { setImmediate as turn } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { send } from '../../../../../server/api/answer.ts';
import { LargeDownload } from '../../../../../server/stores/ldp/large-download.ts';
import { sha1 } from '../../../../../translators/model/content.ts';

const BYTES = randomBytes(12_000_001);
const head = (more = `Content-Length: ${BYTES.length}`, status = 200) => `HTTP/1.1 ${status} OK\r\n${more}\r\n\r\n`;

async function urlOf(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return new URL(`http://127.0.0.1:${server.address().port}`);
}

/** From a server that answers with these pieces, and then hangs up unless it is to stay. */
async function open(pieces, { stay = false, timeoutMs = 60_000 } = {}) {
  const server = net.createServer(async (socket) => {
    await once(
      socket.on('error', () => {}),
      'data',
    );
    for (const piece of pieces) await new Promise((resolve) => socket.write(piece, resolve)).then(() => turn());
    if (!stay) socket.end();
  });
  const url = await urlOf(server);
  return LargeDownload.open({ url, path: '/', headers: {}, status: 200, size: BYTES.length, timeoutMs });
}

async function relayed(download) {
  const outcome = {};
  const server = http.createServer((_, outgoing) => {
    const answer = { status: 200, headers: { 'Content-Length': BYTES.length }, body: download };
    outcome.sent = send(outgoing, answer, 'id').catch(() => outgoing.destroy());
  });
  [outcome.response] = await once(http.get(await urlOf(server), { agent: false }), 'response');
  return outcome;
}

async function readSlowly(stream) {
  const chunks = [];
  for await (const chunk of stream) await turn(chunks.push(chunk));
  return sha1(Buffer.concat(chunks));
}

test.each([
  ['apart from its head', [head(), BYTES]],
  ['together with its head', [Buffer.concat([Buffer.from(head()), BYTES])]],
  ['after a head in pieces', [...head(), BYTES]],
])('content that comes %s reaches slow readers whole', async (_, pieces) => {
  expect(await readSlowly(await open(pieces))).toBe(sha1(BYTES));
  expect(await readSlowly((await relayed(await open(pieces))).response)).toBe(sha1(BYTES));
});

test.each([
  head(undefined, 404),
  head('Content-Length: 5'),
  head('Transfer-Encoding: chunked'),
  head(`Content-Length: ${BYTES.length}\r\nContent-Encoding: gzip`),
  'HTTP/1.1 200',
])('%j is left to the HTTP library', async (answer) => {
  expect(await open([answer])).toBeUndefined();
});

test('content that is cut short fails, for the client too', async () => {
  const pieces = [head(), BYTES.subarray(1)];
  await expect(readSlowly(await open(pieces))).rejects.toThrow('before the end');
  await expect(readSlowly((await relayed(await open(pieces))).response)).rejects.toThrow('aborted');
});

test('silence is a timeout', async () => {
  await expect(open([], { stay: true, timeoutMs: 50 })).rejects.toMatchObject({ code: 'TIMEOUT' });
});

test('a client that hangs up ends the download', async () => {
  const download = await open([head(), BYTES]);
  const { response, sent } = await relayed(download);
  response.destroy();
  await sent;
  expect(download.destroyed).toBe(true);
});
