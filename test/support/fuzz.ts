// Damages good documents at random. FUZZ_RUNS and FUZZ_SEED make a longer or another run.
import fc from 'fast-check';
import { test } from 'vitest';
import { FedoraError } from '../../translators/model/errors.ts';

const RUNS = Number(process.env.FUZZ_RUNS ?? 150);
const SEED = Number(process.env.FUZZ_SEED ?? 381);

const TOKEN = /\w+|\s+|./gsu;
const AWKWARD = [
  ...'<>&"\'\\/()[]{}$?*#%:;,.=-+^@|!\0\r\n\uFEFF\uFFFEé😀',
  ...['', '0', '-1', '1e999', '9'.repeat(30), 'null', '__proto__', 'constructor', 'toString', '%zz', '&#0;', ']]>'],
  ...['9999-12-31T23:59:59-14:00', '0000-01-01T00:00:00+14:00', '2020-02-30'],
];

const EDITS = [
  (pieces, at) => pieces.toSpliced(at, 1),
  (pieces, at, word) => pieces.toSpliced(at, 0, word),
  (pieces, at, word) => pieces.toSpliced(at, 1, word),
  (pieces, at, _, length) => pieces.toSpliced(at, length),
  (pieces, at, _, length) => pieces.toSpliced(at, 0, ...pieces.slice(at, at + length)),
];

/** One of the samples, with a few of its pieces dropped, repeated or replaced. */
export function damaged(samples, piece = TOKEN, strangers = AWKWARD) {
  const split = samples.map((sample) => sample.match(piece));
  const word = fc.oneof(fc.constantFrom(...new Set(split.flat())), fc.constantFrom(...strangers));
  const edit = fc.tuple(fc.constantFrom(...EDITS), fc.noBias(fc.nat()), word, fc.nat(12));
  return fc
    .tuple(fc.constantFrom(...split), fc.array(edit, { minLength: 1, maxLength: 3 }))
    .map(([pieces, edits]) =>
      edits.reduce((all, [change, at, ...rest]) => change(all, at % (all.length || 1), ...rest), pieces).join(''),
    );
}

/** Most damage at random is not even well-formed, so whole elements and values are damaged too. */
export function damagedXml(samples) {
  const values = samples.flatMap((sample) => sample.match(/(?<==")[^"]*|(?<=>)[^<]+/g));
  const strange = fc.constantFrom(...values, ...AWKWARD.map((word) => word.replace(/[<&"\0\uFFFE]/g, ' ')));
  const replacing = (pattern, replacement) =>
    fc.tuple(fc.constantFrom(...samples), fc.noBias(fc.nat()), replacement).map(([sample, n, change]) => {
      const found = [...sample.matchAll(pattern)];
      const { index, 1: text } = found[n % found.length];
      return sample.slice(0, index) + change(text) + sample.slice(index + text.length);
    });
  const elements = /(?=(<([\w:]+)\b[^<>]*?(?:\/>|>.*?<\/\2>)))/gs;
  const others = samples.flatMap((sample) => [...sample.matchAll(elements)].map((match) => match[1]));
  return fc.oneof(
    damaged(samples),
    replacing(
      /(?<==")([^"]*)/g,
      strange.map((word) => () => word),
    ),
    replacing(
      /(?<=>)([^<]+)/g,
      strange.map((word) => () => word),
    ),
    replacing(
      /( [\w:]+="[^"]*")/g,
      fc.constant(() => ''),
    ),
    replacing(
      elements,
      fc.constantFrom(
        () => '',
        (text) => text + text,
      ),
    ),
    replacing(
      elements,
      fc.constantFrom(...others).map((other) => (text) => text.replace('>', () => `>${other}`)),
    ),
  );
}

export const isRefusal = (error) => error instanceof FedoraError;

/** `read` may succeed or refuse. Anything else that it throws, a failed expectation too, fails the test. */
export function fuzz(name, inputs, read, refusal = isRefusal) {
  const property = fc.asyncProperty(inputs, async (input) => {
    try {
      await read(input);
    } catch (error) {
      if (!refusal(error)) throw error;
    }
  });
  test(name, { timeout: 60_000 + RUNS * 50 }, () =>
    fc.assert(property, { seed: SEED, numRuns: RUNS, includeErrorInReport: true }),
  );
}

export const chunked = (bytes, size) =>
  Array.from({ length: Math.ceil(bytes.length / size) }, (_, n) => bytes.subarray(n * size, (n + 1) * size));

/** A sink that keeps its bytes in what it returns. */
export function memorySink() {
  const chunks = [];
  return {
    write: async (chunk) => void chunks.push(chunk),
    end: async () => ({ size: Buffer.concat(chunks).length, sha1: '', hex: Buffer.concat(chunks).toString('hex') }),
  };
}
