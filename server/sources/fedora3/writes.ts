// Has Fedora 3 make a write that the proxy has checked, and whose content it has received.
import type { DatastreamCall, ManagementCall } from '../../../translators/fedora3/management-call.ts';
import { NO_CHECKSUM } from '../../../translators/model/checksum.ts';
import { isBytes } from '../../../translators/model/content.ts';
import { openLocal } from '../../content/bytes.ts';
import { attached, type Management } from './management.ts';

async function locationOf(fedora3: Management, { content, bytes }: DatastreamCall): Promise<string | undefined> {
  if (content && !isBytes(content)) return content.url;
  return bytes && fedora3.upload(() => openLocal(bytes));
}

async function putDatastream(fedora3: Management, write: DatastreamCall): Promise<void> {
  const { pid, datastream, version, actions, bytes, logMessage = '' } = write;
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

export function makeInFedora3(fedora3: Management, call: ManagementCall): Promise<unknown> {
  if (call.kind === 'method') return fedora3.call(call.method, call.args);
  if (call.kind === 'datastream') return putDatastream(fedora3, call);
  return fedora3.modifyControlGroup(call.pid, call.datastream, call.flags);
}
