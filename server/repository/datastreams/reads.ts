// Reading datastreams.

import { hash } from 'node:crypto';
import { type DatastreamProfile, profileOf } from '../../../translators/fedora3/answers/profiles.ts';
import { downloadFileName } from '../../../translators/fedora3/datastreams/file-name.ts';
import { toLocalUrls } from '../../../translators/fedora3/datastreams/local-urls.ts';
import { OMITTED } from '../../../translators/fedora3/messages/atom-entry.ts';
import { NO_CHECKSUM } from '../../../translators/model/checksum.ts';
import { fromText, textOf } from '../../../translators/model/content.ts';
import { formatDate, type Instant } from '../../../translators/model/dates.ts';
import { FedoraError } from '../../../translators/model/errors.ts';
import {
  type DatastreamVersion,
  findDatastream,
  findVersion,
  newestFirst,
  versionAt,
} from '../../../translators/model/object.ts';
import { asOfArguments } from '../../../translators/xacml/request.ts';
import type { ObjectRecord } from '../../catalog/record.ts';
import type { Body, ByteRange } from '../../content/bytes.ts';
import { authorize, loadObject } from '../authorize.ts';
import type { Call } from '../call.ts';
import { dateArgument, tell } from '../messages.ts';
import { withServiceUrls } from '../methods/service-urls.ts';
import { computeChecksum } from './content.ts';

export class DatastreamNotFound extends FedoraError {}

export function datastreamNotFound(pid: string, id: string, asOf?: Instant): FedoraError {
  return new DatastreamNotFound(
    'notFound',
    `No datastream could be found: ${pid} has no datastream "${id}"${asOf === undefined ? '' : ` as of ${formatDate(asOf)}`}`,
  );
}

const loadShown = async (call: Call, pid: string): Promise<ObjectRecord> =>
  await withServiceUrls(call, await loadObject(call, pid));

const versionsAt = ({ object }: ObjectRecord, asOf?: Instant): DatastreamVersion[] =>
  object.datastreams
    .map((datastream) => ({ datastream, version: versionAt(datastream, asOf) }))
    .filter((entry): entry is DatastreamVersion => entry.version !== undefined);

async function validated(call: Call, record: ObjectRecord, entry: DatastreamVersion): Promise<DatastreamProfile> {
  const { checksum, content } = entry.version;
  if (!checksum) return { ...entry, checksumValid: true };
  const { controlGroup } = entry.datastream;
  const open = (): Promise<Body> => call.repository.objects.rereadContent(record, entry);
  // A WSDL may have been summed with the server's address or with its stand-in.
  const text = textOf(content);
  for (const form of text === undefined ? [content] : [content, fromText(toLocalUrls(text, call.baseUrl))]) {
    const value = await computeChecksum(call, checksum.type, { controlGroup, content: form, open });
    if (value === checksum.value) return { ...entry, checksumValid: true };
  }
  return { ...entry, checksumValid: false };
}

export async function listDatastreams(call: Call, pid: string, asOf?: Instant): Promise<DatastreamVersion[]> {
  await authorize(call, 'listDatastreams', pid, undefined, asOfArguments(asOf));
  return versionsAt(await loadObject(call, pid), asOf);
}

export interface ProfileQuery {
  readonly asOf?: Instant;
  readonly validateChecksum?: boolean;
}

export async function getDatastreams(
  call: Call,
  pid: string,
  query: ProfileQuery,
  state?: string,
): Promise<DatastreamProfile[]> {
  await authorize(call, 'getDatastreams', pid, undefined, { 'datastream:state': state, ...asOfArguments(query.asOf) });
  const record = await loadShown(call, pid);
  const profiles: DatastreamProfile[] = [];
  for (const entry of versionsAt(record, query.asOf).filter(({ datastream }) => !state || datastream.state === state)) {
    profiles.push(profileOf(record.object, query.validateChecksum ? await validated(call, record, entry) : entry));
  }
  const args = { pid, asOfDateTime: dateArgument(query.asOf), dsState: state ?? null };
  await tell(call, { method: 'getDatastreams', pid, args, result: OMITTED });
  return profiles;
}

export async function getDatastream(
  call: Call,
  pid: string,
  id: string,
  query: ProfileQuery = {},
): Promise<DatastreamProfile> {
  await authorize(call, 'getDatastream', pid, id, asOfArguments(query.asOf));
  const record = await loadShown(call, pid);
  const entry = findVersion(record.object, id, query.asOf);
  const args = { pid, dsID: id, asOfDateTime: dateArgument(query.asOf) };
  await tell(call, { method: 'getDatastream', pid, args, result: entry ? OMITTED : 'null' });
  if (!entry) throw datastreamNotFound(pid, id, query.asOf);
  return profileOf(record.object, query.validateChecksum ? await validated(call, record, entry) : entry);
}

/** Answers with the checksum if the content still has it. */
export async function compareDatastreamChecksum(call: Call, pid: string, id: string, asOf?: Instant): Promise<string> {
  await authorize(call, 'compareDatastreamChecksum', pid, id, asOfArguments(asOf));
  const record = await loadShown(call, pid);
  const entry = findVersion(record.object, id, asOf);
  if (!entry) throw datastreamNotFound(pid, id, asOf);
  const { checksumValid } = await validated(call, record, entry);
  const result = checksumValid ? (entry.version.checksum ?? NO_CHECKSUM).value : 'Checksum validation error';
  await tell(call, { method: 'compareDatastreamChecksum', pid, args: { pid, dsID: id }, result });
  return result;
}

/** Newest first. */
export async function getDatastreamHistory(call: Call, pid: string, id: string): Promise<DatastreamProfile[]> {
  await authorize(call, 'getDatastreamHistory', pid, id);
  const { object } = await loadShown(call, pid);
  const datastream = findDatastream(object, id);
  await tell(call, { method: 'getDatastreamHistory', pid, args: { pid, dsID: id }, result: OMITTED });
  if (!datastream) throw datastreamNotFound(pid, id);
  return newestFirst(datastream).map((version) => profileOf(object, { datastream, version }));
}

/** A version that is ready to be served. Nothing is fetched until it is opened. */
export interface Dissemination extends DatastreamVersion {
  readonly etag: string;
  fileName(mimeType: string): string;
  /** For inline and managed content. */
  open(range?: ByteRange): Promise<Body>;
}

export async function getDatastreamDissemination(
  call: Call,
  pid: string,
  id: string,
  asOf?: Instant,
): Promise<Dissemination> {
  await authorize(call, 'getDatastreamDissemination', pid, id, asOfArguments(asOf));
  const { objects, settings } = call.repository;
  const record = await loadShown(call, pid).catch(async (error) => {
    const mayBeDamaged = error instanceof FedoraError && error.kind === 'backendFailed';
    const salvaged = mayBeDamaged && (await objects.salvage(pid, id).catch(() => undefined));
    return salvaged && findVersion(salvaged.object, id, asOf) ? salvaged : Promise.reject(error);
  });
  const entry = findVersion(record.object, id, asOf);
  if (!entry) throw datastreamNotFound(pid, id, asOf);
  const { datastream, version } = entry;
  // What is rebuilt from triples keeps its id and date when they change.
  const rebuilt = datastream.binary === undefined && record.fingerprint ? textOf(version.content) : '';
  return {
    datastream,
    version,
    etag: version.checksum?.value ?? hash('md5', `${pid}${id}${version.id}${version.created}${rebuilt}`),
    fileName: (mimeType) =>
      downloadFileName(
        pid,
        entry,
        record.metadata['RELS-INT'],
        settings.fileNaming,
        settings.extensions.get(mimeType.trim()),
      ),
    open: (range) => objects.openContent(record, entry, range),
  };
}
