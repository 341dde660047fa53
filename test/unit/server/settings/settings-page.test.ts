import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from '../../../../server/common/package.ts';
import { settingsPage } from '../../../../server/settings/settings-page.ts';

test('docs/settings.md is current', () => {
  const page = readFileSync(packagePath('docs/settings.md'), 'utf8');
  expect(page, 'The options have changed. Run `npm run docs:settings` and commit docs/settings.md').toBe(
    settingsPage(),
  );
});

test('it gives the flag, choices, default, variable and key of an option', () => {
  expect(settingsPage()).toMatch(
    /\n\| `--dc-control-group X\\\|M` \| The .* \(`X`, `M`\) \| `X` \| `FCREPO3_PROXY_DC_CONTROL_GROUP` \| `dcControlGroup` \|\n/,
  );
});
