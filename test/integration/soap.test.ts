// What the recordings of SOAP do not show.
import { randomBytes } from 'node:crypto';
import { beforeAll, describe, expect, test } from 'vitest';
import { ENDPOINTS } from '../../translators/fedora3/soap/contract.ts';
import { faultEnvelope } from '../../translators/fedora3/soap/response.ts';
import { FedoraError } from '../../translators/model/errors.ts';
import { binaryContent, datastream, foxml, history, version, xmlContent } from '../support/foxml.ts';
import { valuesOf } from '../support/http.ts';
import { useProxy } from '../support/proxy.ts';
import { api, policy, rule, unless } from '../support/xacml.ts';

const proxy = useProxy();
const [access, management, , mtom] = ENDPOINTS;

function envelope({ namespace }, operation, args) {
  const children = Object.entries(args).map(([name, text]) =>
    text === null ? `<${name} xsi:nil="true"/>` : `<${name}>${text}</${name}>`,
  );
  return `<e:Envelope xmlns:e="http://schemas.xmlsoap.org/soap/envelope/" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
    <e:Body><t:${operation} xmlns:t="${namespace}">${children.join('')}</t:${operation}></e:Body></e:Envelope>`;
}
const call = (endpoint, operation, args, options) =>
  proxy.send('POST', `/services/${endpoint.name}`, {
    type: 'text/xml',
    body: envelope(endpoint, operation, args),
    ...options,
  });
const faultOf = async (...request) => valuesOf((await call(...request)).text, 'faultstring')[0];

beforeAll(async () => {
  const closed = policy([rule('Deny', { actions: [api('api-a'), api('api-m')], condition: unless({}) })]);
  const streams = [
    history('TEXT', 'one'),
    datastream('NOTE', 'X', version('NOTE.0', xmlContent('<note/>'))),
    datastream('POLICY', 'M', version('POLICY.0', binaryContent(closed))),
  ];
  await proxy.must('POST', '/objects/soap:1', { type: 'text/xml', body: foxml('soap:1', ...streams) });
});

const GIVEN = { pid: 'soap:1', dsID: 'TEXT', serviceDefinitionPid: 'fedora-system:3', methodName: 'viewDublinCore' };
const ABOUT_OBJECTS = [access, management].flatMap((endpoint) =>
  [...endpoint.operations]
    .filter(([, { input }]) => input[0]?.name === 'pid')
    .map(([name, { input }]) => [name, endpoint, input]),
);

test.each(ABOUT_OBJECTS)('%s obeys the policy', async (operation, endpoint, input) => {
  const args = Object.fromEntries(input.filter(({ occurs }) => !occurs).map(({ name }) => [name, GIVEN[name] ?? 'A']));
  const { text } = await call(endpoint, operation, args, { user: 'editor:editor' });
  expect(valuesOf(text, 'faultcode')).toEqual(['soap:Authz']);
});

test('D50: a nil argument counts as omitted', async () => {
  await call(management, 'modifyObject', { pid: 'soap:1', ownerId: 'archive' });
  await call(management, 'modifyObject', { pid: 'soap:1', state: null, label: 'New', ownerId: null });
  const profile = await proxy.text('/objects/soap:1?format=xml');
  expect(['objLabel', 'objOwnerId'].flatMap((name) => valuesOf(profile, name))).toEqual(['New', 'archive']);
});

test('each write of a datastream keeps to its own cases', async () => {
  const added = { pid: 'soap:1', dsLocation: `${proxy.url}/describe`, controlGroup: 'R', dsState: 'A' };
  expect(valuesOf((await call(management, 'addDatastream', added)).text, 'datastreamID')).toEqual(['DS1']);
  expect(await faultOf(management, 'addDatastream', { ...added, dsID: 'TEXT' })).toContain('already exists');
  expect(await faultOf(management, 'modifyDatastreamByValue', { pid: 'soap:1', dsID: 'DS1' })).toContain(
    'control group R',
  );
  expect(await faultOf(management, 'modifyDatastreamByReference', { pid: 'soap:1', dsID: 'NOTE' })).toContain(
    'control group X',
  );
  expect(
    await faultOf(management, 'modifyDatastreamByValue', { pid: 'soap:1', dsID: 'TEXT', dsContent: '%%' }),
  ).toContain('base64');
  expect(await proxy.content('soap:1', 'TEXT')).toBe('one');
});

test('an attachment is stored whole, or not at all', async () => {
  const bytes = randomBytes(2_000_000);
  const dsContent = '<xop:Include xmlns:xop="http://www.w3.org/2004/08/xop/include" href="cid:a%40b"/>';
  const root = envelope(mtom, 'modifyDatastreamByValue', { pid: 'soap:1', dsID: 'TEXT', dsContent });
  const pieces = [
    `--edge\r\nContent-ID: <root>\r\n\r\n${root}\r\n--edge\r\nContent-ID: <a@b>\r\n\r\n`,
    bytes,
    '\r\n--edge--\r\n',
  ];
  const body = Buffer.concat(pieces.map((piece) => Buffer.from(piece)));
  const post = (sent) =>
    proxy.send('POST', '/services/managementMTOM', { type: 'multipart/related; boundary=edge', body: sent });
  expect((await post(body.subarray(0, 1_000_000))).text).toContain('cannot be read');
  expect(await proxy.content('soap:1', 'TEXT')).toBe('one');
  expect((await post(body)).status).toBe(200);
  const { text } = await call(access, 'getDatastreamDissemination', { pid: 'soap:1', dsID: 'TEXT' });
  expect(Buffer.from(valuesOf(text, 'stream')[0], 'base64').equals(bytes)).toBe(true);
});

describe.each([
  ['plain', management, (charset, bytes) => ({ type: `text/xml${charset}`, body: bytes })],
  [
    'MTOM',
    mtom,
    (charset, bytes) => ({
      type: 'multipart/related; boundary=edge',
      body: Buffer.concat(
        [`--edge\r\nContent-Type: application/xop+xml${charset}\r\n\r\n`, bytes, '\r\n--edge--\r\n'].map((piece) =>
          Buffer.from(piece),
        ),
      ),
    }),
  ],
])('a %s envelope', (_, endpoint, wrap) => {
  async function relabel(charset, declared, encoding) {
    await proxy.must('PUT', '/objects/soap:1?label=before');
    const args = { pid: 'soap:1', state: 'A', label: 'é', ownerId: '', logMessage: '' };
    const text =
      (declared && `<?xml version="1.0" encoding="${declared}"?>`) + envelope(endpoint, 'modifyObject', args);
    const answer = await call(
      endpoint,
      'modifyObject',
      args,
      wrap(charset && `; charset=${charset}`, Buffer.from(text, encoding)),
    );
    return [await proxy.labelOf('soap:1'), answer.text];
  }

  test.each([
    ['ISO-8859-1', '', 'latin1'],
    ['"windows-1252"', 'UTF-8', 'latin1'],
    ['utf-8', 'ISO-8859-1', 'utf8'],
  ])('is read in its charset %s, whatever it declares', async (...sent) => {
    expect((await relabel(...sent))[0]).toBe('é');
  });

  test('D65: without a charset is read as any XML is', async () => {
    expect((await relabel('', '', 'utf8'))[0]).toBe('é');
    expect((await relabel('', 'ISO-8859-1', 'latin1'))[0]).toBe('é');
    expect(await relabel('', '', 'latin1')).toEqual(['before', expect.stringContaining('not valid UTF-8')]);
  });
});

test('D57: /wsdl links to the two SOAP APIs, and LITE has no WSDL', async () => {
  const links = [...(await proxy.text('/wsdl')).matchAll(/href="[^"]*(\/wsdl[^"]*)"/g)].map(([, path]) => path);
  expect(links).toEqual(['/wsdl?api=API-A', '/wsdl?api=API-M']);
  expect(await proxy.text('/wsdl?api=api-m')).toContain('purgeObject');
  expect((await proxy.send('GET', '/wsdl?api=API-A-LITE')).status).toBe(500);
});

test("D58: a fault that is not the caller's has the code Server", () => {
  const codeOf = (kind) => valuesOf(faultEnvelope(new FedoraError(kind, '')), 'faultcode')[0];
  expect(['backendFailed', 'backendTimeout', 'unavailable'].map(codeOf)).toEqual(Array(3).fill('soap:Server'));
  expect(['notFound', 'refused'].map(codeOf)).toEqual(['soap:Client', 'soap:Client']);
});

test.each([
  ['<a/>'.repeat(3000), 'nodes'],
  ['<?a?>'.repeat(3000), 'nodes'],
  [`<a b="${'c'.repeat(3_000_000)}"/>`, 'characters'],
])('a request that is large with anything but content is refused (%#)', async (header, limit) => {
  const body = envelope(access, 'describeRepository', {}).replace('<e:Body>', `<e:Header>${header}</e:Header>$&`);
  expect(await faultOf(access, '', {}, { body })).toContain(limit);
});

test('content may be large, however its lines end', async () => {
  const document = foxml('soap:large', datastream('BIG', 'M', version('BIG.0', binaryContent(randomBytes(2e6)))));
  const objectXML = btoa(document).replace(/.{4}/g, '$&&#13;\r\n');
  expect(await faultOf(management, 'ingest', { objectXML, logMessage: '' })).toBeUndefined();
  expect(await proxy.statusOf('soap:large')).toBe(200);
});
