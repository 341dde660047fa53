import { expect, test } from 'vitest';
import { MOST_CLIENTS, Traffic } from '../../../../server/monitoring/traffic.ts';

const drupal = { address: '192.0.2.1', user: 'drupal', agent: 'Tuque' };

test('it counts by operation, status and duration, and by client', () => {
  const traffic = new Traffic();
  traffic.count(drupal, 'ingest', 201, 0.25);
  traffic.count(drupal, 'ingest', 500, 4000);
  traffic.count(drupal, 'export', 200, 0);
  expect(traffic.operations.get('ingest')).toEqual({
    byStatus: new Map([
      [201, 1],
      [500, 1],
    ]),
    byDuration: [0, 0, 0, 0, 1, 0, 0, 0, 1],
    seconds: 4000.25,
  });
  const [client, ...others] = traffic.clients();
  expect(others).toEqual([]);
  expect(client).toMatchObject({ ...drupal, count: 3, lastAt: client.operations.get('export').lastAt });
  expect(client.operations.get('ingest').count).toBe(2);
});

test('a crowd of visitors is bounded, and pushes out no client that logs in', () => {
  const traffic = new Traffic();
  traffic.count(drupal, 'ingest', 201, 0);
  for (let n = 0; n < MOST_CLIENTS * 3; n++)
    traffic.count({ address: '192.0.2.2', user: '', agent: `${n}${'x'.repeat(5000)}` }, 'oai', 200, 0);
  const clients = traffic.clients();
  expect(clients).toHaveLength(MOST_CLIENTS + 1);
  expect(clients.at(-1)).toMatchObject(drupal);
  expect(clients[0].agent).toHaveLength(200);
});
