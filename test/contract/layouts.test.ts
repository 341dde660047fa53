import { join } from 'node:path';
import { describe } from 'vitest';
import { LAYOUTS, loadLayout, optionsFor } from '../support/fedora4.ts';
import { useProxy } from '../support/proxy.ts';
import { readScenario, testScenario } from './scenario.ts';

// The proxy has no search.
const isSearch = ({ request }) => /^\/(risearch|objects)\?/.test(request.path);

describe.each(['migration-utils', 'islandora', 'unsw', 'pcdm-nested', 'pcdm-flat', 'sufia6'])('%s', (layout) => {
  const proxy = useProxy(optionsFor(layout), (root) => loadLayout(layout, root));
  const scenario = readScenario(join(LAYOUTS, `${layout}.expect.json`));
  testScenario({ ...scenario, steps: scenario.steps.filter((step) => !isSearch(step)) }, () => proxy.url);
});
