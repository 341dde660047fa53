// Writes to the old server. Most calls go by SOAP, which unlike REST has exactly one for each action.

import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import { isDeepStrictEqual } from 'node:util';
import { undated, writeFoxmlToIngest } from '../../../translators/fedora3/foxml/stored.ts';
import { dublinCoreOfLabel, generatedDatastream } from '../../../translators/fedora3/metadata.ts';
import { ENDPOINTS, type Endpoint } from '../../../translators/fedora3/soap/contract.ts';
import {
  Attachment,
  asPlainMessage,
  requestEnvelope,
  type SoapRecord,
} from '../../../translators/fedora3/soap/response.ts';
import { type Bytes, isBytes } from '../../../translators/model/content.ts';
import { FedoraError, refused } from '../../../translators/model/errors.ts';
import type { Datastream, DatastreamVersion, DigitalObject, Version } from '../../../translators/model/object.ts';
import { descendantsNamed, parseXml, textContent } from '../../../translators/xml/tree.ts';
import { type Body, chunksOf, openLocal, toBuffer } from '../../content/bytes.ts';
import type { Caller } from '../../objects/objects.ts';
import { brokenAnswer, type Fedora3Connection, Fedora3Error, gistOf, nameOf, type Request } from './connection.ts';
import { objectPath } from './contents.ts';

type Opener = (entry: DatastreamVersion) => Promise<Body | undefined>;

const API_M = ENDPOINTS.find(({ name }) => name === 'management') as Endpoint;

async function* contentOf(open: () => Promise<Body | undefined>): AsyncGenerator<Buffer> {
  yield* chunksOf((await open()) ?? Buffer.alloc(0));
}

function isGeneratedDc(object: DigitalObject, datastream: Datastream): boolean {
  const { id, controlGroup } = datastream;
  if (id !== 'DC' || (controlGroup !== 'X' && controlGroup !== 'M')) return false;
  const made = generatedDatastream('DC', dublinCoreOfLabel(object), object.lastModifiedDate, controlGroup);
  const versions = datastream.versions.map(({ checksum, ...version }) => version);
  return isDeepStrictEqual({ ...datastream, versions }, made);
}

/** Spooled bytes as an argument of a call. */
export const attached = (bytes: Bytes): Attachment =>
  new Attachment('', { [Symbol.asyncIterator]: () => contentOf(() => openLocal(bytes)) });

/** Fedora 3's API-M, for one caller or for the proxy itself. */
export class Management {
  readonly #connection: Fedora3Connection;
  readonly #caller: Caller | undefined;

  constructor(connection: Fedora3Connection, caller?: Caller) {
    this.#connection = connection;
    this.#caller = caller;
  }

  /** Answers with the text of each value that the call returns. */
  async call(operation: string, args: SoapRecord): Promise<string[]> {
    const text = await this.#write(
      {
        path: '/services/management',
        headers: { 'content-type': 'text/xml; charset=UTF-8' },
        body: () => Readable.from(asPlainMessage(requestEnvelope(API_M, operation, args))),
      },
      /<(\w+:)?Fault>/,
    );
    const envelope = parseXml(text);
    const [code, fault] = ['faultcode', 'faultstring'].map(
      (name) => descendantsNamed(envelope, name).map(textContent)[0],
    );
    if (fault !== undefined)
      throw new FedoraError(
        code?.endsWith('Authz') ? 'denied' : 'refused',
        `Fedora 3 refused ${operation}: ${gistOf(fault)}`,
      );
    const name = API_M.operations.get(operation)?.output[0]?.name ?? '';
    return descendantsNamed(envelope, name).map(textContent);
  }

  /** Answers with the location by which a call can name the bytes. */
  async upload(open: () => Promise<Body | undefined>): Promise<string> {
    const boundary = randomUUID();
    async function* form(): AsyncGenerator<string | Buffer> {
      yield `--${boundary}\r\nContent-Disposition: form-data; name="file"; filename="content"\r\n`;
      yield 'Content-Type: application/octet-stream\r\n\r\n';
      yield* contentOf(open);
      yield `\r\n--${boundary}--\r\n`;
    }
    const headers = { 'content-type': `multipart/form-data; boundary=${boundary}` };
    return (await this.#write({ path: '/upload', headers, body: () => Readable.from(form()) })).trim();
  }

  /** Ingests what the proxy has made of a request. What that dated now, Fedora 3 dates by its own clock. */
  async ingest(object: DigitalObject): Promise<void> {
    const { lastModifiedDate: now, auditTrail } = object;
    const own = auditTrail.findLast(({ action, date }) => action === 'ingest' && date === now);
    // Fedora 3 makes that one again, and would trim the title of one that it is given.
    const datastreams = object.datastreams.filter((datastream) => !isGeneratedDc(object, datastream));
    const given = { ...object, datastreams, auditTrail: auditTrail.filter((record) => record !== own) };
    const contents = await this.#sendAhead(given, ({ version }) => openLocal(version.content as Bytes));
    await this.#ingest(object.pid, () => undated(writeFoxmlToIngest(given, contents), now), own?.justification);
  }

  /** Sends the object's managed content ahead, and gives the step that ingests it with its dates and audit trail. */
  async prepareReturn(object: DigitalObject, open: Opener): Promise<() => Promise<void>> {
    const contents = await this.#sendAhead(object, open);
    return () => this.#ingest(object.pid, () => writeFoxmlToIngest(object, contents));
  }

  /** Only REST makes several changes to a datastream at one instant. */
  async modifyDatastream(pid: string, dsID: string, query: URLSearchParams, xml?: Bytes): Promise<void> {
    const content = xml && {
      headers: { 'content-type': 'text/xml' },
      body: () => Readable.from(contentOf(() => openLocal(xml))),
    };
    await this.#write({
      method: 'PUT',
      path: `${objectPath(pid)}/datastreams/${encodeURIComponent(dsID)}?${query}`,
      ...content,
    });
  }

  /** Makes inline XML managed. Only the server's control URL does that. */
  async modifyControlGroup(pid: string, { id, versions }: Datastream, flags: Record<string, boolean>): Promise<void> {
    // Fedora 3 would keep checksums that the managed bytes do not have, and the object would count as damaged.
    if (!flags.addXMLHeader && versions.some(({ checksum }) => checksum))
      throw refused(
        `Fedora 3 would spoil the checksums of ${pid}/${id}. Move the object first, or give addXMLHeader=true`,
      );
    const query = new URLSearchParams({ action: 'modifyDatastreamControlGroup', pid, dsID: id, controlGroup: 'M' });
    for (const [name, value] of Object.entries(flags)) query.set(name, String(value));
    await this.#write({ method: 'GET', path: `/management/control?${query}` });
  }

  async #sendAhead(object: DigitalObject, open: Opener): Promise<Map<Version, string>> {
    const contents = new Map<Version, string>();
    for (const datastream of object.datastreams) {
      for (const version of datastream.versions.filter(({ content }) => isBytes(content))) {
        const opened = (): Promise<Body | undefined> => open({ datastream, version });
        const inline = datastream.controlGroup === 'X' && (await toBuffer((await opened()) ?? Buffer.alloc(0)));
        contents.set(version, inline ? inline.toString() : await this.upload(opened));
      }
    }
    return contents;
  }

  async #ingest(pid: string, foxml: () => AsyncIterable<string>, logMessage?: string): Promise<void> {
    const path = `${objectPath(pid)}${logMessage ? `?logMessage=${encodeURIComponent(logMessage)}` : ''}`;
    const made = await this.#write({
      path,
      headers: { 'content-type': 'text/xml' },
      body: () => Readable.from(foxml()),
    });
    if (made === pid) return;
    await this.call('purgeObject', { pid: made });
    throw refused(`Fedora 3 would not keep the PID ${pid}. Add its namespace to retainPIDs in fedora.fcfg`);
  }

  /** A refusal is told from a failure, after which the write may have been made all the same. */
  async #write(given: Request, fault?: RegExp): Promise<string> {
    const request = { method: 'POST', ...given, caller: this.#caller };
    const { statusCode, body } = await this.#connection.send(request);
    const text = await body.text().catch((error) => Promise.reject(brokenAnswer(request, error)));
    if (statusCode < 300 || fault?.test(text)) return text;
    const message = `Fedora 3 answered ${statusCode} to ${nameOf(request)}: ${gistOf(text)}`;
    if (statusCode === 401 || statusCode === 403) throw new FedoraError('denied', message);
    throw !fault && [400, 500].includes(statusCode) ? refused(message) : new Fedora3Error(message, statusCode);
  }
}
