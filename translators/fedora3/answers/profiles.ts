// The XML answers about objects and datastreams. Some clients match literal text, so even the spacing is Fedora 3's.

import { NO_CHECKSUM } from '../../model/checksum.ts';
import { isBytes, sizeOf } from '../../model/content.ts';
import { formatDate, type Instant } from '../../model/dates.ts';
import { derived } from '../../model/derived.ts';
import type { ControlGroup, Datastream, DatastreamVersion, DigitalObject } from '../../model/object.ts';
import { NS } from '../../model/vocabulary.ts';
import { type Markup, xml } from '../../xml/escape.ts';
import { toAbsoluteUrls } from '../datastreams/local-urls.ts';

export const DEFINITIONS = 'http://www.fedora.info/definitions/1/0/';
export const ACCESS = `${DEFINITIONS}access/`;
export const MANAGEMENT = `${DEFINITIONS}management/`;
export const DECLARATION: Markup = xml`<?xml version="1.0" encoding="UTF-8"?>`;

const XSD = xml`xmlns:xsd="http://www.w3.org/2001/XMLSchema"`;
const XSI = xml`xmlns:xsi="${NS.xsi}"`;

/** By schema, of which there are few. Nearly every answer starts with them. */
const knownAttributes = new Map<string, { namespace: string; attributes: Markup }>();

export function schemaAttributes(namespace: string, schema: string): Markup {
  const known = knownAttributes.get(schema);
  if (known?.namespace === namespace) return known.attributes;
  const attributes = xml`${XSD} ${XSI} xsi:schemaLocation="${namespace} ${schema.includes(':') ? schema : DEFINITIONS + schema}"`;
  knownAttributes.set(schema, { namespace, attributes });
  return attributes;
}

/** What an answer needs to know of the request. */
export interface Viewpoint {
  readonly pid: string;
  readonly baseUrl: string;
  readonly asOf?: Instant;
}

export interface DatastreamProfile extends DatastreamVersion {
  readonly checksumValid?: boolean;
  /** The control group of the nearest datastream before it that has a location. */
  readonly follows?: ControlGroup;
}

const groupsBefore = derived((datastreams: readonly Datastream[]) => {
  const groups = new Map<string, ControlGroup | undefined>();
  let last: ControlGroup | undefined;
  for (const { id, controlGroup } of datastreams) {
    groups.set(id, last);
    if (controlGroup !== 'X') last = controlGroup;
  }
  return groups;
});

/** Fedora 3 gives inline XML the location type of what it read last, and Islandora's client expects that. */
export function profileOf({ datastreams }: DigitalObject, entry: DatastreamVersion): DatastreamProfile {
  return { follows: groupsBefore(datastreams).get(entry.datastream.id), ...entry };
}

export const dateAttribute = (name: string, date: Instant | undefined): Markup | undefined =>
  date === undefined ? undefined : xml` ${name}="${formatDate(date)}"`;

/** Encodes as Java's URLEncoder does. */
export const objectUrl = (baseUrl: string, pid: string): string =>
  `${baseUrl}/objects/${encodeURIComponent(pid).replaceAll('~', '%7E')}`;

export const internalId = (pid: string, { datastream, version }: DatastreamVersion): string =>
  `${pid}+${datastream.id}+${version.id}`;

/** The pages of methods and of datastreams, to which a profile links. */
export function indexUrls({ pid, baseUrl, asOf }: Viewpoint): { methods: string; items: string } {
  const start = `${objectUrl(baseUrl, pid)}/methods`;
  // Fedora 3 leaves a slash out of the dated link.
  const slash = asOf === undefined ? '/' : '';
  const query = asOf === undefined ? '' : `?asOfDateTime=${formatDate(asOf)}`;
  return {
    methods: `${start}${slash}fedora-system%3A3/viewMethodIndex${query}`,
    items: `${start}/fedora-system%3A3/viewItemIndex${query}`,
  };
}

export function objectProfile(viewpoint: Viewpoint, object: DigitalObject, models: readonly string[]): string {
  const { pid, asOf } = viewpoint;
  const { methods, items } = indexUrls(viewpoint);
  const parts = [
    xml`${DECLARATION}<objectProfile  xmlns="${ACCESS}"  ${schemaAttributes(ACCESS, 'objectProfile.xsd')}`,
    xml` pid="${pid}"${dateAttribute('dateTime', asOf)} >`,
    xml`<objLabel>${object.label}</objLabel><objOwnerId>${object.ownerId}</objOwnerId>`,
    xml`<objModels>${models.map((model) => xml`<model>${model}</model>`)}</objModels>`,
    xml`<objCreateDate>${formatDate(object.createdDate)}</objCreateDate>`,
    xml`<objLastModDate>${formatDate(object.lastModifiedDate)}</objLastModDate>`,
    xml`<objDissIndexViewURL>${methods}</objDissIndexViewURL>`,
    xml`<objItemIndexViewURL>${items}</objItemIndexViewURL>`,
    xml`<objState>${object.state}</objState></objectProfile>`,
  ];
  return xml`${parts}`.text;
}

export function objectHistory(pid: string, dates: readonly Instant[]): string {
  const start = xml`<fedoraObjectHistory  xmlns="${ACCESS}" ${schemaAttributes(ACCESS, 'fedoraObjectHistory.xsd')} pid="${pid}" >`;
  const changes = dates.map((date) => xml`<objectChangeDate>${formatDate(date)}</objectChangeDate>`);
  return xml`${DECLARATION}${start}${changes}</fedoraObjectHistory>`.text;
}

/** Fedora 3 reads the METS metadata type back out of a format URI that it once made from it. */
function infoType({ datastream, version }: DatastreamVersion): string {
  const [, type, other] =
    /^info:fedora\/fedora-system:format\/xml\.mets\.\w+\.([^.]+)\.?([^.]*)/.exec(version.formatUri) ?? [];
  return (datastream.controlGroup === 'X' && (type === 'OTHER' ? other : type)) || '';
}

/** The elements of a datastream profile, in order. */
export function profileFields(
  { pid, baseUrl }: Viewpoint,
  profile: DatastreamProfile,
): [string, string | number | boolean][] {
  const { datastream, version, checksumValid } = profile;
  const checksum = version.checksum ?? NO_CHECKSUM;
  const located = datastream.controlGroup === 'X' ? (profile.follows ?? 'X') : datastream.controlGroup;
  const fields: [string, string | number | boolean][] = [
    ['dsLabel', version.label],
    ['dsVersionID', version.id],
    ['dsCreateDate', formatDate(version.created)],
    ['dsState', datastream.state],
    ['dsMIME', version.mimeType],
    ['dsFormatURI', version.formatUri],
    ['dsControlGroup', datastream.controlGroup],
    ['dsSize', sizeOf(version.content)],
    ['dsVersionable', datastream.versionable],
    ['dsInfoType', infoType(profile)],
    ['dsLocation', isBytes(version.content) ? internalId(pid, profile) : toAbsoluteUrls(version.content.url, baseUrl)],
    ['dsLocationType', { X: '', M: 'INTERNAL_ID', E: 'URL', R: 'URL' }[located]],
    ['dsChecksumType', checksum.type],
    ['dsChecksum', checksum.value],
  ];
  if (checksumValid !== undefined) fields.push(['dsChecksumValid', checksumValid]);
  for (const altId of version.altIds) fields.push(['dsAltID', altId]);
  return fields;
}

function profileElements(viewpoint: Viewpoint, profile: DatastreamProfile, prefix = ''): Markup[] {
  return profileFields(viewpoint, profile).map(([name, value]) => xml`<${prefix}${name}>${value}</${prefix}${name}>\n`);
}

const naming = (pid: string, id: string): Markup => xml`pid="${pid}" dsID="${id}"`;

export function datastreamProfile(viewpoint: Viewpoint, profile: DatastreamProfile): string {
  const namespaces = xml`xmlns="${MANAGEMENT}"  ${schemaAttributes(MANAGEMENT, 'datastreamProfile.xsd')}`;
  const start = xml`<datastreamProfile  ${namespaces} ${naming(viewpoint.pid, profile.datastream.id)}${dateAttribute('dateTime', viewpoint.asOf)}>`;
  return xml`${DECLARATION}${start}${profileElements(viewpoint, profile)}</datastreamProfile>`.text;
}

export function datastreamHistory(viewpoint: Viewpoint, id: string, history: readonly DatastreamProfile[]): string {
  const name = naming(viewpoint.pid, id);
  const start = xml`<datastreamHistory  xmlns="${MANAGEMENT}" ${schemaAttributes(MANAGEMENT, 'datastreamHistory.xsd')} ${name}>`;
  const profiles = history.map(
    (profile) => xml`<datastreamProfile ${name}>${profileElements(viewpoint, profile)}</datastreamProfile>`,
  );
  return xml`${DECLARATION}${start}${profiles}</datastreamHistory>`.text;
}

const listAttributes = ({ pid, baseUrl, asOf }: Viewpoint): Markup =>
  xml`pid="${pid}"${dateAttribute('asOfDateTime', asOf)} baseURL="${baseUrl}/"`;

export function datastreamList(viewpoint: Viewpoint, list: readonly DatastreamVersion[]): string {
  const schema = xml`xsi:schemaLocation="${ACCESS} http://www.fedora-commons.org/definitions/1/0/listDatastreams.xsd"`;
  const start = xml`<objectDatastreams  xmlns="${ACCESS}" ${XSD}  ${XSI}  ${schema} ${listAttributes(viewpoint)} >`;
  const entries = list.map(
    ({ datastream, version }) =>
      xml`    <datastream dsid="${datastream.id}" label="${version.label}" mimeType="${version.mimeType}" />`,
  );
  return xml`${DECLARATION}${start}${entries}</objectDatastreams>`.text;
}

export function datastreamProfileList(viewpoint: Viewpoint, list: readonly DatastreamProfile[]): string {
  const schema = schemaAttributes(ACCESS, `${viewpoint.baseUrl}/schema/listDatastreams.xsd`);
  const start = xml`<objectDatastreams xmlns="${ACCESS}" xmlns:apim="${MANAGEMENT}" ${schema} ${listAttributes(viewpoint)} >`;
  const entries = list.map(
    (profile) =>
      xml`<datastreamProfile ${naming(viewpoint.pid, profile.datastream.id)} >${profileElements(viewpoint, profile, 'apim:')}</datastreamProfile>`,
  );
  return xml`${DECLARATION}${start}${entries}</objectDatastreams>`.text;
}
