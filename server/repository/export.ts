import { type ExportContext, writeFoxml } from '../../translators/fedora3/foxml/write.ts';
import { premisTriples } from '../../translators/fedora4/premis.ts';
import { type FailureKind, FedoraError, refused } from '../../translators/model/errors.ts';
import type { DatastreamVersion } from '../../translators/model/object.ts';
import type { Triple } from '../../translators/model/triple.ts';
import { FOXML_1_1 } from '../../translators/model/vocabulary.ts';
import type { ObjectRecord } from '../catalog/catalog.ts';
import { type Body, chunksOf, toBuffer } from '../fedora4/contents.ts';
import { viewable } from './authorize.ts';
import { authorize, type Call, loadObject } from './call.ts';
import { withServiceUrls } from './service-urls.ts';

const OTHER_FORMATS =
  /^(info:fedora\/fedora-system:(FOXML-1\.0|METSFedoraExt-1\.[01]|ATOM(Zip)?-1\.1)|foxml1\.0|metslikefedora1)$/;

/** `kind` is how the operation fails for a format that Fedora 3 does not know either. */
export function checkFormat(format: string | undefined, kind: FailureKind): void {
  if (!format || format === FOXML_1_1 || format.toLowerCase() === 'default') return;
  if (OTHER_FORMATS.test(format))
    throw new FedoraError('notImplemented', `The format ${format} is not supported. Use ${FOXML_1_1}`);
  throw new FedoraError(kind, `The format "${format}" is not known. Use ${FOXML_1_1}`);
}

function foxmlOf(call: Call, record: ObjectRecord, context: ExportContext): AsyncIterable<string> {
  const open = (entry: DatastreamVersion): Promise<Body> => call.repository.backend.store.openContent(record, entry);
  return writeFoxml(record.object, {
    context,
    baseUrl: call.baseUrl,
    inlineXml: async (entry) => (await toBuffer(await open(entry))).toString(),
    bytes: async (entry) => chunksOf(await open(entry)),
  });
}

export async function getObjectXML(call: Call, pid: string): Promise<AsyncIterable<string>> {
  await authorize(call, 'getObjectXML', pid);
  return foxmlOf(
    call,
    await withServiceUrls(call, await viewable(call, await loadObject(call, pid)), 'size only'),
    'storage',
  );
}

/** The audit trail, which Fedora 3 shows only in FOXML, as PREMIS events. */
export async function getEvents(call: Call, pid: string): Promise<Triple[]> {
  await authorize(call, 'getObjectXML', pid);
  return premisTriples((await loadObject(call, pid)).object);
}

export async function exportObject(
  call: Call,
  pid: string,
  format?: string,
  contextName?: string,
): Promise<AsyncIterable<string>> {
  const asked = { 'object:formatUri': format || FOXML_1_1, 'object:encoding': 'UTF-8', 'object:context': contextName };
  await authorize(call, 'export', pid, undefined, asked);
  const record = await viewable(call, await loadObject(call, pid));
  const context = (contextName || 'public').toLowerCase().replace('default', 'public');
  if (context !== 'public' && context !== 'migrate' && context !== 'archive') {
    throw refused(`The export context "${contextName}" is not public, migrate or archive`);
  }
  checkFormat(format, 'refused');
  return foxmlOf(call, await withServiceUrls(call, record, context === 'public' ? 'text' : 'size only'), context);
}
