// Writes FOXML. eulfedora scans it with a pattern, so the prefix and the order of attributes are Fedora 3's.
import { isBytes, sizeOf } from '../../model/content.ts';
import { formatDate } from '../../model/dates.ts';
import { datastreamUri, objectUri } from '../../model/identifiers.ts';
import {
  type Datastream,
  type DatastreamVersion,
  type DigitalObject,
  STATE_NAMES,
  type Version,
} from '../../model/object.ts';
import { NS, RDF_TYPE } from '../../model/vocabulary.ts';
import { base64Lines } from '../../xml/base64.ts';
import { type Markup, xml } from '../../xml/escape.ts';
import { trimSpace } from '../../xml/tree.ts';
import { DECLARATION, DEFINITIONS, internalId } from '../answers/profiles.ts';
import { auditDatastreams, contentUrl, type ExportOptions, optional } from '../ingest-export/export.ts';
import { FOXML, PROPERTY } from './schema.ts';

const xmlContent = (text: string): string => `<foxml:xmlContent>\n${trimSpace(text)}\n</foxml:xmlContent>\n`;
const location = (type: string, ref: string): string =>
  xml`<foxml:contentLocation TYPE="${type}" REF="${ref}"/>\n`.text;

function opening(object: DigitalObject, { context }: ExportOptions, legacyType?: string): Markup {
  const property = (element: string, name: string, value: string): Markup =>
    xml`<foxml:${element} NAME="${name}" VALUE="${value}"/>\n`;
  const properties = [
    legacyType && property('property', RDF_TYPE, NS.model + legacyType),
    property('property', PROPERTY.state, STATE_NAMES[object.state]),
    property('property', PROPERTY.label, object.label),
    property('property', PROPERTY.ownerId, object.ownerId),
    property('property', PROPERTY.createdDate, formatDate(object.createdDate)),
    property('property', PROPERTY.lastModifiedDate, formatDate(object.lastModifiedDate)),
    object.extProperties.map(({ name, value }) => property('extproperty', name, value)),
  ];
  return xml`${DECLARATION}
<foxml:digitalObject${optional('VERSION', legacyType ? '' : '1.1')} PID="${object.pid}"${optional('FEDORA_URI', context === 'public' ? objectUri(object.pid) : '')}
xmlns:foxml="${FOXML}"
xmlns:xsi="${NS.xsi}"
xsi:schemaLocation="${FOXML} ${DEFINITIONS}foxml1-${legacyType ? 0 : 1}.xsd">
<foxml:objectProperties>
${properties}</foxml:objectProperties>\n`;
}

function datastreamStart(
  pid: string,
  { id, state, controlGroup, versionable }: Omit<Datastream, 'versions'>,
  { context }: ExportOptions,
): string {
  const uri = optional('FEDORA_URI', context === 'public' ? datastreamUri(pid, id) : '');
  return xml`<foxml:datastream ID="${id}"${uri} STATE="${state}" CONTROL_GROUP="${controlGroup}" VERSIONABLE="${versionable}">\n`
    .text;
}

function versionStart(version: Omit<Version, 'content'>, size: number): string {
  const { id, label, created, altIds, mimeType, formatUri, checksum } = version;
  const attributes = [
    xml`ID="${id}" LABEL="${label}" CREATED="${formatDate(created)}"${optional('ALT_IDS', altIds.join(' '))}`,
    xml` MIMETYPE="${mimeType}"${optional('FORMAT_URI', formatUri)}${optional('SIZE', size)}`,
  ];
  const digest = checksum && xml`<foxml:contentDigest TYPE="${checksum.type}" DIGEST="${checksum.value}"/>\n`;
  return xml`<foxml:datastreamVersion ${attributes}>\n${digest}`.text;
}

async function* versionContent(pid: string, entry: DatastreamVersion, options: ExportOptions): AsyncGenerator<string> {
  const { datastream, version } = entry;
  const { context } = options;
  if (!isBytes(version.content)) {
    yield location('URL', contentUrl(pid, entry, options));
  } else if (datastream.controlGroup === 'X') {
    yield xmlContent(await options.inlineXml(entry));
  } else if (context === 'archive') {
    yield '<foxml:binaryContent> \n';
    yield* base64Lines(await options.bytes(entry));
    yield '</foxml:binaryContent> \n';
  } else {
    yield location('INTERNAL_ID', context === 'storage' ? internalId(pid, entry) : contentUrl(pid, entry, options));
  }
}

/** `legacyType` is given for FOXML 1.0, and only then. */
export async function* writeFoxml(
  object: DigitalObject,
  options: ExportOptions,
  legacyType?: string,
): AsyncGenerator<string> {
  yield opening(object, options, legacyType).text;
  for (const datastream of [...auditDatastreams(object), ...object.datastreams]) {
    yield datastreamStart(object.pid, datastream, options);
    for (const version of datastream.versions) {
      yield versionStart(version, sizeOf(version.content));
      yield* versionContent(object.pid, { datastream, version }, options);
      yield '</foxml:datastreamVersion>\n';
    }
    yield '</foxml:datastream>\n';
  }
  yield '</foxml:digitalObject>';
}
