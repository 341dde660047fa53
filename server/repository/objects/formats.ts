// Picks the reader or the writer of a format.

import { ZIP_MANIFEST } from '../../../translators/fedora3/atom/content.ts';
import { readAtom } from '../../../translators/fedora3/atom/read.ts';
import { type FileNamer, writeAtom } from '../../../translators/fedora3/atom/write.ts';
import { SERVICE_DEPLOYMENT } from '../../../translators/fedora3/datastreams/local-urls.ts';
import { readFoxml, type Submission } from '../../../translators/fedora3/foxml/read.ts';
import { writeFoxml } from '../../../translators/fedora3/foxml/write.ts';
import {
  auditDatastreams,
  type ExportContext,
  type ExportOptions,
} from '../../../translators/fedora3/ingest-export/export.ts';
import type { Format } from '../../../translators/fedora3/ingest-export/formats.ts';
import { readMets } from '../../../translators/fedora3/mets/read.ts';
import { writeMets } from '../../../translators/fedora3/mets/write.ts';
import { type Bytes, isBytes, textOf } from '../../../translators/model/content.ts';
import { objectUri } from '../../../translators/model/identifiers.ts';
import type { DatastreamVersion, DigitalObject } from '../../../translators/model/object.ts';
import type { ByteSink, ByteSource } from '../../../translators/xml/stream.ts';
import type { ObjectRecord } from '../../catalog/record.ts';
import { type Body, chunksOf, toBuffer } from '../../content/bytes.ts';
import { readZip, writeZip } from '../../content/zip.ts';
import type { Call } from '../call.ts';
import { readXml } from '../datastreams/content.ts';
import { modelsOf } from '../methods/documents.ts';

export interface Exported {
  readonly mimeType: string;
  readonly parts: AsyncIterable<string | Buffer>;
}

export async function readSubmission(
  { spool }: Call,
  format: Format,
  document: AsyncIterable<Buffer>,
): Promise<Submission> {
  const newSink = (): ByteSink => spool.sink();
  if (format.family === 'FOXML') return readFoxml(document, newSink, format.version);
  if (format.family === 'METS') return readMets(document, newSink);
  if (format.family === 'Atom') return readAtom(document, newSink);
  // A zip's directory is at its end.
  const { file = '' } = await spool.receive(document);
  return readZip(file, (open) => {
    const bytes = (name: string): Promise<Bytes> => spool.receive(open(name));
    return readAtom(open(ZIP_MANIFEST), newSink, { bytes, xml: async (name) => readXml(name, await bytes(name)) });
  });
}

function exportOptions({ repository, baseUrl }: Call, record: ObjectRecord, context: ExportContext): ExportOptions {
  const open = async (entry: DatastreamVersion): Promise<Body> => {
    const text = textOf(entry.version.content);
    return text === undefined ? repository.objects.openContent(record, entry) : Buffer.from(text);
  };
  return {
    context,
    baseUrl,
    inlineXml: async (entry) => (await toBuffer(await open(entry))).toString(),
    bytes: async (entry) => chunksOf(await open(entry)),
  };
}

/** What Fedora 2 would call the object, which the 1.0 formats must say. */
function legacyTypeOf(record: ObjectRecord): string {
  const models = modelsOf(record);
  if (models.includes(objectUri('fedora-system:ServiceDefinition-3.0'))) return 'FedoraBDefObject';
  return models.includes(SERVICE_DEPLOYMENT) ? 'FedoraBMechObject' : 'FedoraObject';
}

function atomZip({ repository }: Call, object: DigitalObject, options: ExportOptions): AsyncIterable<Buffer> {
  const files = new Map<string, () => Promise<ByteSource | AsyncIterable<string>>>();
  const names = new Map<string, string>();
  const keyOf: FileNamer = ({ datastream, version }) => `${datastream.id}/${version.id}/${version.created}`;
  for (const datastream of [...object.datastreams, ...auditDatastreams(object)]) {
    for (const version of datastream.versions.filter(({ content }) => isBytes(content))) {
      const known = datastream.controlGroup === 'X' ? 'xml' : repository.settings.extensions.get(version.mimeType);
      // Two datastreams may have a version id in common.
      let name = `${version.id}.${known ?? 'dat'}`;
      while (files.has(name) || name === ZIP_MANIFEST) name = `_${name}`;
      names.set(keyOf({ datastream, version }), name);
      files.set(name, () => options.bytes({ datastream, version }));
    }
  }
  files.set(ZIP_MANIFEST, async () => writeAtom(object, options, (entry) => names.get(keyOf(entry)) ?? ''));
  return writeZip(files);
}

export const foxmlOf = (call: Call, record: ObjectRecord, context: ExportContext): AsyncIterable<string> =>
  writeFoxml(record.object, exportOptions(call, record, context));

export function writeExport(
  call: Call,
  record: ObjectRecord,
  context: ExportContext,
  { family, version }: Format,
): Exported {
  const [{ object }, options] = [record, exportOptions(call, record, context)];
  if (family === 'ATOMZip') return { mimeType: 'application/zip', parts: atomZip(call, object, options) };
  if (family === 'Atom') return { mimeType: 'text/xml', parts: writeAtom(object, options) };
  const write = family === 'METS' ? writeMets : writeFoxml;
  return { mimeType: 'text/xml', parts: write(object, options, version === '1.0' ? legacyTypeOf(record) : undefined) };
}
