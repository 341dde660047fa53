// Reads the XML that steers the repository: method maps, WSDL, content models and schemas. It checks no access.

import { MAX_XML_BYTES } from '../../../translators/fedora3/inline-xml.ts';
import { relationshipsOf } from '../../../translators/fedora3/metadata.ts';
import { contentModels, effectiveRelationships } from '../../../translators/fedora3/rels.ts';
import { isBytes } from '../../../translators/model/content.ts';
import type { Instant } from '../../../translators/model/dates.ts';
import { FedoraError, refused } from '../../../translators/model/errors.ts';
import { looksLikePid, pidOfUri } from '../../../translators/model/identifiers.ts';
import { findVersion } from '../../../translators/model/object.ts';
import type { Triple } from '../../../translators/model/triple.ts';
import { decodeXml, XmlError } from '../../../translators/xml/decode.ts';
import { type Element, parseXml } from '../../../translators/xml/tree.ts';
import type { ObjectRecord } from '../../catalog/record.ts';
import { type Body, chunksOf } from '../../content/bytes.ts';
import { loadObject } from '../authorize.ts';
import type { Call } from '../call.ts';
import { fetchLocation } from '../datastreams/content.ts';

export const modelsOf = ({ object, metadata }: ObjectRecord): string[] =>
  contentModels(object.pid, metadata['RELS-EXT']);

export const triplesOf = ({ object, metadata }: ObjectRecord): Triple[] =>
  effectiveRelationships(object.pid, relationshipsOf(metadata));

/** For `catch`, where absence is an answer. */
export function unlessAbsent(error: unknown): undefined {
  if (error instanceof FedoraError && error.kind === 'notFound') return undefined;
  throw error;
}

/** The object that an `info:fedora/` URI is or is part of, if there is one. */
export async function objectAt(call: Call, uri: string): Promise<ObjectRecord | undefined> {
  const pid = pidOfUri(uri);
  return pid && looksLikePid(pid) ? loadObject(call, pid).catch(unlessAbsent) : undefined;
}

export async function wholeXml(name: string, body: Body): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunksOf(body)) {
    size += chunk.length;
    if (size > MAX_XML_BYTES) throw refused(`${name} has over ${MAX_XML_BYTES} bytes, which is too much to parse`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export function parseDocument(name: string, bytes: Buffer): Element {
  try {
    return parseXml(decodeXml(bytes));
  } catch (error) {
    throw error instanceof XmlError ? refused(`${name} is not well-formed XML: ${error.message}`) : error;
  }
}

export async function readBytes(
  call: Call,
  record: ObjectRecord,
  id: string,
  asOf?: Instant,
): Promise<Buffer | undefined> {
  const entry = findVersion(record.object, id, asOf);
  if (!entry) return undefined;
  const { content } = entry.version;
  const body = isBytes(content)
    ? await call.repository.objects.openContent(record, entry)
    : (await fetchLocation(call, content.url)).body;
  return wholeXml(`${record.object.pid}/${id}`, body);
}

export async function readDocument(
  call: Call,
  record: ObjectRecord,
  id: string,
  asOf?: Instant,
): Promise<Element | undefined> {
  const bytes = await readBytes(call, record, id, asOf);
  return bytes && parseDocument(`${record.object.pid}/${id}`, bytes);
}
