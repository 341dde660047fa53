// Every format gives back the bytes that went in, and a bad document leaves nothing behind.
import { randomBytes } from 'node:crypto';
import { beforeAll, expect, test } from 'vitest';
import { binaryContent, datastream, foxml, history, version, xmlContent } from '../support/foxml.ts';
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
