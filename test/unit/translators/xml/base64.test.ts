// Long runs of base64 go past the XML parser. That must change nothing but the speed.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseStream } from '../../../../translators/xml/stream.ts';

const grammar = {
  enter: ({ local }) => (local === 'b' ? 'base64' : 'elements'),
  invalid: (problem, line) => new Error(`${problem} ${line ?? ''}`),
};

async function read(text, size) {
  const [bytes, found] = [Buffer.from(text), []];
  const chunks = Array.from({ length: bytes.length / size + 1 }, (_, n) => bytes.subarray(n * size, (n + 1) * size));
  const { root } = await parseStream(chunks, grammar, () => ({ write: (chunk) => found.push(chunk), end() {} }));
  return { bytes: Buffer.concat(found), lastLine: root.children.at(-1).line };
}

const between = fc.constantFrom('', '', '\n', '\r\n', ' \t', '&#13;\n', '<!-- AAAA\n -->', '<![CDATA[\n]]>');
const parts = fc.array(fc.tuple(fc.uint8Array({ minLength: 60, maxLength: 60 }), between), { minLength: 5 });
const size = fc.integer({ min: 1, max: 200 });
const textOf = (given) => given.map(([bytes, gap]) => Buffer.from(bytes).toString('base64') + gap).join('');

test('bytes and line numbers are right however the text is cut up', () =>
  fc.assert(
    fc.asyncProperty(parts, size, fc.boolean(), async (given, size, inCdata) => {
      const text = textOf(given).replace(inCdata ? /(?<=^|[>;])[^<&]+/g : /$^/, '<![CDATA[$&]]>');
      expect(await read(`<a><b>${text}</b><c/></a>`, size)).toEqual({
        bytes: Buffer.concat(given.map(([bytes]) => bytes)),
        lastLine: text.split('\n').length,
      });
    }),
    { seed: 1, numRuns: 50 },
  ));

test.each(['AA-A', 'AA_A', 'AAé', 'AA==', 'A===', '\u0001AAAA', 'AAA', 'AA>A'])(
  '%j within it is refused',
  async (damage) => {
    const run = 'QUJD'.repeat(200);
    for (const size of [7, 100, 5000])
      await expect(read(`<b>${run}${damage}${run}</b>`, size)).rejects.toThrow(/base64|disallowed/);
  },
);
