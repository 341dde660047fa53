import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'vitest';
import { useProxy } from '../support/proxy.ts';
import { readScenario, testScenario } from './scenario.ts';

const folder = join(import.meta.dirname, 'auth');
const proxy = useProxy();

// The proxy has no SOAP, LITE, methods or validation.
const isServed = ({ request }) =>
  !/^\/(services|get|listDatastreams|management)\/|\/(methods|validate)\b/.test(request.path);

describe.each(readdirSync(folder))('%s', (name) => {
  const scenario = readScenario(join(folder, name));
  testScenario({ ...scenario, steps: scenario.steps.filter(isServed) }, () => proxy.url);
});
