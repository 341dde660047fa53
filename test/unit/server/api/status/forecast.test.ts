import { expect, test } from 'vitest';
import { roughly } from '../../../../../server/api/status/markup.ts';
import { remedyFor } from '../../../../../server/api/status/remedies.ts';
import { CORRUPT } from '../../../../../server/cutover/move.ts';
import { secondsLeft } from '../../../../../server/cutover/progress.ts';
import { GUARDS_ACCESS } from '../../../../../translators/cutover/acceptance.ts';

test('the time left follows from the rate since the objects were listed', () => {
  const job = { kind: 'migrate', startedAt: 0, listedAt: 600_000, total: 1000 };
  expect([0, 100, 1001].map((done) => secondsLeft({ ...job, done }, 660_000))).toEqual([undefined, 540, 0]);
  expect([59, 61, 540, 5400, 300_000].map(roughly)).toEqual([
    'Less than a minute',
    'About 1 minute',
    'About 9 minutes',
    'About 2 hours',
    'About 3 days',
  ]);
});

test.each([
  [`${CORRUPT}. OBJ: The original has 3 bytes, and its FOXML states a size of 9`, /--accept a:1\.$/],
  [`${CORRUPT}. POLICY: Its file is missing. ${GUARDS_ACCESS}`, /--accept a:1\/DSID/],
  ['Fedora 3 answered 401 to GET /objects/a%3A1/objectXML: …', /Change the policy/],
  ['Fedora 3 did not answer GET /objects/a%3A1/objectXML: timeout', /--fedora3-timeout/],
  ['Fedora 3 lists it, but cannot find its FOXML', /objectStore/],
  ['Fedora 3 would not take it back, since OBJ.0 does not have its recorded checksum', /Purge .* --back/],
  ['Fedora 6 answered 500 to PUT /a:1', /store's log/],
  ['ENOSPC: no space left on device, write', /Make room/],
  ['Something new', /proxy's log/],
])('"%s" gets its own advice', (reason, advice) => {
  expect(remedyFor('a:1', reason).advice).toMatch(advice);
});
