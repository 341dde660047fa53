// Reads the file of an object: FOXML in a store, or an export in any format. Content within it is never held whole.

import { createReadStream } from 'node:fs';
import { open, readFile } from 'node:fs/promises';
import { PassThrough, type Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { ZIP_MANIFEST } from '../../../translators/fedora3/atom/content.ts';
import type { Format } from '../../../translators/fedora3/ingest-export/formats.ts';
import { MAX_XML_BYTES, storedForm } from '../../../translators/fedora3/inline-xml.ts';
import type { Head } from '../../../translators/fedora3/storage/head.ts';
import { HEAD_BYTES, readHead } from '../../../translators/fedora3/storage/head.ts';
import type { Serialization, Serialized, Unread } from '../../../translators/fedora3/storage/read.ts';
import { isUndated, readSerialized, storedObject } from '../../../translators/fedora3/storage/read.ts';
import { fromText } from '../../../translators/model/content.ts';
import { refused } from '../../../translators/model/errors.ts';
import type { DigitalObject } from '../../../translators/model/object.ts';
import { withContents } from '../../../translators/model/object.ts';
import { decodeXml } from '../../../translators/xml/decode.ts';
import type { ByteSink, ByteSource } from '../../../translators/xml/stream.ts';
import type { Element } from '../../../translators/xml/tree.ts';
import { parseXml } from '../../../translators/xml/tree.ts';
import { SMALL_BYTES } from '../../content/bytes.ts';
import { readZip } from '../../content/zip.ts';
import { SourceError } from '../source.ts';
import { bytesOf, shown } from './paths.ts';

export interface ObjectDocument {
  readonly path: string;
  readonly format: Format;
  readonly object: DigitalObject;
  readonly isUndated: boolean;
}

type Part = NonNullable<Unread['part']>;

export const READ_BYTES = 1 << 20;
const ZIP: Format = { family: 'ATOMZip', version: '1.1' };

const isZip = (start: Buffer): boolean => start.toString('latin1', 0, 4) === 'PK\x03\x04';
const streamOf = (path: string): Readable => createReadStream(bytesOf(path), { highWaterMark: SMALL_BYTES });
const unread = (key: Part['key'], size: number): Unread => ({ size, sha1: '', part: { key, size } });

async function startOf(chunks: AsyncIterable<Buffer>): Promise<Buffer> {
  let start = Buffer.alloc(0);
  for await (const chunk of chunks) {
    start = Buffer.concat([start, chunk]);
    if (start.length >= HEAD_BYTES) break;
  }
  return start;
}

async function headIn(path: string, start: Buffer): Promise<Head> {
  if (!isZip(start)) return readHead(start.subarray(0, HEAD_BYTES));
  return readZip(bytesOf(path), async (entry) => {
    const manifest = await (async () => startOf(entry(ZIP_MANIFEST)))().catch(() => undefined);
    return manifest ? { ...readHead(manifest), format: ZIP } : {};
  });
}

export async function headOf(path: string): Promise<Head> {
  const file = await open(bytesOf(path));
  const { buffer: start, bytesRead } = await file
    .read(Buffer.allocUnsafe(HEAD_BYTES), 0, HEAD_BYTES, 0)
    .finally(() => file.close());
  return headIn(path, start.subarray(0, bytesRead));
}

function countingSink(key: number): ByteSink {
  let size = 0;
  return {
    write: async (chunk) => {
      size += chunk.length;
    },
    end: async () => unread(key, size),
  };
}

/** `sinkFor` is given the number of each piece of content, from 0. */
async function parse(
  path: string,
  format: Serialization,
  sinkFor: (key: number) => ByteSink,
  source?: ByteSource,
): Promise<Serialized> {
  let parts = 0;
  const newSink = (): ByteSink => sinkFor(parts++);
  if (format.family !== 'ATOMZip') return readSerialized(format, source ?? streamOf(path), newSink);
  return readZip(bytesOf(path), (entry, sizeOf) =>
    readSerialized(format, entry(ZIP_MANIFEST), newSink, {
      bytes: async (name) => unread(name, sizeOf(name)),
      xml: (name) => xmlOf(sizeOf(name), () => entry(name)),
    }),
  );
}

async function xmlOf(size: number, chunks: () => AsyncIterable<Buffer>): Promise<Element> {
  if (size > MAX_XML_BYTES) throw refused(`It has inline XML of over ${MAX_XML_BYTES} bytes`);
  return parseXml(decodeXml(await buffer(chunks())));
}

export async function readDocument(
  { path, size, mtime }: { path: string; size: number; mtime: number },
  isStored: boolean,
): Promise<ObjectDocument> {
  if (size === 0) throw refused('The file is empty');
  const small = size <= SMALL_BYTES ? await readFile(bytesOf(path)) : undefined;
  const head = await (small ? headIn(path, small) : headOf(path));
  // The reader of FOXML says what is wrong with a document that is nothing known.
  const format: Serialization = { family: 'FOXML', version: '1.1', ...head.format, isStored };
  const serialized = await parse(path, format, countingSink, small && [small]);
  // An export may carry inline XML as it carries managed content.
  const object = await withContents(
    storedObject(serialized, head.modified, mtime),
    async ({ datastream }, content: Unread) => {
      const { part } = content;
      if (!part || datastream.controlGroup !== 'X') return content;
      return fromText(storedForm(await xmlOf(part.size, () => openPart({ path, format }, part))));
    },
  );
  return { path, format, object, isUndated: isUndated(serialized.submission, head.modified) };
}

/** Content in XML can be reached only by reading all that comes before it. */
export function openPart({ path, format }: Pick<ObjectDocument, 'path' | 'format'>, { key }: Part): Readable {
  const out = new PassThrough().on('error', () => {});
  const fail = (error: Error): unknown => out.writableEnded || out.destroy(error);
  if (typeof key === 'string') {
    readZip(bytesOf(path), (entry) => pipeline(entry(key), out)).catch(fail);
    return out;
  }
  const file = format.family === 'ATOMZip' ? undefined : streamOf(path);
  out.once('close', () => file?.destroy());
  const wanted: ByteSink = {
    write: (chunk) =>
      new Promise((resolve, reject) => out.write(chunk, (error) => (error ? reject(error) : resolve()))),
    end: async () => {
      out.end();
      throw new Error('The rest is not needed');
    },
  };
  parse(path, format, (each) => (each === key ? wanted : countingSink(each)), file).then(
    () => fail(new SourceError(`${shown(path)} has changed while it was read`)),
    fail,
  );
  return out;
}

/** Passes each piece of content that lies in the XML to its sink, in one reading. */
export async function readParts(
  { path, format }: ObjectDocument,
  sinkFor: (key: number) => ByteSink | undefined,
): Promise<void> {
  await parse(path, format, (key) => sinkFor(key) ?? countingSink(key));
}
