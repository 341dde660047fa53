// Each request has a connection of its own, so each step is answered by the proxy that did not see the one before.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readScenario, testScenario } from '../contract/scenario.ts';
import { usePair, usePostgres } from './server.ts';

const folder = join(import.meta.dirname, '../contract/recorded');
const { a, b, balanced } = usePair(usePostgres());

describe.each(readdirSync(folder).filter((name) => /^(core|search|ri)-/.test(name)))('%s', (name) => {
  testScenario(readScenario(join(folder, name)), () => balanced.url);
});

test('both proxies have had their share of the writes', () => {
  for (const { logs } of [a, b]) expect(logs.filter(({ method }) => method === 'POST').length).toBeGreaterThan(100);
});
