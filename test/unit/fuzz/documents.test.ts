// A damaged document is read or refused. Nothing else is thrown, and what is read can be written again.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { writeRdfXml } from '../../../translators/fedora3/answers/rdf-formats.ts';
import { readAtom } from '../../../translators/fedora3/atom/read.ts';
import { writeAtom } from '../../../translators/fedora3/atom/write.ts';
import { readDublinCore, writeDublinCore } from '../../../translators/fedora3/datastreams/dublin-core.ts';
import { readFoxml } from '../../../translators/fedora3/foxml/read.ts';
import { writeFoxml } from '../../../translators/fedora3/foxml/write.ts';
import { readMets } from '../../../translators/fedora3/mets/read.ts';
import { writeMets } from '../../../translators/fedora3/mets/write.ts';
import { readRels } from '../../../translators/fedora3/rels.ts';
import { ENDPOINTS, ENVELOPE, XOP } from '../../../translators/fedora3/soap/contract.ts';
import { readSoapRequest } from '../../../translators/fedora3/soap/request.ts';
import { ManifestError, readManifest, writeManifest } from '../../../translators/ldp/manifest.ts';
import { fromText } from '../../../translators/model/content.ts';
import { attributesOf } from '../../../translators/xacml/attributes.ts';
import { evaluate } from '../../../translators/xacml/evaluate.ts';
import { namedPolicy } from '../../../translators/xacml/read.ts';
import { decodeXml, XmlError } from '../../../translators/xml/decode.ts';
import { parseStream } from '../../../translators/xml/stream.ts';
import { parseXml, textContent } from '../../../translators/xml/tree.ts';
import { rels } from '../../support/foxml.ts';
import { chunked, damaged, damagedXml, fuzz, isRefusal, memorySink } from '../../support/fuzz.ts';
import { apply, attribute, func, islandoraPolicy, policy, policySet, ROLE, rule, value } from '../../support/xacml.ts';

const stream = (id, controlGroup, mimeType, ...contents) => ({
  ...{ id, controlGroup, state: 'A', versionable: true },
  versions: contents.map((content, n) => ({
    ...{ id: `${id}.${n}`, label: 'A', created: 1e12 + n, mimeType, formatUri: 'urn:f', altIds: ['a'], content },
    checksum: { type: 'MD5', value: '00' },
  })),
});
const OBJECT = {
  ...{ pid: 'a:1', state: 'A', label: 'Café', ownerId: 'ada', createdDate: 1e12, lastModifiedDate: 2e12 },
  extProperties: [{ name: 'urn:p', value: 'v' }],
  datastreams: [
    stream('NOTE', 'X', 'text/xml', fromText('<n:a xmlns:n="urn:n" b="c">d</n:a>')),
    stream('TEXT', 'M', 'text/plain', fromText('one'), fromText('two')),
    stream('PNG', 'M', 'image/png', fromText('not quite')),
    stream('LINK', 'R', 'text/html', { url: 'http://example.org/' }),
  ],
  auditTrail: [
    { id: 'R1', processType: 'p', action: 'a', componentId: 'c', responsibility: 'r', date: 1e12, justification: 'j' },
  ],
};
const EXPORT = {
  context: 'archive',
  baseUrl: 'http://example.org/fedora',
  inlineXml: async ({ version }) => version.content.text,
  bytes: async ({ version }) => [Buffer.from(version.content.text)],
};

async function written(parts) {
  let text = '';
  for await (const part of parts) text += part;
  return text;
}

/** What the store does with a submission. An object whose manifest cannot be read again would be lost. */
function expectStorable({ datastreams, ...submission }) {
  const dated = datastreams.map((datastream) => ({
    ...datastream,
    versions: datastream.versions.map((version) => ({
      ...version,
      created: version.created ?? 0,
      checksum: undefined,
    })),
  }));
  const object = { ...submission, pid: 'a:1', createdDate: submission.createdDate ?? 0, lastModifiedDate: 0 };
  const mapping = { layout: '', layoutDigest: '', written: [] };
  readManifest(writeManifest({ object: { ...object, datastreams: dated }, mapping, discard: [] }));
}

for (const [name, write, read, legacyType] of [
  ['FOXML 1.1', writeFoxml, readFoxml],
  ['FOXML 1.0', writeFoxml, (...args) => readFoxml(...args, '1.0'), 'FedoraObject'],
  ['METS', writeMets, readMets],
  ['Atom', writeAtom, readAtom],
]) {
  const sample = await written(write(OBJECT, EXPORT, legacyType));
  const check = async (text) => expectStorable(await read([Buffer.from(text)], memorySink));
  test(`the sample of ${name} is good`, () => check(sample));
  fuzz(name, damagedXml([sample]), check);
}

const management = ENDPOINTS[1];
const envelope = (operation, args) =>
  `<e:Envelope xmlns:e="${ENVELOPE}"><e:Header><h>1</h></e:Header><e:Body><t:${operation} xmlns:t="${management.namespace}">${args}</t:${operation}></e:Body></e:Envelope>`;
const CALLS = [
  envelope('modifyDatastreamByValue', '<pid>a:1</pid><altIDs><item>a</item></altIDs><dsContent>b25l</dsContent>'),
  envelope('ingest', `<objectXML><x:Include xmlns:x="${XOP}" href="cid:a%40b"/></objectXML><format>f</format>`),
  envelope('getNextPID', '<numPIDs>2</numPIDs>'),
  envelope('purgeDatastream', '<pid>a:1</pid><startDT>2020-01-01T00:00:00Z</startDT><force>true</force>'),
];
async function readCall(text) {
  const { args } = await readSoapRequest(management, [Buffer.from(text)], new Map([['a@b', {}]]), memorySink);
  return [
    args.bytes('dsContent'),
    args.bytes('objectXML'),
    args.items('altIDs'),
    args.count('numPIDs'),
    args.date('startDT'),
  ];
}
test('the samples of SOAP are good', () => Promise.all(CALLS.map(readCall)));
fuzz('SOAP', damagedXml(CALLS), readCall);

const isXmlRefusal = (error) => isRefusal(error) || error instanceof XmlError;
const RELS = rels(
  'a:1',
  `<rel:isMemberOf rdf:resource="info:fedora/a:2"/><ex:note xml:lang="fr">é</ex:note>
  <ex:page rdf:datatype="http://www.w3.org/2001/XMLSchema#int">7</ex:page>`,
);
fuzz(
  'RELS-EXT and DC',
  damagedXml([RELS, writeDublinCore('a:1', [{ name: 'title', value: 'Café', language: 'fr' }])]),
  (text) => {
    const root = parseXml(text);
    const fields = readDublinCore(root);
    expect(() => parseXml(writeDublinCore('a:1', fields))).not.toThrow();
    const triples = readRels('a:1', 'RELS-EXT', root);
    expect(() => readRels('a:1', 'RELS-EXT', parseXml(writeRdfXml(triples)))).not.toThrow();
  },
  isXmlRefusal,
);

const MIXED = `<?xml version="1.0" encoding="UTF-8"?>\r\n<!DOCTYPE a [<!ENTITY e "x&#233;"><!ENTITY long-name-of-an-entity "&e;">]>
<a>some text that is long enough to cut &amp; &long-name-of-an-entity; &#x00000000000000001F600;\r\n😀
<![CDATA[ a <b> in a section that is long enough ]] > ]]><!-- a <remark> that is long enough to cut --><?p an instruction <that> is long ?></a>`;
const outcome = (read) => read().catch((error) => (error instanceof XmlError ? 'refused' : Promise.reject(error)));
const AS_TEXT = { enter: () => 'characters', invalid: (problem) => new XmlError(problem) };

fuzz(
  'streamed text is the same as that of the whole document, however it is cut',
  fc.tuple(damaged([MIXED]), fc.integer({ min: 1, max: 60 }), fc.constantFrom('utf8', 'utf16le')),
  async ([text, size, encoding]) => {
    // The padding gets past the bytes that are gathered to detect the encoding.
    const bytes = Buffer.from(`\uFEFF${text.replace('<!DOCTYPE', `${' '.repeat(1024)}$&`)}`, encoding);
    const whole = await outcome(async () => {
      const root = parseXml(decodeXml(bytes));
      return root.children.some(({ kind }) => kind === 'element') ? 'refused' : textContent(root);
    });
    const streamed = await outcome(async () => {
      const { root, binaries } = await parseStream(chunked(bytes, size), AS_TEXT, memorySink);
      return Buffer.from(binaries.get(root).hex, 'hex').toString();
    });
    expect(streamed).toBe(whole);
  },
);

fuzz(
  'bytes never become U+FFFD',
  fc.tuple(
    fc
      .constantFrom('', '\xEF\xBB\xBF', '\xFF\xFE', '\xFE\xFF')
      .chain((mark) =>
        fc
          .constantFrom(
            'UTF-8',
            'UTF-16',
            'ascii',
            'cp1252',
            'ISO-8859-7',
            'Shift_JIS',
            'EUC-KR',
            'GBK',
            'Big5',
            'replacement',
          )
          .map((name) => mark || `<?xml version="1.0" encoding="${name}"?>`),
      ),
    fc.uint8Array({ maxLength: 8 }).filter((bytes) => !bytes.includes(0xfd) && !bytes.includes(0xbd)),
  ),
  ([start, bytes]) =>
    expect(decodeXml(Buffer.concat([Buffer.from(start, 'latin1'), bytes]))).not.toMatch(/[\uFFFD\p{Surrogate}]/u),
  isXmlRefusal,
);

const QUESTION = {
  ...{
    user: { name: 'ada', attributes: { fedoraRole: ['editor'] } },
    now: 0,
    action: 'getObjectProfile',
    api: 'api-a',
  },
  origin: { address: '192.0.2.7', method: 'GET', scheme: 'http', protocol: 'rest' },
};
const conditions = [
  apply('any-of', func('regexp-string-match'), value('^e[a-z]+'), ROLE),
  apply('integer-equal', apply('integer-divide', value(4, 'integer'), value(2, 'integer')), value(2, 'integer')),
  apply('n-of', value(1, 'integer'), apply('string-is-in', value('a'), attribute('Subject', 'group'))),
  ...[
    ['dayTimeDuration', 'P1DT2.5S'],
    ['yearMonthDuration', 'P1Y'],
  ].map(([type, span]) =>
    apply(
      'dateTime-less-than',
      apply(`dateTime-add-${type}`, value('2020-01-31T00:00:00Z', 'dateTime'), value(span, type)),
      value('2021-01-01T00:00:00Z', 'dateTime'),
    ),
  ),
];
const POLICIES = [
  policySet([islandoraPolicy({ viewing: { roles: ['staff'] } })], 'deny-overrides'),
  ...conditions.map((condition) => policy([rule('Deny', { condition })])),
];
test('the samples of XACML are good', () => {
  expect(POLICIES.map((text) => namedPolicy('', () => text).problem).filter(Boolean)).toEqual([]);
});
fuzz('XACML', damagedXml(POLICIES), (text) => {
  const named = namedPolicy('', () => text);
  expect(named.problem ?? evaluate(named.policy, attributesOf(QUESTION, undefined)).decision).toBeTruthy();
});

const MANIFEST = readFileSync(new URL('../translators/ldp/manifest-format-1.json', import.meta.url), 'utf8');
fuzz(
  'the manifest',
  fc.oneof(damaged([MANIFEST]), damaged([MANIFEST], /"[^"]*"|\w+|[^"\w]+/g, ['null', '[]', '{}', '-1', '1e999', '""'])),
  (text) => {
    const manifest = readManifest(text);
    expect(() => readManifest(writeManifest(manifest))).not.toThrow();
  },
  (error) => error instanceof ManifestError,
);
