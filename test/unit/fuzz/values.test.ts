// The small parsers. What they take, they take rightly.
import fc from 'fast-check';
import { expect } from 'vitest';
import { parseRange } from '../../../server/api/rest/content.ts';
import { readPidList } from '../../../translators/fedora3/search/pid-list.ts';
import { readEvent } from '../../../translators/ldp/events.ts';
import { formatDate, parseDate, parseXsdDate } from '../../../translators/model/dates.ts';
import { isPid } from '../../../translators/model/identifiers.ts';
import { Base64Decoder } from '../../../translators/xml/base64.ts';
import { chunked, damaged, fuzz } from '../../support/fuzz.ts';

const BASE64 = /^([A-Za-z\d+/]{4})*([A-Za-z\d+/]{2}==|[A-Za-z\d+/]{3}=)?$/;

fuzz(
  'base64 is taken only if it is whole, however it is cut',
  fc.tuple(damaged(['b25l\r\n IHR3bw==', 'YWI=', '+/+/YWJj'], /./gs, [...'=-_ é']), fc.integer({ min: 1, max: 9 })),
  ([text, size]) => {
    const decoder = new Base64Decoder();
    const parts = chunked(Buffer.from(text, 'latin1'), size).map((chunk) => decoder.write(chunk.toString('latin1')));
    const taken = parts.every(Boolean) && decoder.complete ? Buffer.concat(parts) : undefined;
    expect(taken).toEqual(BASE64.test(text.replace(/\s/g, '')) ? Buffer.from(text, 'base64') : undefined);
  },
);

fuzz(
  'a range lies within the content',
  fc.tuple(damaged(['bytes=2-5', 'bytes=-3', 'bytes = 4-', 'bytes=0-1,3-4']), fc.nat(8)),
  ([header, size]) => {
    const range = parseRange(header, size);
    if (range) expect([0, range.start, range.end, size - 1]).toEqual([0, range.start, range.end, size - 1].sort());
  },
);

const DATES = [
  '2020-02-29T23:59:59.999Z',
  '9999-12-31T20:00:00-05:00',
  '0000-01-01T01:00:00.123456+02:00',
  '2019-12-31',
];
fuzz('a date that is read can be written and read again', damaged(DATES, /./g, [...'TZ+-.: ٣']), (text) => {
  for (const instant of [parseDate(text), parseXsdDate(text)]) {
    if (instant !== undefined) expect(parseDate(formatDate(instant))).toBe(instant);
  }
});

fuzz('a PID list gives only PIDs', damaged(['"s"\r\ninfo:fedora/a:1\n# b\n"b:%2F";\n']), (text) => {
  expect(readPidList(Buffer.from(text)).filter((pid) => !isPid(pid))).toEqual([]);
});

const EVENT = { id: 'http://f4/rest/a%20b/fcr:metadata', isPartOf: 'http://f4/rest', wasAttributedTo: [{ type: 'x' }] };
fuzz('an event names a path or nothing', damaged([JSON.stringify(EVENT)]), (body) => {
  expect(readEvent({}, body, 'http://f4/rest')?.path ?? '').toMatch(/^(\/|$)/);
});
