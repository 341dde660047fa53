import fc from 'fast-check';
import { expect, test } from 'vitest';
import { writeRdfXml } from '../../../translators/fedora3/answers/rdf-formats.ts';
import { readFoxml } from '../../../translators/fedora3/foxml/read.ts';
import { storedForm } from '../../../translators/fedora3/inline-xml.ts';
import { readRels } from '../../../translators/fedora3/rels.ts';
import { objectPath, pidAt } from '../../../translators/ldp/paths.ts';
import { parseNTriples, writeStatements } from '../../../translators/ldp/rdf.ts';
import { formatDate, formatShortDate, parseDate } from '../../../translators/model/dates.ts';
import { base64Lines } from '../../../translators/xml/base64.ts';
import { escapeXml, toXmlText } from '../../../translators/xml/escape.ts';
import { parseXml, textContent, trimSpace } from '../../../translators/xml/tree.ts';
import { datastream, foxml, version, xmlContent } from '../../support/foxml.ts';

fc.configureGlobal({ seed: 381, numRuns: 200 });

const awkward = fc.constantFrom(...'<>&"\'\\\n\t é😀', ']]>', '&amp;', '\\u0041');
const text = fc.string({ unit: fc.oneof(awkward, fc.string({ unit: 'grapheme', maxLength: 1 })) }).map(toXmlText);

function collector() {
  const chunks = [];
  return {
    write: async (chunk) => chunks.push(chunk),
    end: async () => ({ hex: Buffer.concat(chunks).toString('hex') }),
  };
}

test('a date reads back from both of its forms', () => {
  const instants = fc.integer({ min: -2e12, max: 9e12 });
  fc.assert(
    fc.property(instants, (instant) => {
      expect([formatDate, formatShortDate].map((format) => parseDate(format(instant)))).toEqual([instant, instant]);
    }),
  );
});

test('a PID can be told from its path, so no two share one', () => {
  const pids = fc.stringMatching(/^[A-Za-z0-9.-]{1,9}:([A-Za-z0-9._~-]|%[0-9A-F]{2}){1,15}$/);
  fc.assert(fc.property(pids, (pid) => pidAt('/root', objectPath('/root', pid)) === pid));
});

test('inline XML keeps its text, and storing it again changes nothing', () => {
  fc.assert(
    fc.property(text, (value) => {
      const stored = storedForm(parseXml(`<a><b>${escapeXml(value)}</b></a>`));
      expect(textContent(parseXml(stored))).toBe(value);
      expect(storedForm(parseXml(stored))).toBe(stored);
    }),
  );
});

test('a literal stays text in RDF/XML and in what Fedora 4 is sent', () => {
  fc.assert(
    fc.property(text.map(trimSpace), (value) => {
      const statement = { predicate: 'http://example.org/terms#note', object: { text: value } };
      const triple = { subject: 'info:fedora/a:1', ...statement };
      expect(readRels('a:1', 'RELS-EXT', parseXml(writeRdfXml([triple])))).toEqual([triple]);
      const sent = writeStatements([statement], 'http://f4').replace('<>', '<http://f4/a>');
      expect(parseNTriples(sent, 'http://f4').get('/a')).toEqual([statement]);
    }),
  );
});

test('FOXML reads the same however it is encoded and cut into chunks', async () => {
  const encodings = fc.constantFrom(
    (document) => Buffer.from(document),
    (document) => Buffer.from(`\uFEFF${document.replaceAll('\n', '\r\n')}`),
    (document) => Buffer.from(`\uFEFF${document}`, 'utf16le'),
    (document) => Buffer.from(`\uFEFF${document}`, 'utf16le').swap16(),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.uint8Array({ maxLength: 400 }),
      text,
      encodings,
      fc.integer({ min: 1, max: 90 }),
      async (bytes, value, encode, size) => {
        let base64 = '';
        for await (const lines of base64Lines([Buffer.from(bytes)])) base64 += lines;
        const document = foxml(
          'a:1',
          datastream('M', 'M', version('M.0', `<foxml:binaryContent>${base64}</foxml:binaryContent>`)),
          datastream('X', 'X', version('X.0', xmlContent(`<a>${escapeXml(value)}</a>`))),
        );
        const whole = encode(document);
        const chunks = Array.from({ length: Math.ceil(whole.length / size) }, (_, n) =>
          whole.subarray(n * size, (n + 1) * size),
        );
        const read = await readFoxml(chunks, collector);
        expect(read).toEqual(await readFoxml([Buffer.from(document)], collector));
        expect(read.datastreams[0].versions[0].content.hex).toBe(Buffer.from(bytes).toString('hex'));
      },
    ),
  );
});
