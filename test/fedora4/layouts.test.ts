import { join } from 'node:path';
import { describe } from 'vitest';
import { readScenario, testScenario } from '../contract/scenario.ts';
import { LAYOUTS, loadLayout, optionsFor } from '../support/fedora4.ts';
import { useProxy } from '../support/proxy.ts';

describe.each(['migration-utils', 'islandora', 'unsw', 'pcdm-nested', 'pcdm-flat', 'sufia6'])('%s', (layout) => {
  const proxy = useProxy(optionsFor(layout), (root) => loadLayout(layout, root));
  testScenario(readScenario(join(LAYOUTS, `${layout}.expect.json`)), () => proxy.url);
});
