import { defineConfig } from 'vitest/config';

const withFedora4 = { globalSetup: 'test/support/global-setup.ts', testTimeout: 90_000, hookTimeout: 240_000 };

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { test: { name: 'unit', include: ['test/unit/**/*.test.ts'], testTimeout: 30_000 } },
      { test: { name: 'fedora4', include: ['test/{contract,integration,faults}/**/*.test.ts'], ...withFedora4 } },
      { test: { name: 'full', include: ['test/{clients,demo,drupal}/**/*.test.ts'], ...withFedora4 } },
      { test: { name: 'fedora3', include: ['test/differential/**/*.test.ts'], ...withFedora4 } },
    ],
  },
});
