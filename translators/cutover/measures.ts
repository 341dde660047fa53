// What is found when the bytes of a version are read through.
import { createHash } from 'node:crypto';
import { type Checksum, NO_CHECKSUM, startChecksum } from '../model/checksum.ts';
import { type Bytes, type Content, isBytes } from '../model/content.ts';
import type { ByteSink } from '../xml/stream.ts';

export interface Measured extends Bytes {
  /** Files with one SHA-1 exist, so copies are compared by this. It is absent if the bytes could not be read. */
  readonly sha256?: string;
  readonly problem?: string;
}

export function digestOf(content: Content): string {
  if (!isBytes(content)) return content.url;
  const { size, sha256 } = content as Measured;
  return sha256 ? `${size} bytes with SHA-256 ${sha256}` : 'unreadable';
}

/** Keeps nothing. With a checksum, it also says if the bytes no longer have it. */
export function measuringSink(recorded?: Checksum): ByteSink & { end(): Promise<Measured> } {
  const [sha1, sha256] = [createHash('sha1'), createHash('sha256')];
  const own = recorded && recorded.value !== NO_CHECKSUM.value ? startChecksum(recorded.type) : undefined;
  let size = 0;
  return {
    async write(chunk) {
      size += chunk.length;
      for (const hash of [sha1, sha256, own]) hash?.update(chunk);
    },
    async end() {
      const isRotten = own && own.digest('hex') !== recorded?.value.toLowerCase();
      const problem = isRotten
        ? `The original's bytes do not have their recorded ${recorded?.type} checksum`
        : undefined;
      return { size, sha1: sha1.digest('hex'), sha256: sha256.digest('hex'), problem };
    },
  };
}

export async function measure(chunks: AsyncIterable<Buffer> | Iterable<Buffer>): Promise<Measured> {
  const sink = measuringSink();
  for await (const chunk of chunks) await sink.write(chunk);
  return sink.end();
}
