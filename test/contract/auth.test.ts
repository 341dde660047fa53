import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'vitest';
import { useProxy } from '../support/proxy.ts';
import { readScenario, testScenario } from './scenario.ts';

const folder = join(import.meta.dirname, 'auth');
const proxy = useProxy();

describe.each(readdirSync(folder))('%s', (name) => {
  testScenario(readScenario(join(folder, name)), () => proxy.url);
});
