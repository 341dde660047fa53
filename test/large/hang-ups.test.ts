// Clients hang up at each stage. No socket, open file or spool file may stay behind.
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { useChildProxy } from '../support/child-proxy.ts';
import { datastream, foxml, multipart, version } from '../support/foxml.ts';
import { startRelay } from '../support/relay.ts';
import { contentOf } from './content.ts';
import { open, upload, within } from './streams.ts';

/** More than the buffers between Fedora 4 and a client hold. */
const CONTENT = contentOf(48e6);
const START = contentOf(1);
const API = 'http://www.fedora.info/definitions/1/0/types/';
const envelope = (operation, children, namespace = API) =>
  `<e:Envelope xmlns:e="http://schemas.xmlsoap.org/soap/envelope/"><e:Body><t:${operation} xmlns:t="${namespace}">${children}</t:${operation}></e:Body></e:Envelope>`;
const eventually = (check) => vi.waitFor(check, { timeout: 30_000 });
/** The exchanges with Fedora 4 that are still going on. */
const exchanges = new Set();
let relay;

const proxy = useChildProxy({ sweepHours: 0 }, async (root) => {
  const note = (_, response) => exchanges.add(response.on('close', () => exchanges.delete(response)));
  relay = await startRelay(root, (listener) => createServer(listener).on('request', note));
  return { fedora4: relay.url };
});
const spooled = () => readdirSync(join(proxy.data, 'spool'));

async function expectNothingLeft() {
  await eventually(() => {
    const files = proxy.openFiles().filter((file) => /spool|uploads/.test(file));
    expect({ spooled: spooled(), files, exchanges: exchanges.size, clients: proxy.clients() }).toEqual({
      spooled: [],
      files: [],
      exchanges: 0,
      clients: 0,
    });
  });
  expect(await proxy.datastreamsOf('gone:1')).toEqual(['DC', 'OBJ']);
}

beforeAll(async () => {
  await proxy.must('POST', '/objects/gone:1');
  const url = `${proxy.url}/objects/gone:1/datastreams/OBJ?controlGroup=M`;
  expect((await upload('POST', url, { 'content-type': 'video/mp4' }, CONTENT.bytes())).status).toBe(201);
});
afterAll(() => relay.close());

const ADD = '/objects/gone:1/datastreams/NEW?controlGroup=M';
const FORM = multipart('CONTENT');
const FOXML = foxml(
  'gone:2',
  datastream('A', 'M', version('A.0', '<foxml:binaryContent>CONTENT</foxml:binaryContent>')),
);
const ZIP = '/objects/gone:2?format=info:fedora/fedora-system:ATOMZip-1.1';

test.each([
  ['a body', ADD, { 'content-type': 'video/mp4', 'content-length': 1e9 }, 'CONTENT'],
  ['a chunked body', ADD, { 'content-type': 'video/mp4' }, 'CONTENT'],
  ['a form', ADD, { 'content-type': FORM.type }, FORM.body],
  ['/upload', '/upload', { 'content-type': FORM.type }, FORM.body],
  ['FOXML', '/objects/gone:2', { 'content-type': 'text/xml' }, FOXML],
  ['a zip file', ZIP, { 'content-type': 'application/zip' }, 'CONTENT'],
  [
    'SOAP',
    '/services/management',
    { 'content-type': 'text/xml' },
    envelope('ingest', '<objectXML>CONTENT</objectXML>'),
  ],
  ['MTOM', '/services/managementMTOM', { 'content-type': 'multipart/related; boundary=part' }, FORM.body],
])('in the middle of sending %s', async (_, path, headers, frame) => {
  const request = open('POST', proxy.url + path, headers).on('error', () => {});
  for (const piece of within(frame, START.base64()).slice(0, -1)) request.write(piece);
  await eventually(() => expect(spooled()).not.toEqual([]));
  request.destroy();
  await expectNothingLeft();
});

const exported = (format) => `/objects/gone:1/export?context=archive&format=info:fedora/fedora-system:${format}`;
const dissemination = (namespace) =>
  envelope('getDatastreamDissemination', '<pid>gone:1</pid><dsID>OBJ</dsID>', namespace);

test.each([
  ['content', '/objects/gone:1/datastreams/OBJ/content'],
  ['FOXML', exported('FOXML-1.1')],
  ['METS', exported('METSFedoraExt-1.1')],
  ['Atom', exported('ATOM-1.1')],
  ['a zip file', exported('ATOMZip-1.1')],
  ['SOAP', '/services/access', dissemination(API)],
  ['MTOM', '/services/accessMTOM', dissemination('http://fedora-commons.org/2011/07/definitions/types/')],
])('before and in the middle of receiving %s', async (_, path, body = undefined) => {
  const ask = () =>
    open(body ? 'POST' : 'GET', proxy.url + path, { 'content-type': 'text/xml' })
      .on('error', () => {})
      .end(body);
  const [response] = await once(ask(), 'response');
  expect(response.statusCode).toBe(200);
  let received = 0;
  for await (const chunk of response) {
    received += chunk.length;
    if (received > 500_000) break;
  }
  await expectNothingLeft();

  const request = ask();
  await new Promise((resolve) => {
    relay.fault = async ({ url }) => {
      if (!url.endsWith('/OBJ')) return;
      request.destroy();
      await eventually(() => expect(proxy.clients()).toBe(0)).finally(resolve);
    };
  });
  relay.fault = undefined;
  await expectNothingLeft();
});
