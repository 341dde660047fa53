// Makes inline XML managed content. Every version keeps its id and date.

import { toAbsoluteUrls } from '../../../translators/fedora3/datastreams/local-urls.ts';
import { managedText, managedType, type Rewriting } from '../../../translators/fedora3/datastreams/managed-xml.ts';
import type { ManagementCall } from '../../../translators/fedora3/management-call.ts';
import { fromText } from '../../../translators/model/content.ts';
import type { Instant } from '../../../translators/model/dates.ts';
import { refused } from '../../../translators/model/errors.ts';
import {
  type Datastream,
  type DatastreamVersion,
  findDatastream,
  type Version,
  withDatastream,
} from '../../../translators/model/object.ts';
import { XmlError } from '../../../translators/xml/decode.ts';
import type { ObjectRecord } from '../../catalog/record.ts';
import { toBuffer } from '../../content/bytes.ts';
import { authorize } from '../authorize.ts';
import type { Call } from '../call.ts';
import type { Change } from '../changes.ts';
import { audited, changeObject } from '../changes.ts';
import { checksumFor, hasServiceUrls } from './content.ts';
import { datastreamNotFound } from './reads.ts';

async function asManaged(
  call: Call,
  record: ObjectRecord,
  entry: DatastreamVersion,
  rewriting: Rewriting,
): Promise<Version> {
  const { datastream, version } = entry;
  const bytes = await toBuffer(await call.repository.objects.openHeldContent(record, entry));
  const stored = bytes.toString();
  if (!bytes.equals(Buffer.from(stored))) throw refused(`${version.id} is not in UTF-8, as inline XML must be`);
  // Managed content is served as it stands, so a deployment's WSDL must have the address that it was served with.
  const isWsdl = hasServiceUrls(record.object.pid, record.metadata, datastream.id, 'X');
  let text: string;
  try {
    text = managedText(isWsdl ? toAbsoluteUrls(stored, call.baseUrl) : stored, rewriting);
  } catch (error) {
    throw error instanceof XmlError ? refused(`${version.id} cannot be reformatted: ${error.message}`) : error;
  }
  const content = fromText(text);
  // The checksum of inline XML is not that of its bytes.
  const checksum = await checksumFor(call, version.checksum?.type, { controlGroup: 'M', content });
  const managed = { ...version, mimeType: managedType(version.mimeType, rewriting), checksum };
  return text === stored ? managed : { ...managed, content, snapshot: undefined };
}

/** Answers with the dates of the versions, oldest first, or with none if the datastream was managed already. */
export async function modifyDatastreamControlGroup(
  call: Call,
  pid: string,
  id: string,
  rewriting: Rewriting,
): Promise<Instant[]> {
  // Fedora 3 asks only for the first, and so never for the object's own policy.
  await authorize(call, 'reloadPolicies');
  await authorize(call, 'modifyDatastreamByValue', pid, id);
  let inline: Datastream | undefined;
  const change: Change = async (record, now) => {
    const datastream = findDatastream(record.object, id);
    if (!datastream) throw datastreamNotFound(pid, id);
    inline = datastream.controlGroup === 'X' ? datastream : undefined;
    if (datastream.controlGroup === 'M') return undefined;
    if (!inline) throw refused(`${id} is in control group ${datastream.controlGroup}, and only X can become M`);
    const versions: Version[] = [];
    for (const version of datastream.versions)
      versions.push(await asManaged(call, record, { datastream, version }, rewriting));
    const object = withDatastream(record.object, { ...datastream, controlGroup: 'M', versions });
    const justification = `Modified datastream control group for ${pid} ${id} from X to M`;
    return audited(call, object, 'modifyDatastreamControlGroup', id, now, justification);
  };
  const describe = (): ManagementCall => ({
    kind: 'controlGroup',
    pid,
    datastream: inline as Datastream,
    flags: rewriting,
  });
  await changeObject(call, pid, change, describe);
  return inline?.versions.map(({ created }) => created).sort((a, b) => a - b) ?? [];
}
