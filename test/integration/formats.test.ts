// Every format gives back the bytes that went in, and a bad document leaves nothing behind.
import { randomBytes } from 'node:crypto';
import { beforeAll, expect, test } from 'vitest';
import { binaryContent, datastream, foxml, history, rels, version, xmlContent } from '../support/foxml.ts';
import { useProxy } from '../support/proxy.ts';

const proxy = useProxy();
const OBJECT = '/objects/formats:1';
const query = (format) => `format=info:fedora/fedora-system:${format}`;
const exported = async (format, path = OBJECT) =>
  (await proxy.must('GET', `${path}/export?context=archive&${query(format)}`)).bytes;
const ingest = (format, body) => proxy.send('POST', `/objects/new?${query(format)}`, { body, type: 'text/xml' });

const TEXT = `\uFEFF  a & b <c> ]]> é\r\n`.repeat(20_000);
const typed = (id, type, bytes) =>
  datastream(id, 'M', version(`${id}.0`, binaryContent(bytes)).replace('text/plain', type));

/** The export, but for what ingest renews. */
const everything = async () =>
  (await exported('FOXML-1.1')).toString().replace(/.*(lastModifiedDate|extproperty).*\n/g, '');

beforeAll(async () => {
  const inline = datastream(
    'NOTE',
    'X',
    version('NOTE.0', xmlContent('<note>a &amp; b</note>')).replace('plain', 'xml'),
  );
  const body = foxml(
    'formats:1',
    history('TEXT', 'old', TEXT, ''),
    typed('PNG', 'image/png', randomBytes(300_000)),
    inline,
  );
  await proxy.must('POST', `${OBJECT}?logMessage=first`, { type: 'text/xml', body });
  await proxy.must('PUT', `${OBJECT}?label=Salt+%26+pepper&ownerId=a%3Cb`);
  await proxy.must('PUT', `${OBJECT}/datastreams/PNG?checksumType=MD5&altIDs=a+b&formatURI=urn:x&dsState=I`);
});

test.each(['FOXML-1.0', 'METSFedoraExt-1.0', 'METSFedoraExt-1.1', 'ATOM-1.1', 'ATOMZip-1.1'])(
  'an archive in %s restores the object',
  async (format) => {
    // METS gives a file's label only beside its URL, so the object has none.
    const sorted = async () => (await everything()).split(/(?=<foxml:datastream |<\/foxml:digitalObject)/).sort();
    const [before, archive] = [await sorted(), await exported(format)];
    await proxy.must('DELETE', OBJECT);
    expect((await ingest(format, archive)).text).toBe('formats:1');
    expect(await sorted()).toEqual(before);
  },
);

test.each(['METSFedoraExt-1.1', 'ATOM-1.1', 'ATOMZip-1.1'])('%s that is cut short is refused', async (format) => {
  expect((await ingest(format, (await exported(format)).subarray(0, -30))).status).toBe(400);
});

test('a zip with a changed byte is refused', async () => {
  const zip = await exported('ATOMZip-1.1');
  zip[zip.indexOf('PNG.0.png') + 100_000] ^= 1;
  expect(await ingest('ATOMZip-1.1', zip)).toMatchObject({ status: 400, text: expect.stringContaining('zip file') });
});

test('D53: Atom refuses text that it would change', async () => {
  const body = foxml('formats:2', typed('OLD', 'text/plain', Buffer.from('caf\xE9', 'latin1')));
  await proxy.must('POST', '/objects/formats:2', { type: 'text/xml', body });
  await expect(exported('ATOM-1.1', '/objects/formats:2')).rejects.toThrow('not UTF-8 text');
});

test('D56: a METS file with its content inline does not take the label before it', async () => {
  const archive = (await exported('METSFedoraExt-1.1')).toString().replaceAll('formats:1', 'formats:3');
  await ingest('METSFedoraExt-1.1', archive);
  expect(await proxy.text('/objects/formats:3/datastreams/PNG?format=xml')).toContain('<dsLabel></dsLabel>');
});

const MODEL = 'info:fedora/fedora-system:def/model#';
const mets = (pid, attributes, body) =>
  `<m:mets xmlns:m="http://www.loc.gov/METS/" OBJID="${pid}" ${attributes}>${body}</m:mets>`;
const section = (id, content, attributes = '') =>
  `<m:amdSec ID="${id}"><m:techMD ID="${id}.0"><m:mdWrap ${attributes}><m:xmlData>${content}</m:xmlData></m:mdWrap></m:techMD></m:amdSec>`;
const feed = (pid, ...entries) =>
  `<feed xmlns="http://www.w3.org/2005/Atom"><id>info:fedora/${pid}</id>${entries.join('')}</feed>`;
const entry = (id) => `<entry><id>a/b/${id}</id><category scheme="${MODEL}controlGroup" term="M"/></entry>`;
const reply = (id, title, year, content, type = 'text/plain') =>
  `<entry><title>${title}</title><updated>${year}-01-01T00:00:00Z</updated><content type="${type}">${content}</content>
  <in-reply-to xmlns="http://purl.org/syndication/thread/1.0" ref="a/b/${id}"/></entry>`;
const objectXml = async (format, body) => proxy.text(`/objects/${(await ingest(format, body)).text}/objectXML`);
const versionIds = (text) => [...text.matchAll(/Version ID="([^"]+)"/g)].map(([, id]) => id);

test('METS 1.0 keeps its type and profile, and METS keeps an empty namespace', async () => {
  const body = mets('formats:4', 'TYPE="FedoraObject" PROFILE="BOOK"', section('TEI', '<tei xmlns=""/>'));
  const text = await objectXml('METSFedoraExt-1.0', body);
  expect(text).toMatch(/model#contentModel" VALUE="BOOK"\/>\n.*#type" VALUE="FedoraObject"/);
  expect(text).toContain('<tei xmlns=""></tei>');
});

test('METS 1.1 has no structMap', async () => {
  const { status, text } = await ingest('METSFedoraExt-1.1', mets('formats:5', 'EXT_VERSION="1.1"', '<m:structMap/>'));
  expect([status, text]).toEqual([400, expect.stringContaining('m:structMap is not an element')]);
});

test('D60: METS keeps its RELS-INT despite an ADMID, gets a missing checksum, and needs no version', async () => {
  const file = `<m:fileSec><m:fileGrp ID="F"><m:file ID="F.0" OWNERID="M" ADMID="RELS-INT.0" CHECKSUMTYPE="MD5">
    <m:FContent>b25l</m:FContent></m:file></m:fileGrp></m:fileSec>`;
  const body = mets('formats:6', '', section('RELS-INT', rels('formats:6/F', '<ex:width>3</ex:width>')) + file);
  const text = await objectXml('METSFedoraExt-1.1', body);
  expect(text).toContain('<ex:width>3</ex:width>');
  expect(text).toContain('DIGEST="f97c5d29941bfb1b2fdab0874906ab82"');
});

test('Atom orders datastreams and versions by date, and managed XML keeps its comments', async () => {
  const document = '<a xmlns="urn:a" b="1&#10;2"><!-- why --><?p q?>"c"</a>';
  const versions = [reply('T', 'new', 2013, 'two'), reply('T', 'old', 2012, 'one')];
  const body = feed('formats:7', entry('T'), ...versions, entry('X'), reply('X', 'X.0', 2011, document, 'text/xml'));
  expect(versionIds(await objectXml('ATOM-1.1', body))).toEqual(['X.0', 'T.0', 'T.1', 'DC1.0']);
  expect([await proxy.content('formats:7', 'T'), await proxy.content('formats:7', 'X')]).toEqual(['two', document]);
  expect((await exported('ATOM-1.1', '/objects/formats:7')).toString()).toContain(document);
});

test('D61: Atom keeps a version id of two digits, and refuses a datastream without a version', async () => {
  const body = feed('formats:8', entry('T'), reply('T', 'T.12', 2012, 'one'));
  expect(versionIds(await objectXml('ATOM-1.1', body))).toContain('T.12');
  expect((await ingest('ATOM-1.1', feed('formats:9', entry('T')))).status).toBe(400);
});

test('D62: an export neither indents XML nor escapes a URL twice', async () => {
  const link = '<foxml:contentLocation TYPE="URL" REF="http://example.org/?a&amp;b"/>';
  const note = version('N.0', xmlContent('<a xmlns="urn:a"><b>c</b></a>')).replace('plain', 'xml');
  const body = foxml('formats:10', datastream('R', 'R', version('R.0', link)), datastream('N', 'X', note));
  await ingest('FOXML-1.1', body);
  const text = (await exported('ATOM-1.1', '/objects/formats:10')).toString();
  expect(text).toContain('src="http://example.org/?a&amp;b"');
  expect(text).toContain('<a xmlns="urn:a"><b>c</b></a>');
  expect(text).not.toContain('<icon>');
});

test("the audit trail has Fedora 3's layout, and an unknown type its file name", async () => {
  await ingest('FOXML-1.1', foxml('formats:11', typed('ODD', 'application/x-odd', 'odd')));
  expect((await exported('ATOMZip-1.1', '/objects/formats:11')).includes('ODD.0.dat')).toBe(true);
  expect((await exported('METSFedoraExt-1.1')).toString()).toMatch(/"FEDORA-AUDIT" LABEL.*Trail>\n<\/METS:xmlData>\n/s);
  expect((await exported('ATOM-1.1')).toString()).toMatch(/<\/category>\n {4}<link href="[^"]*\/AUDIT\//);
});
