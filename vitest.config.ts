import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

// A worker keeps its modules from one file to the next, since loading the proxy anew takes seconds each time.
const shared = { isolate: false };
const withFedora4 = {
  ...shared,
  globalSetup: ['test/support/global-setup.ts'],
  testTimeout: 90_000,
  hookTimeout: 240_000,
};
const withFedora6 = { ...withFedora4, globalSetup: ['test/support/global-setup-fedora6.ts'] };
const withBoth = {
  ...withFedora4,
  globalSetup: [...withFedora4.globalSetup, 'test/support/global-setup-fedora3.ts'],
  fileParallelism: false,
  sequence: { groupOrder: 1 },
};

/** Repeats on Fedora 6 more of what CI has time to run only on Fedora 4. */
const isThorough = process.env.TEST_FEDORA6_SUITES === 'all';

/** Vitest takes a short file for a quick one, which would leave these to run last and alone. */
const SHORT_BUT_SLOW = /\/test\/(collection|contract|large|postgres|package|demo)\//;

class SlowFirst extends BaseSequencer {
  override async sort(files) {
    const isSlow = ({ moduleId }) => Number(SHORT_BUT_SLOW.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isSlow(b) - isSlow(a));
  }
}

export default defineConfig({
  test: {
    maxWorkers: 2,
    sequence: { sequencer: SlowFirst },
    projects: [
      { test: { name: 'unit', include: ['test/unit/**/*.test.ts'], testTimeout: 30_000, ...shared } },
      {
        test: {
          name: 'fedora4',
          include: ['test/{contract,integration,faults,storage,stores,fedora4}/**/*.test.ts'],
          ...withFedora4,
        },
      },
      {
        test: {
          name: 'fedora6',
          include: [
            'test/{contract,faults,stores,fedora6}/**/*.test.ts',
            isThorough ? 'test/storage/*.test.ts' : 'test/storage/{mill,fixity}.test.ts',
            'test/integration/{content,purged-metadata,rivals}.test.ts',
          ],
          ...withFedora6,
        },
      },
      {
        test: {
          name: 'full',
          include: ['test/{clients,collection,demo,drupal,ldap,postgres,large,package}/**/*.test.ts'],
          ...withFedora4,
        },
      },
      { test: { name: 'cutover', include: ['test/cutover/**/*.test.ts'], ...withBoth } },
      {
        test: {
          name: 'fedora6-cutover',
          include: [
            'test/fedora6-cutover/*.test.ts',
            isThorough ? 'test/cutover/{killed,moving,shared-catalog}.test.ts' : 'test/cutover/moving.test.ts',
            'test/postgres/sharing.test.ts',
          ],
          ...withBoth,
          globalSetup: [...withFedora6.globalSetup, 'test/support/global-setup-fedora3.ts'],
        },
      },
    ],
  },
});
