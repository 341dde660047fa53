// Writes Fedora's extension of METS: inline XML as metadata sections, and all else as files.
import { isBytes, sizeOf } from '../../model/content.ts';
import { formatDate } from '../../model/dates.ts';
import { type Datastream, type DigitalObject, STATE_NAMES, type Version } from '../../model/object.ts';
import { NS } from '../../model/vocabulary.ts';
import { base64Lines } from '../../xml/base64.ts';
import { type Markup, xml } from '../../xml/escape.ts';
import { trimSpace } from '../../xml/tree.ts';
import { DEFINITIONS } from '../answers/profiles.ts';
import { auditDatastreams, contentUrl, type ExportOptions, optional } from '../ingest-export/export.ts';

export const METS = 'http://www.loc.gov/METS/';

const MD_TYPES = ['MARC', 'EAD', 'DC', 'NISOIMG', 'LC-AV', 'VRA', 'TEIHDR', 'DDI', 'FGDC'];

/** `legacyType` is given for METS 1.0, and only then. */
function opening(object: DigitalObject, legacyType?: string): Markup {
  const { pid, label, ownerId, state, createdDate, lastModifiedDate } = object;
  const owner = ownerId && xml`<METS:agent ROLE="IPOWNER">\n<METS:name>${ownerId}</METS:name>\n</METS:agent>\n`;
  return xml`<?xml version="1.0" encoding="UTF-8" ?>
<METS:mets${optional('EXT_VERSION', legacyType ? '' : '1.1')} OBJID="${pid}"${optional('TYPE', legacyType)}
${label && xml`LABEL="${label}"\n`}xmlns:METS="${METS}"
xmlns:xlink="${`http://www.w3.org/${legacyType ? 'TR' : '1999'}/xlink`}"
xmlns:xsi="${NS.xsi}"
xsi:schemaLocation="${METS} ${DEFINITIONS}mets-fedora-ext${legacyType ? '' : '1-1'}.xsd">
<METS:metsHdr CREATEDATE="${formatDate(createdDate)}" LASTMODDATE="${formatDate(lastModifiedDate)}" RECORDSTATUS="${STATE_NAMES[state]}">
${owner}</METS:metsHdr>\n`;
}

const groupAttributes = ({ id, state, versionable }: Datastream): Markup =>
  xml`ID="${id}" STATUS="${state}" VERSIONABLE="${versionable}"`;

const versionAttributes = ({ formatUri, altIds, checksum }: Version): Markup =>
  xml`${[
    optional('FORMAT_URI', formatUri),
    optional('ALT_IDS', altIds.join(' ')),
    optional('CHECKSUM', checksum?.value),
    optional('CHECKSUMTYPE', checksum?.type),
  ]}`;

/** The kind of section and of metadata, which an object that came as METS may have in its format URI. */
function classOf({ id }: Datastream, version: Version | undefined): { section: string; type: string } {
  if (id === 'AUDIT') return { section: 'digiprovMD', type: 'FEDORA-AUDIT' };
  const pattern =
    /^info:fedora\/fedora-system:format\/xml\.mets\.((?:tech|source|rights|digiprov|desc)MD)\.([^.]+)\.?([^.]*)/;
  const [, section = 'techMD', type, other] = pattern.exec(version?.formatUri ?? '') ?? [];
  return { section, type: (type === 'OTHER' ? other : type) || 'UNSPECIFIED' };
}

const isDescriptive = (datastream: Datastream): boolean =>
  classOf(datastream, datastream.versions[0]).section === 'descMD';

async function* metadataSection(datastream: Datastream, options: ExportOptions): AsyncGenerator<string> {
  const { section } = classOf(datastream, datastream.versions[0]);
  const outer = isDescriptive(datastream) ? 'dmdSecFedora' : 'amdSec';
  // Fedora 3 spaces the audit trail otherwise.
  const [gap, lineBreak] = datastream.id === 'AUDIT' ? ['', '\n'] : [' ', ''];
  yield xml`<METS:${outer} ${groupAttributes(datastream)}>\n`.text;
  for (const version of datastream.versions) {
    const { type } = classOf(datastream, version);
    const typed = MD_TYPES.includes(type) ? xml`MDTYPE="${type}"` : xml`MDTYPE="OTHER" OTHERMDTYPE="${type}"`;
    yield xml`<METS:${section} ID="${version.id}" CREATED="${formatDate(version.created)}">
<METS:mdWrap MIMETYPE="${version.mimeType}" ${typed}${gap}${optional('LABEL', version.label)}${versionAttributes(version)}>
<METS:xmlData>\n`.text;
    yield trimSpace(await options.inlineXml({ datastream, version }));
    yield `\n</METS:xmlData>${lineBreak}</METS:mdWrap>\n</METS:${section}>\n`;
  }
  yield `</METS:${outer}>\n`;
}

async function* fileGroup(pid: string, datastream: Datastream, options: ExportOptions): AsyncGenerator<string> {
  yield xml`<METS:fileGrp ${groupAttributes(datastream)}>\n`.text;
  for (const version of datastream.versions) {
    const { id, created, mimeType, content, label } = version;
    const rest = xml`${optional('SIZE', sizeOf(content))}${versionAttributes(version)} OWNERID="${datastream.controlGroup}"`;
    yield xml`<METS:file ID="${id}" CREATED="${formatDate(created)}" MIMETYPE="${mimeType}"${rest}>\n`.text;
    if (isBytes(content) && options.context === 'archive') {
      yield '<METS:FContent> \n';
      yield* base64Lines(await options.bytes({ datastream, version }));
      yield '</METS:FContent>\n';
    } else {
      const url = contentUrl(pid, { datastream, version }, options);
      yield xml`<METS:FLocat${optional('xlink:title', label)} LOCTYPE="URL" xlink:href="${url}"/>\n`.text;
    }
    yield '</METS:file>\n';
  }
  yield '</METS:fileGrp>\n';
}

export async function* writeMets(
  object: DigitalObject,
  options: ExportOptions,
  legacyType?: string,
): AsyncGenerator<string> {
  const inline = object.datastreams.filter(({ controlGroup }) => controlGroup === 'X');
  const files = object.datastreams.filter(({ controlGroup }) => controlGroup !== 'X');
  const administrative = [...auditDatastreams(object), ...inline.filter((datastream) => !isDescriptive(datastream))];
  yield opening(object, legacyType).text;
  for (const datastream of [...inline.filter(isDescriptive), ...administrative])
    yield* metadataSection(datastream, options);
  if (files.length > 0) {
    yield '<METS:fileSec>\n<METS:fileGrp ID="DATASTREAMS">\n';
    for (const datastream of files) yield* fileGroup(object.pid, datastream, options);
    yield '</METS:fileGrp>\n</METS:fileSec>\n';
  }
  yield '</METS:mets>';
}
