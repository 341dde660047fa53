// Text as PostgreSQL can hold and index it.
import type { Dialect } from '../algebra.ts';
import { type TermKey, termOf } from '../terms.ts';
import { sortKey } from '../values.ts';

/** An entry of a B-tree may take about 2,700 bytes, so indexes hold only this many characters of a text. */
export const INDEXED_CHARACTERS = 200;

export const indexedPart = (text: string): string =>
  text.length > INDEXED_CHARACTERS ? [...text].slice(0, INDEXED_CHARACTERS).join('') : text;

/** It takes no NUL. That and U+0001 become two characters each, which sort as they did. */
export const toStored = (text: string): string =>
  text
    .replaceAll('\x01', '\x01\x02')
    .replaceAll('\0', '\x01\x01')
    .replace(/\p{Surrogate}/gu, '\uFFFD');

export const fromStored = (text: string): string =>
  text.includes('\x01') ? text.replaceAll('\x01\x01', '\0').replaceAll('\x01\x02', '\x01') : text;

/** Bytes that sort as SQLite sorts the term's sort key: numbers, then text, then blobs. */
export function sortBytes(key: TermKey, dialect: Dialect): Buffer {
  const value = sortKey(termOf(key), dialect);
  if (typeof value !== 'number')
    return Buffer.concat([Buffer.of(typeof value === 'string' ? 2 : 3), Buffer.from(value)]);
  const bytes = Buffer.alloc(9, 1);
  bytes.writeDoubleBE(Math.abs(value), 1);
  return value < 0 ? Buffer.from(bytes.map((byte, index) => (index === 0 ? 0 : ~byte))) : bytes;
}
