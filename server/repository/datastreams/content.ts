// Takes in the content of a new version: fetches it, reads it as XML, checks it and sums it.

import { readDublinCore, writeDublinCore } from '../../../translators/fedora3/datastreams/dublin-core.ts';
import {
  holdsServiceUrls,
  SERVICE_DEPLOYMENT,
  toStoredLocation,
  toStoredUrls,
} from '../../../translators/fedora3/datastreams/local-urls.ts';
import { checksumForm, indentedForm, MAX_XML_BYTES } from '../../../translators/fedora3/inline-xml.ts';
import { isMetadataId, type Metadata, readMetadata } from '../../../translators/fedora3/metadata.ts';
import { contentModels } from '../../../translators/fedora3/rels.ts';
import { type Checksum, type ChecksumType, NO_CHECKSUM, startChecksum } from '../../../translators/model/checksum.ts';
import {
  type Bytes,
  type Content,
  fromText,
  isBytes,
  type Reference,
  withoutLogin,
} from '../../../translators/model/content.ts';
import { FedoraError, messageOf, refused } from '../../../translators/model/errors.ts';
import type { ControlGroup } from '../../../translators/model/object.ts';
import { PolicyError } from '../../../translators/xacml/policy.ts';
import { MAX_POLICY_BYTES, POLICY_ID, readPolicy } from '../../../translators/xacml/read.ts';
import { decodeXml, XmlError } from '../../../translators/xml/decode.ts';
import { type Element, parseXml } from '../../../translators/xml/tree.ts';
import type { Fetch, Fetched } from '../../access/outgoing/fetcher.ts';
import { type Body, chunksOf, openLocal, toBuffer } from '../../content/bytes.ts';
import { isDiskFull } from '../../content/spool.ts';
import type { Call } from '../call.ts';
import { isUpload } from './uploads.ts';

/** What Fedora 3 records as the checksum of external content that it cannot fetch. */
const UNREADABLE = 'ExceptionReadingStream';

/** An error goes to the log, and a query may hold a token. */
const printable = (location: string): string => withoutLogin(location).replace(/\?.*/s, '?…');

export function toReference({ baseUrl, repository }: Call, location: string, controlGroup: ControlGroup): Reference {
  if (!/^(https?|ftp|file|jar|mailto):/i.test(location) || !URL.canParse(location))
    throw refused(`Malformed URL: ${printable(location)}`);
  if (controlGroup === 'R' && /^file:/i.test(location))
    throw refused('A redirect datastream may not have a file: location');
  return { url: toStoredLocation(location, baseUrl, repository.ownUrl()) };
}

/** Fetches a datastream's location. A listed folder stands in for the Permit to read a file, but a Deny still holds. */
export async function fetchLocation(
  call: Call,
  url: string,
  options?: Pick<Fetch, 'method' | 'headers'>,
): Promise<Fetched> {
  const { repository, user, origin, hops } = call;
  const request = { ...options, hops, mayBeFile: true };
  const fetched = await repository.fetcher.fetch(url, request);
  if (!fetched.fileUri) return fetched;
  const args = { 'datastream:fileUri': fetched.fileUri };
  const { answer } = await repository.access.decide(
    { user, origin, action: 'retrieveFile', arguments: args },
    undefined,
  );
  if (answer !== 'deny') return fetched;
  fetched.body.destroy();
  throw new FedoraError('denied', 'retrieveFile is not permitted');
}

export async function fetchContent(call: Call, location: string): Promise<Bytes> {
  const { repository, spool } = call;
  if (isUpload(location)) return repository.uploads.take(location, spool);
  const { url } = toReference(call, location, 'M');
  try {
    return await spool.receive((await fetchLocation(call, url)).body);
  } catch (error) {
    if (isDiskFull(error)) throw error;
    throw refused(`${printable(location)}: ${messageOf(error)}`);
  }
}

/** Parses content that has not been stored yet. */
export async function readXml(id: string, bytes: Bytes): Promise<Element> {
  if (bytes.size > MAX_XML_BYTES)
    throw refused(`${id} has ${bytes.size} bytes, and XML that is parsed may have ${MAX_XML_BYTES}`);
  try {
    return parseXml(bytes.text ?? decodeXml(await toBuffer((await openLocal(bytes)) ?? Buffer.alloc(0))));
  } catch (error) {
    throw error instanceof XmlError ? refused(`${id} is not well-formed XML: ${error.message}`) : error;
  }
}

export async function checkPolicy(bytes: Bytes): Promise<void> {
  if (bytes.size > MAX_POLICY_BYTES) throw refused(`A POLICY may have at most ${MAX_POLICY_BYTES} bytes`);
  try {
    readPolicy(await readXml(POLICY_ID, bytes));
  } catch (error) {
    throw error instanceof PolicyError ? refused(`POLICY is not a valid policy: ${error.message}`) : error;
  }
}

/** The content as it is stored when it comes by add or modify. DC, RELS and POLICY are checked, inline or managed. */
export async function acceptContent(pid: string, id: string, controlGroup: ControlGroup, bytes: Bytes): Promise<Bytes> {
  if (id === POLICY_ID) await checkPolicy(bytes);
  if (controlGroup !== 'X' && !isMetadataId(id)) return bytes;
  const root = await readXml(id, bytes);
  if (isMetadataId(id)) readMetadata(pid, id, root);
  if (controlGroup !== 'X') return bytes;
  return fromText(indentedForm(id === 'DC' ? parseXml(writeDublinCore(pid, readDublinCore(root))) : root));
}

export function hasServiceUrls(pid: string, metadata: Metadata, id: string, controlGroup: ControlGroup): boolean {
  return (
    controlGroup === 'X' &&
    holdsServiceUrls(id) &&
    contentModels(pid, metadata['RELS-EXT']).includes(SERVICE_DEPLOYMENT)
  );
}

export function withLocalUrls({ baseUrl, repository }: Call, content: Content): Content {
  return isBytes(content) && content.text !== undefined
    ? fromText(toStoredUrls(content.text, baseUrl, repository.ownUrl()))
    : content;
}

export interface Summed {
  readonly controlGroup: ControlGroup;
  readonly content: Content;
  /** Opens the bytes, if they are already in the store. */
  readonly open?: () => Promise<Body>;
}

async function digestOf(type: ChecksumType, body: Body): Promise<string> {
  const hash = startChecksum(type);
  for await (const chunk of chunksOf(body)) hash.update(chunk);
  return hash.digest('hex');
}

/** Reads the content through, wherever it is. */
export async function computeChecksum(
  call: Call,
  type: ChecksumType,
  { controlGroup, content, open }: Summed,
): Promise<string> {
  if (!isBytes(content)) {
    const fetched = fetchLocation(call, content.url);
    return fetched.then(({ body }) => digestOf(type, body)).catch(() => UNREADABLE);
  }
  const body = (await openLocal(content)) ?? (await open?.());
  if (!body) throw new Error('The bytes to sum are nowhere');
  try {
    return await digestOf(
      type,
      controlGroup === 'X' ? Buffer.from(checksumForm((await toBuffer(body)).toString())) : body,
    );
  } catch (error) {
    throw new FedoraError('backendFailed', `The content could not be read to its end: ${messageOf(error)}`, {
      cause: error,
    });
  }
}

/** The checksum for a new version. `claimed` is the client's, which has to match. */
export async function checksumFor(
  call: Call,
  type: ChecksumType | undefined,
  summed: Summed,
  claimed?: string,
): Promise<Checksum | undefined> {
  const { controlGroup, content } = summed;
  const known = type === 'SHA-1' && controlGroup === 'M' && isBytes(content) ? content.sha1 || undefined : undefined;
  const value = type ? (known ?? (await computeChecksum(call, type, summed))) : NO_CHECKSUM.value;
  // eulfedora looks for these words.
  if (claimed !== undefined && claimed !== value) throw refused(`Checksum Mismatch: ${value}`);
  return type && { type, value };
}
