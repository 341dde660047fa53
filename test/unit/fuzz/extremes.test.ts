// Input that chance would not find. A pattern that backtracks would take hours over these.
import { expect, test } from 'vitest';
import { parseRange } from '../../../server/api/rest/content.ts';
import { rulesFor } from '../../../translators/contract/rules.ts';
import { literalProblem } from '../../../translators/fedora3/rels.ts';
import { parseXsdDate } from '../../../translators/model/dates.ts';
import { splitName } from '../../../translators/model/identifiers.ts';
import { typed } from '../../../translators/query/terms.ts';
import { parseNumber } from '../../../translators/query/values.ts';
import { readValue } from '../../../translators/xacml/values.ts';
import { XmlError } from '../../../translators/xml/decode.ts';
import { parseStream } from '../../../translators/xml/stream.ts';
import { parseXml, TreeBuilder } from '../../../translators/xml/tree.ts';
import { chunked, memorySink } from '../../support/fuzz.ts';

const many = (text) => text.repeat(2_000_000);

test('long values are judged in one pass', () => {
  expect(parseRange(`bytes=${many(' ')}x`, 9)).toBeUndefined();
  expect(splitName(`urn:${many('a')}/1b`)?.local).toBe('b');
  for (const type of ['double', 'long']) expect(literalProblem(typed(type, `${many('1')}x`))).toBeDefined();
  expect(parseNumber('double', `${many('1')}x`)).toBeUndefined();
  expect(readValue('double', `${many('1')}x`)).toBeUndefined();
  expect(readValue('x500Name', `O = a${many(' ')}b`)?.slice(0, 4)).toBe('o=a ');
});

test('long inline XML in an export is masked in one pass', () => {
  const [mask] = rulesFor({ path: '/objects/a:1/export' }, 200, 'text/xml').mask;
  const reference = '<d CONTROL_GROUP="E"><v SIZE="0"><contentLocation/>';
  const document = `<d CONTROL_GROUP="X">${many('<a SIZE="1"/>')}${reference}`;
  expect(document.match(new RegExp(mask, 'g'))).toEqual([' SIZE="0"']);
});

test('what only looks like a date or a duration is none', () => {
  expect(['9999-12-31T20:00:00-05:00', '0000-01-01T01:00:00+02:00'].map(parseXsdDate)).toEqual([undefined, undefined]);
  expect(readValue('dayTimeDuration', 'PT1.2.3S')).toBeUndefined();
});

test('a stream may be cut within a long reference', async () => {
  const bytes = Buffer.from(`<a>${' '.repeat(1024)}&#x${'0'.repeat(99)}E9;</a>`);
  const { root, binaries } = await parseStream(chunked(bytes, 20), { enter: () => 'characters' }, memorySink);
  expect(binaries.get(root).hex).toBe(`${'20'.repeat(1024)}c3a9`);
});

test('a tree is refused before it takes all the stack or memory', () => {
  expect(() => parseXml(many('<a>'))).toThrow('nested more than');
  const tree = new TreeBuilder();
  const grow = () => {
    for (let n = 0; n <= 2_000_000; n++, tree.close(), tree.top.pop())
      tree.open({ attributes: [], declarations: [] }, 1);
  };
  expect(grow).toThrow('over 2000000 elements');
});

const entities = (count, text) => Array.from({ length: count }, (_, n) => `<!ENTITY e${n} "${text(n + 1)}">`).join('');

test.each([
  ['in a long chain', `${entities(20_000, (next) => `&e${next};`)}<!ENTITY e20000 "">`],
  ['that multiply', `${entities(30, (next) => `&e${next};&e${next};`)}<!ENTITY e30 "ha">`],
  ['of nothing but ampersands', entities(1, () => many('&'))],
])('entities %s are refused', (_name, declarations) => {
  expect(() => parseXml(`<!DOCTYPE a [${declarations}]><a>&e0;</a>`)).toThrow(XmlError);
});
