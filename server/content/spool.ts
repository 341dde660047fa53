// Content waits on disk until it is whole and checked, so a slow or broken upload never reaches the store.
import { createHash, randomUUID } from 'node:crypto';
import { symlinkSync, writeFileSync } from 'node:fs';
import { type FileHandle, link, open, unlink } from 'node:fs/promises';
import { join } from 'node:path';
import type { Bytes } from '../../translators/model/content.ts';
import type { ByteSink } from '../../translators/xml/stream.ts';
import { SMALL_BYTES } from './bytes.ts';

export const isDiskFull = (error: unknown): boolean =>
  ['ENOSPC', 'EDQUOT', 'EFBIG'].includes((error as NodeJS.ErrnoException).code ?? '');

/** Beyond this size, content is gathered into writes of this size, since each costs a trip to another thread. */
const BATCH_BYTES = 1 << 20;

/** The temporary files of one request. */
export class Spool {
  readonly #folder: string;
  readonly #files: string[] = [];
  readonly #handles: FileHandle[] = [];

  constructor(folder: string) {
    this.#folder = folder;
  }

  get isUsed(): boolean {
    return this.#files.length > 0;
  }

  sink(): ByteSink {
    const file = this.#newFile();
    const hash = createHash('sha1');
    let size = 0;
    let handle: FileHandle | undefined;
    const opened = async (): Promise<FileHandle> => {
      if (!handle) {
        handle = await open(file, 'wx');
        this.#handles.push(handle);
      }
      return handle;
    };
    const start: Buffer[] = [];
    let batch: Buffer | undefined;
    let filled = 0;
    const flush = async (): Promise<void> => {
      if (batch) await (await opened()).writeFile(batch.subarray(0, filled));
      filled = 0;
    };
    return {
      async write(chunk) {
        hash.update(chunk);
        size += chunk.length;
        if (size <= SMALL_BYTES) return void start.push(Buffer.from(chunk));
        if (start.length > 0) await (await opened()).writeFile(Buffer.concat(start.splice(0)));
        if (filled + chunk.length > BATCH_BYTES) await flush();
        if (size <= BATCH_BYTES || chunk.length > BATCH_BYTES) return (await opened()).writeFile(chunk);
        batch ??= Buffer.allocUnsafeSlow(BATCH_BYTES);
        filled += chunk.copy(batch, filled);
      },
      async end() {
        // For a small file, the trips to another thread would cost far more than the wait.
        if (size <= SMALL_BYTES) writeFileSync(file, Buffer.concat(start.splice(0)), { flag: 'wx' });
        else await flush().then(async () => (await opened()).close());
        return { size, sha1: hash.digest('hex'), file };
      },
    };
  }

  async receive(source: AsyncIterable<Buffer>): Promise<Bytes> {
    const sink = this.sink();
    for await (const chunk of source) await sink.write(chunk);
    return sink.end();
  }

  /** Keeps a file's bytes for the rest of the request, even if the file is deleted meanwhile. */
  async hold(file: string): Promise<string> {
    const held = this.#newFile();
    await link(file, held);
    return held;
  }

  /** A name for another's file, which is safe to rename, link or delete. Nothing where symbolic links cannot be made. */
  refer(file: Buffer): string | undefined {
    try {
      const name = this.#newFile();
      symlinkSync(file, name);
      return name;
    } catch {
      return undefined;
    }
  }

  async dispose(): Promise<void> {
    // A full disk may be told of only now, and the files must go all the same.
    await Promise.allSettled(this.#handles.map((handle) => handle.close()));
    await Promise.allSettled(this.#files.map((file) => unlink(file)));
  }

  #newFile(): string {
    const file = join(this.#folder, randomUUID());
    this.#files.push(file);
    return file;
  }
}
