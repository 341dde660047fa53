// Makes the calls of messages.json, and compares the frames with those that Fedora 3.8.1 published.
import http from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, inject, test } from 'vitest';
import { listenForMessages } from '../support/broker.ts';
import { listen } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';
import { readScenario } from './scenario.ts';

const { calls } = readScenario(join(import.meta.dirname, 'messages.json'));
const proxy = useProxy({ messages: inject('events') });
let origin, broker;

beforeAll(async () => {
  origin = await listen(http.createServer((request, response) => response.end(request.url)));
  broker = await listenForMessages(inject('events'), 'news');
});
afterAll(() => Promise.all([origin.close(), broker.close()]));

const fill = (text) => text.replaceAll('{{origin}}', origin.url).replaceAll('{{base}}', proxy.url);

/** Without what differs on every run. The recording does not say what its origin served, so a digest does too. */
const gist = ({ headers: { destination, methodName, pid, persistent, 'content-length': length }, body }) => ({
  headers: { destination, methodName, pid, persistent, length },
  body: fill(body).replace(/urn:uuid:[\w-]+|uploaded:\/\/\d+|(?!2020-)\d{4}-[\d-]+T[\d:.]+Z|\b[\da-f]{32}\b/g, '…'),
});

// A frame too many shows among those of the next call, and the last call has frames.
test.each(calls)('$name', async ({ request: { method, path, headers, body }, status, frames }) => {
  expect((await proxy.send(method, path, { headers, body: body && fill(body) })).status).toBe(status);
  expect((await broker.take(frames.length)).map(gist)).toEqual(frames.map(gist));
});
