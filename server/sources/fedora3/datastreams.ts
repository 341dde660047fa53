// The calls to Fedora 3 that make up one write of a datastream, once the proxy has checked it and received its content.
import { NO_CHECKSUM } from '../../../translators/model/checksum.ts';
import { type Bytes, type Content, isBytes } from '../../../translators/model/content.ts';
import type { DatastreamVersion } from '../../../translators/model/object.ts';
import { openLocal } from '../../content/bytes.ts';
import { attached, type Management } from './management.ts';

/** The datastream and its version as the write should leave them. */
export interface PlannedWrite extends DatastreamVersion {
  readonly pid: string;
  readonly actions: readonly string[];
  /** What the request brought, if anything. */
  readonly content?: Content;
  readonly bytes?: Bytes;
}

async function locationOf(fedora3: Management, { content, bytes }: PlannedWrite): Promise<string | undefined> {
  if (content && !isBytes(content)) return content.url;
  return bytes && fedora3.upload(() => openLocal(bytes));
}

export async function putInFedora3(
  fedora3: Management,
  write: PlannedWrite,
  { logMessage = '' }: { logMessage?: string },
): Promise<void> {
  const { pid, datastream, version, actions, bytes } = write;
  const isByValue = actions.includes('modifyDatastreamByValue');
  const args = {
    dsLabel: version.label,
    versionable: datastream.versionable,
    formatURI: version.formatUri,
    dsState: datastream.state,
    dsLocation: isByValue ? undefined : await locationOf(fedora3, write),
    checksumType: (version.checksum ?? NO_CHECKSUM).type,
    // With the sum that the proxy made, Fedora 3 checks that it got the same bytes.
    checksum: datastream.controlGroup === 'M' && bytes ? version.checksum?.value : undefined,
    logMessage,
  };
  const [{ id: dsID, controlGroup }, { mimeType, altIds }, value] = [
    datastream,
    version,
    isByValue ? bytes : undefined,
  ];
  if (actions.length > 1) {
    const query = new URLSearchParams();
    for (const [name, given] of Object.entries({ ...args, mimeType, ignoreContent: !value }))
      if (given !== undefined) query.set(name, String(given));
    for (const id of altIds) query.append('altIDs', id);
    return fedora3.modifyDatastream(pid, dsID, query, value);
  }
  const content = { controlGroup, MIMEType: mimeType, dsContent: value && attached(value) };
  await fedora3.call(actions[0] ?? '', { ...args, ...content, pid, dsID, altIDs: { item: altIds } });
}
