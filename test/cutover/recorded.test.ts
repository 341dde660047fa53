// Every recording, through a proxy that keeps each object in Fedora 3.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readScenario, testScenario } from '../contract/scenario.ts';
import { beside } from '../support/cutover.ts';
import { send } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';

const folder = join(import.meta.dirname, '../contract/recorded');
const proxy = useProxy(beside({ newObjects: 'fedora3' }));

describe.each(readdirSync(folder))('%s', (name) => {
  testScenario(readScenario(join(folder, name)), () => proxy.url);
});

test('none of it was stored in Fedora 4', async () => {
  expect((await send('GET', `${proxy.root}/fedora3/objects`)).status).toBe(404);
});
