import { join } from 'node:path';
import { describe } from 'vitest';
import { LAYOUTS, loadLayout } from '../support/fedora4.ts';
import { useProxy } from '../support/proxy.ts';
import { readScenario, testScenario } from './scenario.ts';

// The proxy has no search.
const isSearch = ({ request }) => /^\/(risearch|objects)\?/.test(request.path);

describe.each(['migration-utils'])('%s', (layout) => {
  const proxy = useProxy({}, (root) => loadLayout(layout, root));
  const scenario = readScenario(join(LAYOUTS, `${layout}.expect.json`));
  testScenario({ ...scenario, steps: scenario.steps.filter((step) => !isSearch(step)) }, () => proxy.url);
});
