// The calls to Fedora 3 that make up one write of a datastream, once the proxy has checked it and received its content.
import type { SoapRecord } from '../../translators/fedora3/soap/response.ts';
import { NO_CHECKSUM } from '../../translators/model/checksum.ts';
import { type Bytes, type Content, isBytes } from '../../translators/model/content.ts';
import type { DatastreamVersion } from '../../translators/model/object.ts';
import { openLocal } from '../fedora4/contents.ts';
import { attached, type Management } from './management.ts';

/** The datastream and its version as the write should leave them. */
export interface PlannedWrite extends DatastreamVersion {
  readonly pid: string;
  readonly actions: readonly string[];
  /** What the request brought, if anything. */
  readonly content?: Content;
  readonly bytes?: Bytes;
}

async function contentArgument(
  fedora3: Management,
  action: string,
  { content, bytes }: PlannedWrite,
): Promise<SoapRecord> {
  if (action === 'modifyDatastreamByValue') return { dsContent: bytes && attached(bytes) };
  if (action.startsWith('set')) return {};
  if (content && !isBytes(content)) return { dsLocation: content.url };
  return { dsLocation: bytes && (await fedora3.upload(() => openLocal(bytes))) };
}

export async function putInFedora3(
  fedora3: Management,
  write: PlannedWrite,
  { logMessage = '' }: { logMessage?: string },
): Promise<void> {
  const { pid, datastream, version } = write;
  const args = {
    pid,
    dsID: datastream.id,
    altIDs: { item: version.altIds },
    dsLabel: version.label,
    versionable: datastream.versionable,
    MIMEType: version.mimeType,
    formatURI: version.formatUri,
    controlGroup: datastream.controlGroup,
    dsState: datastream.state,
    checksumType: (version.checksum ?? NO_CHECKSUM).type,
    // With the sum that the proxy made, Fedora 3 checks that it got the same bytes.
    checksum: datastream.controlGroup === 'M' && write.bytes ? version.checksum?.value : undefined,
    logMessage,
  };
  for (const action of write.actions)
    await fedora3.call(action, { ...args, ...(await contentArgument(fedora3, action, write)) });
}
