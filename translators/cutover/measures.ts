// What is found when the bytes of a version are read through.
import type { ChecksumType } from '../model/checksum.ts';
import { startChecksum } from '../model/checksum.ts';
import { type Bytes, type Content, isBytes } from '../model/content.ts';
import type { ByteSink } from '../xml/stream.ts';

export interface Measured extends Bytes {
  /** Files with one SHA-1 exist, so copies are compared by this. It is absent if the bytes could not be read. */
  readonly sha256?: string;
  /** The checksums that were asked for. */
  readonly sums?: Partial<Record<ChecksumType, string>>;
  readonly problem?: string;
  /** Its file is not in Fedora 3's storage. */
  readonly isMissing?: true;
}

export function digestOf(content: Content): string {
  if (!isBytes(content)) return content.url;
  const { size, sha256 } = content as Measured;
  return sha256 ? `${size} bytes with SHA-256 ${sha256}` : 'unreadable';
}

/** Keeps nothing itself, and passes the bytes on to `keep`. */
export function measuringSink(
  types: Iterable<ChecksumType> = [],
  keep?: ByteSink,
): Omit<ByteSink, 'end'> & { end(): Promise<Measured> } {
  const hashes = new Map(
    [...new Set<ChecksumType>(['SHA-1', 'SHA-256', ...types])].map((type) => [type, startChecksum(type)]),
  );
  let size = 0;
  return {
    async write(chunk) {
      size += chunk.length;
      for (const hash of hashes.values()) hash.update(chunk);
      await keep?.write(chunk);
    },
    async end() {
      const sums = Object.fromEntries([...hashes].map(([type, hash]) => [type, hash.digest('hex')]));
      return { ...(await keep?.end()), size, sha1: sums['SHA-1'] as string, sha256: sums['SHA-256'], sums };
    },
  };
}

export async function measure(
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>,
  types?: Iterable<ChecksumType>,
  keep?: ByteSink,
): Promise<Measured> {
  const sink = measuringSink(types, keep);
  for await (const chunk of chunks) await sink.write(chunk);
  return sink.end();
}
