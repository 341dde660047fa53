import http from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { patienceWith } from '../../../../../server/stores/fedora6/transactions.ts';
import { Connection } from '../../../../../server/stores/ldp/connection.ts';
import { isTimeout } from '../../../../../translators/model/errors.ts';
import { listen } from '../../../../support/http.ts';

test('a request with more patience is still waited for when another has timed out', async () => {
  const waiting = [];
  const { url, close } = await listen(http.createServer((_, response) => waiting.push(response)));
  const connection = new Connection({ url, timeoutSeconds: 0.1 });
  onTestFinished(() => connection.close().then(close));
  const request = { method: 'PUT', path: '/', expect: [204] };
  const patient = connection.send({ ...request, patience: 250 });
  await expect(connection.send(request)).rejects.toSatisfy(isTimeout);
  for (const response of waiting) response.writeHead(204).end();
  expect((await patient).status).toBe(204);
});

test('Fedora 6 gets more time for a group of over 500 binaries, in the square of their number', () => {
  expect([0, 500, 1000, 2000].map(patienceWith)).toEqual([1, 1, 4, 16]);
});
