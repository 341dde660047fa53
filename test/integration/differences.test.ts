// One test for each numbered difference in docs/compatibility.md that concerns the core API.
import http from 'node:http';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { binaryContent, datastream, foxml, multipart, version, xmlContent } from '../support/foxml.ts';
import { listen, valuesOf } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';

const proxy = useProxy();
let [origin, pid, object, serial] = [undefined, '', '', 0];

beforeAll(async () => {
  origin = await listen(http.createServer((_request, response) => response.end('<fetched/>')));
});
afterAll(() => origin.close());
beforeEach(() => {
  pid = `differs:${++serial}`;
  object = `/objects/${pid}`;
});

const ingest = (...datastreams) => proxy.must('POST', object, { type: 'text/xml', body: foxml(pid, ...datastreams) });
const statusOf = async (...request) => (await proxy.send(...request)).status;
const content = (id, options) => proxy.send('GET', `${object}/datastreams/${id}/content`, options);
const profile = async (id, name, query = '') =>
  valuesOf(await proxy.text(`${object}/datastreams/${id}?format=xml&${query}`), name);
const managed = (id, bytes, attributes) => datastream(id, 'M', version(`${id}.0`, binaryContent(bytes), attributes));

test('D1: an error is one line of plain text that names its cause', async () => {
  await ingest();
  const refusal = await proxy.send('PUT', `${object}?state=Q`);
  expect(refusal).toMatchObject({ status: 500, headers: { 'content-type': expect.stringMatching(/^text\/plain/) } });
  expect(refusal.text).toMatch(/^.*"Q".*$/);
  expect(await content('NONE')).toMatchObject({ status: 404, text: expect.stringContaining('NONE') });
});

test('D2: a multipart PUT stores the part, and an untyped part keeps the type', async () => {
  await ingest(managed('A', 'old'));
  await proxy.must('PUT', `${object}/datastreams/A`, multipart('new'));
  expect(await content('A')).toMatchObject({ text: 'new', headers: { 'content-type': 'text/plain' } });
});

test('D3: ingest takes application/xml, no type, an empty form, and & in an owner', async () => {
  await proxy.must('POST', `${object}a`, { type: 'application/xml', body: foxml(`${pid}a`, managed('A', 'x')) });
  await proxy.must('POST', `${object}b`, { body: foxml(`${pid}b`, managed('A', 'x')) });
  for (const suffix of 'ab') expect(await proxy.text(`${object}${suffix}/datastreams/A/content`)).toBe('x');
  await proxy.must('POST', `${object}?ownerId=R%26D`, { type: 'application/x-www-form-urlencoded' });
  expect(valuesOf(await proxy.text(`${object}?format=xml`), 'objOwnerId')).toEqual(['R&amp;D']);
});

test('D4: X with a location is fetched, and M with xmlContent stays M', async () => {
  const location = `<foxml:contentLocation TYPE="URL" REF="${origin.url}/a.xml"/>`;
  await ingest(
    datastream('X', 'X', version('X.0', location)),
    datastream('M', 'M', version('M.0', xmlContent('<a/>'))),
  );
  expect((await content('X')).text).toContain('<fetched>');
  expect(await profile('M', 'dsControlGroup')).toEqual(['M']);
});

test('D5: versions that share a date are each listed', async () => {
  const dated = (id) => version(id, binaryContent(id), 'CREATED="2012-01-01T00:00:00Z"');
  await ingest(datastream('A', 'M', dated('A.0'), dated('A.1')));
  const history = await proxy.text(`${object}/datastreams/A/history?format=xml`);
  expect(valuesOf(history, 'dsVersionID').sort()).toEqual(['A.0', 'A.1']);
});

test('D6: a malformed argument is 400', async () => {
  await ingest();
  for (const [method, path] of [
    ['PUT', `${object}?label=a&lastModifiedDate=yesterday`],
    ['POST', '/objects/nextPID?numPIDs=many'],
    ['GET', `${object}/relationships?format=pdf`],
    ['POST', `${object}/relationships/new?object=a:b`],
    ['PUT', `${object}?label=%01`],
    ['PUT', `${object}?label=%FF`],
  ])
    expect([path, await statusOf(method, path)]).toEqual([path, 400]);
});

test('D7: an empty argument, and checksum=none, count as absent', async () => {
  await ingest();
  await proxy.write(pid, 'A', 'x', 'checksum=&checksumType=&versionable=&dsLocation=');
  await proxy.write(pid, 'B', 'x', 'checksum=none&checksumType=MD5');
  expect(await profile('A', 'dsVersionable')).toEqual(['true']);
  expect(await profile('B', 'dsChecksum')).toEqual(['9dd4e461268c8034f5c8564e155c67a6']);
});

test('D8: content may be empty, or start with a zero byte', async () => {
  await ingest(managed('A', ''));
  const chunked = { body: '\0x', type: 'text/plain', headers: { 'transfer-encoding': 'chunked' } };
  await proxy.must('POST', `${object}/datastreams/B?controlGroup=M`, chunked);
  expect([(await content('A')).text, await profile('A', 'dsSize')]).toEqual(['', ['0']]);
  expect((await content('B')).text).toBe('\0x');
});

test('D9: an export does not change dsInfoType, though dsLocationType still follows the datastream before', async () => {
  await ingest(managed('A', 'x'), datastream('X', 'X', version('X.0', xmlContent('<a/>'))));
  await proxy.text(`${object}/export`);
  expect(await profile('X', 'dsInfoType')).not.toContain('UNSPECIFIED');
  expect(await profile('X', 'dsLocationType')).toEqual(['INTERNAL_ID']);
});

test('D10: the checksum of XML with comments and CDATA stays valid', async () => {
  await ingest();
  const body = '<a><!-- note --><![CDATA[1 < 2]]></a>';
  await proxy.must('POST', `${object}/datastreams/X?controlGroup=X&checksumType=MD5`, { type: 'text/xml', body });
  expect(await profile('X', 'dsChecksumValid', 'validateChecksum=true')).toEqual(['true']);
});

test('D11: a line break in a label is kept', async () => {
  await proxy.must('POST', `${object}?label=a%0Ab`);
  expect(await proxy.text(`${object}/objectXML`)).toMatch(/VALUE="a&#(10|xA);b"/);
});

test('D12: several or malformed ranges, or a stale If-Range, give the whole content', async () => {
  await ingest(managed('A', 'abcdef'));
  for (const headers of [{ range: 'bytes=0-1,3-4' }, { range: 'bytes=x' }, { range: 'bytes=1-', 'if-range': 'old' }])
    expect(await content('A', { headers })).toMatchObject({ status: 200, text: 'abcdef' });
});

test('D13: a file name outside Latin-1 is also given as filename*', async () => {
  await ingest(managed('A', 'x', 'LABEL="地図.txt"'));
  expect((await content('A')).headers['content-disposition']).toContain(
    `filename*=UTF-8''${encodeURIComponent('地図.txt')}`,
  );
});

test('D14: flash is ignored, and no Accept header is refused', async () => {
  await ingest();
  expect(await statusOf('GET', `${object}/datastreams/NONE/content?flash=true`)).toBe(404);
  expect(await statusOf('GET', `${object}?format=xml`, { headers: { accept: 'image/png' } })).toBe(200);
});

test('D15: FOXML is read by its schema', async () => {
  const digest = `<foxml:contentDigest TYPE="MD5"/>${binaryContent('x')}`;
  const stream = datastream('A', 'M', version('A.0', digest, 'CREATED="2012-01-01T02:00:00.123456+02:00"'));
  await ingest(stream.replace('CONTROL_GROUP', 'VERSIONABLE="1" CONTROL_GROUP'));
  expect(await profile('A', 'dsCreateDate')).toEqual(['2012-01-01T00:00:00.123Z']);
  expect(await profile('A', 'dsVersionable')).toEqual(['true']);
  expect(await profile('A', 'dsChecksum')).toEqual(['9dd4e461268c8034f5c8564e155c67a6']);
  const created = '<foxml:property NAME="info:fedora/fedora-system:def/model#createdDate" VALUE="soon"/>';
  const body = foxml(`${pid}a`).replace('</foxml:objectProperties>', `${created}$&`);
  expect(await proxy.send('POST', `${object}a`, { type: 'text/xml', body })).toMatchObject({
    status: 400,
    text: expect.stringContaining('valid="false"'),
  });
});

test('D16: text in elements nested in DC is kept', async () => {
  const namespaces = 'xmlns="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/"';
  await ingest(
    datastream(
      'DC',
      'X',
      version('DC.0', xmlContent(`<dc ${namespaces}><dc:title>On <i>Moths</i> only</dc:title></dc>`)),
    ),
  );
  expect(valuesOf((await content('DC')).text, 'dc:title')).toEqual(['On Moths only']);
});

test('D17: a file: location is not read unless its folder is listed', async () => {
  await ingest();
  const { status, text } = await proxy.send(
    'POST',
    `${object}/datastreams/A?controlGroup=M&dsLocation=${import.meta.url}`,
  );
  expect([status, text]).toEqual([500, expect.stringContaining('only from the folders in --file-folders')]);
});

test('D18: a new version is dated after the one before, whatever the clock says', async () => {
  await ingest(managed('A', 'old', 'CREATED="2999-01-01T00:00:00Z"'));
  await proxy.must('PUT', `${object}/datastreams/A`, { type: 'text/plain', body: 'new' });
  expect([(await content('A')).text, await profile('A', 'dsCreateDate')]).toEqual([
    'new',
    ['2999-01-01T00:00:00.001Z'],
  ]);
});

test('D19: a system object cannot be purged', async () => {
  expect(await statusOf('DELETE', '/objects/fedora-system:FedoraObject-3.0')).toBe(500);
  expect(await statusOf('GET', '/objects/fedora-system:FedoraObject-3.0')).toBe(200);
});

test('D72: noOp=true ends a call once it is permitted, and nothing is changed', async () => {
  await ingest(managed('A', 'old'));
  for (const [method, path] of [
    ['GET', `${object}?noOp=true`],
    ['PUT', `${object}/datastreams/A?dsLabel=changed&noOp=true`],
    ['DELETE', `${object}?noOp=TRUE`],
    ['POST', '/objects/noop:1?noOp=true'],
  ])
    expect(await proxy.send(method, path)).toMatchObject({ status: 401, text: 'noOp' });
  const form = { type: 'application/x-www-form-urlencoded', body: 'noOp=true' };
  for (const answer of [
    await proxy.send('GET', '/describe?noOp=true'),
    await proxy.send('POST', '/management/getNextPID', form),
  ])
    expect(answer).toMatchObject({ status: 403, text: 'Fedora: 403 Forbidden: noOp' });
  expect(await profile('A', 'dsLabel')).not.toEqual(['changed']);
  expect([await proxy.text(`${object}/datastreams/A/content?noOp=false`), await proxy.statusOf('noop:1')]).toEqual([
    'old',
    404,
  ]);
});
