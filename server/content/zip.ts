// Zip files, read and written as streams. An entry's name is only a key, and never becomes a path.
import { type PassThrough, Readable } from 'node:stream';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import yazl from 'yazl';
import { invalidDocument } from '../../translators/fedora3/ingest-export/submissions.ts';
import { messageOf } from '../../translators/model/errors.ts';
import type { ByteSource } from '../../translators/xml/stream.ts';

export type OpenEntry = (name: string) => AsyncIterable<Buffer>;

const damaged = (error: unknown): Error => invalidDocument(`the zip file cannot be read: ${messageOf(error)}`);

async function* entryBytes(zip: yauzl.ZipFile, entry: yauzl.Entry): AsyncGenerator<Buffer> {
  let sum = 0;
  try {
    for await (const chunk of await promisify<yauzl.Entry, Readable>(zip.openReadStream.bind(zip))(entry)) {
      sum = crc32(chunk, sum);
      yield chunk;
    }
  } catch (error) {
    throw damaged(error);
  }
  if (sum !== entry.crc32) throw damaged(`${entry.fileName} does not have its checksum`);
}

export async function readZip<T>(
  file: string | Buffer,
  read: (open: OpenEntry, sizeOf: (name: string) => number) => Promise<T>,
): Promise<T> {
  const zip = await promisify<string, yauzl.Options, yauzl.ZipFile>(yauzl.open)(file as string, {
    autoClose: false,
  }).catch((error) => Promise.reject(damaged(error)));
  try {
    const entries = new Map<string, yauzl.Entry>();
    await new Promise((resolve, reject) => {
      zip.on('entry', (entry) => entries.set(entry.fileName, entry));
      zip.on('end', resolve).on('error', (error) => reject(damaged(error)));
    });
    const entryOf = (name: string): yauzl.Entry => {
      const entry = entries.get(name);
      if (!entry) throw invalidDocument(`the zip file has no ${name}`);
      return entry;
    };
    return await read(
      (name) => entryBytes(zip, entryOf(name)),
      (name) => entryOf(name).uncompressedSize,
    );
  } finally {
    zip.close();
  }
}

/** Each file is opened only when its turn comes. */
export async function* writeZip(
  files: ReadonlyMap<string, () => Promise<ByteSource | AsyncIterable<string>>>,
): AsyncGenerator<Buffer> {
  const zip = new yazl.ZipFile();
  const output = zip.outputStream as PassThrough;
  const fail = (error: Error): unknown => output.destroy(error);
  let current: Readable | undefined;
  zip.on('error', fail);
  for (const [name, open] of files) {
    zip.addReadStreamLazy(name, (give) => {
      current = Readable.from(
        (async function* () {
          yield* await open();
        })(),
        { objectMode: false },
      );
      give(null, current.on('error', fail));
    });
  }
  zip.end();
  try {
    yield* output;
  } finally {
    current?.destroy();
  }
}
