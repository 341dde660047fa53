// Content of any size, as a stream that costs next to nothing to make. Each block is numbered, so no two are alike.
import { createHash, randomBytes } from 'node:crypto';

/** Whole lines of base64, and no power of two. */
const BLOCK = 60 * 17_477;
const STAMP = 60;
const FILLING = randomBytes(BLOCK - STAMP);

/** As an archive export has them. */
const asLines = (bytes) => Buffer.from(bytes.toString('base64').replace(/.{1,80}/g, `${' '.repeat(14)}$&\n`));
const FILLING_LINES = asLines(FILLING);
const stampOf = (block) => Buffer.from(String(block).padStart(STAMP));

export function contentOf(atLeast) {
  const blocks = Math.ceil(atLeast / BLOCK);
  function* pieces(encode, filling) {
    for (let block = 0; block < blocks; block++) yield* [encode(stampOf(block)), filling];
  }
  const bytes = () => pieces((stamp) => stamp, FILLING);
  return {
    size: blocks * BLOCK,
    bytes,
    base64: () => pieces(asLines, FILLING_LINES),
    sha1: () => [...bytes()].reduce((hash, piece) => hash.update(piece), createHash('sha1')).digest('hex'),
    *range(start, end) {
      let offset = 0;
      for (const piece of bytes()) {
        yield piece.subarray(Math.max(0, start - offset), Math.max(0, end + 1 - offset));
        offset += piece.length;
      }
    },
  };
}

/** Reads a stream to its end. Gives the offset of the first chunk that differs from the pieces, or else nothing. */
export async function firstDifference(stream, pieces) {
  const expected = [...pieces].filter(({ length }) => length > 0).reverse();
  let offset = 0;
  for await (let chunk of stream) {
    while (chunk.length > 0) {
      const piece = expected.pop();
      const length = Math.min(chunk.length, piece?.length ?? 0);
      if (!piece || chunk.compare(piece, 0, length, 0, length) !== 0) return offset;
      if (piece.length > length) expected.push(piece.subarray(length));
      chunk = chunk.subarray(length);
      offset += length;
    }
  }
  return expected.length > 0 ? offset : undefined;
}
