import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { danglingLinkWarnings, loadPolicies } from '../../../../../server/access/policies/policy-files.ts';
import { policy, rule } from '../../../../support/xacml.ts';

test('D44: the files that Fedora 3 loads are loaded, and a link to nothing is named and passed over', () => {
  const folder = mkdtempSync(join(tmpdir(), 'policies-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, 'below.xml'));
  for (const name of ['.hidden.xml', 'a.xml', 'b.XML', 'c.xml.bak', 'below.xml/d.xml'])
    writeFileSync(join(folder, name), policy([rule('Permit')]));
  for (const [name, target] of Object.entries({ 'e.xml': 'c.xml.bak', 'gone.xml': 'nowhere', loop: '.', self: 'self' }))
    symlinkSync(target, join(folder, name));
  const source = { folder, stock: false };
  expect(loadPolicies(source).map(({ name, problem }) => problem ?? relative(folder, name))).toEqual([
    '.hidden.xml',
    'a.xml',
    'below.xml/d.xml',
    'e.xml',
  ]);
  expect(danglingLinkWarnings(source)).toEqual([expect.stringContaining('gone.xml'), expect.stringContaining('self')]);
});
