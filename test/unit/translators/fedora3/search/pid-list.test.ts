import { expect, test } from 'vitest';
import { readPidList } from '../../../../../translators/fedora3/search/pid-list.ts';

test.each([
  ['one a line', 'a:1\nb:x%2Fy\n'],
  ['a byte-order mark and CRLF', '\uFEFFa:1\r\nb:x%2Fy\r\n'],
  ['UTF-16', Buffer.from('\uFEFFa:1\r\nb:x%2Fy', 'utf16le')],
  ['old Mac line ends', 'a:1\rb:x%2Fy\r'],
  ['blank lines, padding and comments', '\n # theses\n\ta:1\u00A0\n\n b:x%2Fy \n'],
  ['the CSV of /risearch', '"s"\ninfo:fedora/a:1\ninfo:fedora/b:x%2Fy\n'],
  ['a column of a spreadsheet', 'PID;\n"a:1";\n;\nb:x%2Fy;\n'],
  ['a PID twice', 'a:1 b:x%2Fy a:1'],
])('a list may have %s', (_name, saved) => {
  expect(readPidList(Buffer.from(saved))).toEqual(['a:1', 'b:x%2Fy']);
});

test.each([
  ['demo1\na:1', '"demo1" is not a PID (line 1)'],
  ['a:1\r\n\r\na:2,A thesis', '"A" is not a PID (line 3)'],
  ['a:1\n# caf\xE9', 'not valid UTF-8 (line 2)'],
])('%j is refused', (saved, cause) => {
  expect(() => readPidList(Buffer.from(saved, 'latin1'))).toThrow(cause);
});
