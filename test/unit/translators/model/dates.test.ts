import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatDate, formatHttpDate } from '../../../../translators/model/dates.ts';

test('dates are written as Date writes them', () => {
  const dates = fc.date({ min: new Date('-000100-01-01'), max: new Date('+010100-01-01'), noInvalidDate: true });
  const agrees = fc.property(dates, (date) => {
    expect([formatDate(date.getTime()), formatHttpDate(date.getTime())]).toEqual([
      date.toISOString(),
      date.toUTCString(),
    ]);
  });
  fc.assert(agrees, { numRuns: 5000 });
});
