import { parseFormat } from '../../../translators/fedora3/ingest-export/formats.ts';
import { OMITTED } from '../../../translators/fedora3/messages/atom-entry.ts';
import { premisTriples } from '../../../translators/ldp/mapping/premis.ts';
import { FedoraError, refused } from '../../../translators/model/errors.ts';
import type { Triple } from '../../../translators/model/triple.ts';
import { FOXML_1_1 } from '../../../translators/model/vocabulary.ts';
import { authorize, loadObject, viewable } from '../authorize.ts';
import type { Call } from '../call.ts';
import { tell } from '../messages.ts';
import { withServiceUrls } from '../methods/service-urls.ts';
import { type Exported, foxmlOf, writeExport } from './formats.ts';
import { remembering } from './stored-xml.ts';

const STORED_XML = { 'object:encoding': 'UTF-8' };

export async function getObjectXML(call: Call, pid: string): Promise<string | AsyncIterable<string>> {
  await authorize(call, 'getObjectXML', pid, undefined, STORED_XML);
  const record = await withServiceUrls(call, await viewable(call, await loadObject(call, pid)), 'size only');
  await tell(call, { method: 'getObjectXML', pid, args: { pid }, result: OMITTED });
  return remembering(record.object, () => foxmlOf(call, record, 'storage'));
}

/** FOXML cannot say what a migration restricted by other means than a POLICY, so a copy would be open to all. */
export async function refuseIfRestricted(call: Call, pid: string): Promise<void> {
  await authorize(call, 'getObjectXML', pid, undefined, STORED_XML);
  const kinds = new Set((await loadObject(call, pid)).restrictions?.map(({ kind }) => kind));
  if (kinds.size > 0)
    throw new FedoraError(
      'conflict',
      `A copy would lose its restriction ${[...kinds].join(' and ')}. Give it a POLICY, and switch that restriction off in the layout`,
    );
}

/** The audit trail, which Fedora 3 shows only in FOXML, as PREMIS events. */
export async function getEvents(call: Call, pid: string): Promise<Triple[]> {
  await authorize(call, 'getObjectXML', pid, undefined, STORED_XML);
  return premisTriples((await loadObject(call, pid)).object);
}

export async function exportObject(call: Call, pid: string, format?: string, contextName?: string): Promise<Exported> {
  const asked = { 'object:formatUri': format || FOXML_1_1, 'object:encoding': 'UTF-8', 'object:context': contextName };
  await authorize(call, 'export', pid, undefined, asked);
  const record = await viewable(call, await loadObject(call, pid));
  const context = (contextName || 'public').toLowerCase().replace('default', 'public');
  if (context !== 'public' && context !== 'migrate' && context !== 'archive') {
    throw refused(`The export context "${contextName}" is not public, migrate or archive`);
  }
  const shown = await withServiceUrls(call, record, context === 'public' ? 'text' : 'size only');
  return writeExport(call, shown, context, parseFormat(format, 'refused'));
}
