import { expect, test } from 'vitest';
import { antPattern } from '../../../../../server/access/logins/url-rules.ts';

test.each([
  ['/objects*/**', '/objects', true],
  ['/objects*/**', '/objects/a:1/datastreams', true],
  ['/objects/*/export**', '/objects/a:1/export', true],
  ['/objects/*/datastreams/*', '/objects/a:1/datastreams/A/content', false],
  ['/**/content', '/objects/a:1/datastreams/A/content', true],
  ['/management/*/**', '/management/getNextPID', true],
  ['/services/access', '/services/accessMTOM', false],
  ['/services/accessmtom', '/services/accessMTOM', true],
  ['/a.?', '/a.b', true],
  ['/a.?', '/axb', false],
  ['**.jsp', '/a.jsp', false],
  ['**', '/a/b', true],
])('%s on %s is %s', (pattern, path, fits) => {
  expect(antPattern(pattern).test(path)).toBe(fits);
});
