import { defineConfig } from 'vitest/config';

const withFedora4 = { globalSetup: ['test/support/global-setup.ts'], testTimeout: 90_000, hookTimeout: 240_000 };
const withBoth = {
  ...withFedora4,
  globalSetup: [...withFedora4.globalSetup, 'test/support/global-setup-fedora3.ts'],
  fileParallelism: false,
};

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { test: { name: 'unit', include: ['test/unit/**/*.test.ts'], testTimeout: 30_000 } },
      { test: { name: 'fedora4', include: ['test/{contract,integration,faults}/**/*.test.ts'], ...withFedora4 } },
      {
        test: {
          name: 'full',
          include: ['test/{clients,demo,drupal,postgres,large,package,browser}/**/*.test.ts'],
          ...withFedora4,
        },
      },
      { test: { name: 'cutover', include: ['test/cutover/**/*.test.ts'], ...withBoth } },
    ],
  },
});
