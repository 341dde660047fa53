// Content on its way: whole if it is small, and otherwise as a stream.
import { createReadStream, readFileSync } from 'node:fs';
import type { Readable } from 'node:stream';
import type { Bytes } from '../../translators/model/content.ts';

export type Body = Buffer | Readable;

export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

/** Content up to this size is read whole, and may be cached. */
export const SMALL_BYTES = 256 * 1024;

export const chunksOf = (body: Body): AsyncIterable<Buffer> | Iterable<Buffer> =>
  Buffer.isBuffer(body) ? [body] : body;

export async function toBuffer(body: Body): Promise<Buffer> {
  return Buffer.isBuffer(body) ? body : Buffer.concat(await body.toArray());
}

export const slice = (bytes: Buffer, range?: ByteRange): Buffer =>
  range ? bytes.subarray(range.start, range.end + 1) : bytes;

/** Bytes that have not reached the store. */
export async function openLocal({ text, file, size }: Bytes, range?: ByteRange): Promise<Body | undefined> {
  if (text !== undefined) return slice(Buffer.from(text), range);
  if (file === undefined) return undefined;
  return size <= SMALL_BYTES ? slice(readFileSync(file), range) : createReadStream(file, range);
}
