import { expect, test } from 'vitest';
import { decodeXml } from '../../../../translators/xml/decode.ts';
import { parseXml, textContent } from '../../../../translators/xml/tree.ts';

const read = (bytes) => textContent(parseXml(decodeXml(bytes)));
const declared = (encoding, text) =>
  Buffer.from(`<?xml version="1.0" encoding="${encoding}"?><a>${text}</a>`, 'latin1');

test('a declared legacy encoding is honoured', () => {
  expect(read(declared('ISO-8859-1', 'caf\xe9'))).toBe('café');
  expect(read(declared('windows-1252', '\x80 \x93'))).toBe('€ “');
});

test.each([
  ['bytes that are not in the encoding', Buffer.from('<a>caf\xe9</a>', 'latin1'), /UTF-8/i],
  ['an unknown encoding', declared('klingon', 'x'), /klingon/],
  ['an undeclared prefix', Buffer.from('<a>\n<rel:b/></a>'), /rel.*line 2|line 2.*rel/s],
  ['an external entity', Buffer.from('<!DOCTYPE a [<!ENTITY e SYSTEM "other.txt">]><a>&e;</a>'), /entity/i],
])('%s is an error that names the cause', (_name, bytes, cause) => {
  expect(() => read(bytes)).toThrow(cause);
});
