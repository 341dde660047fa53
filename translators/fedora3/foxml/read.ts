// Turns FOXML into a submission: an object as its sender gave it, before ingest fills in and fetches the rest.
import { NO_CHECKSUM } from '../../model/checksum.ts';
import { type Content, fromText } from '../../model/content.ts';
import { type Instant, parseXsdDate } from '../../model/dates.ts';
import { refused } from '../../model/errors.ts';
import { isXmlName } from '../../model/identifiers.ts';
import {
  type ControlGroup,
  type Datastream,
  type DigitalObject,
  isReference,
  isState,
  MAX_LABEL_LENGTH,
  parseState,
  type Version,
} from '../../model/object.ts';
import { attributeOf } from '../../xml/parser.ts';
import type { ByteSink, ByteSource, StreamedDocument } from '../../xml/stream.ts';
import { childElements, childrenNamed, type Element } from '../../xml/tree.ts';
import { isAuditId, readAuditTrail } from '../datastreams/audit.ts';
import { ingestedForm, MAX_XML_BYTES } from '../inline-xml.ts';
import { invalidFoxml, parseFoxml } from './parse.ts';
import { type FoxmlVersion, PROPERTY } from './schema.ts';

export interface SubmittedVersion extends Omit<Version, 'created' | 'checksum'> {
  readonly created?: Instant;
  readonly checksumType?: string;
  readonly checksum?: string;
}

export interface SubmittedDatastream extends Omit<Datastream, 'versions'> {
  /** In control groups X and M, a URL as content is still to be fetched. */
  readonly versions: readonly SubmittedVersion[];
}

export interface Submission extends Omit<DigitalObject, 'pid' | 'createdDate' | 'lastModifiedDate' | 'datastreams'> {
  readonly pid?: string;
  readonly createdDate?: Instant;
  readonly datastreams: readonly SubmittedDatastream[];
}

export const MAX_VERSION_ID_LENGTH = 75; // the longest datastream id, a dot and a number

const attribute = (element: Element, name: string): string => attributeOf(element, name) ?? '';

export const splitAltIds = (text: string): string[] => text.split(/[ \t\r\n]+/).filter(Boolean);

function readProperties(element: Element): Omit<Submission, 'datastreams' | 'auditTrail'> {
  const values = new Map<string, string>();
  const extProperties = new Map<string, string>();
  for (const property of childElements(element)) {
    const name = attribute(property, 'NAME');
    if (property.local === 'property' && values.has(name)) throw invalidFoxml(`${name} is given twice`, property.line);
    const known = Object.values<string>(PROPERTY).includes(name);
    (known ? values : extProperties).set(name, attribute(property, 'VALUE'));
  }
  const label = values.get(PROPERTY.label) ?? '';
  if (label.length > MAX_LABEL_LENGTH)
    throw invalidFoxml(`the label has over ${MAX_LABEL_LENGTH} characters`, element.line);
  const state = parseState(values.get(PROPERTY.state) || 'A');
  if (!state) throw refused(`The state "${values.get(PROPERTY.state)}" is not Active, Inactive or Deleted`);
  const created = values.get(PROPERTY.createdDate);
  const createdDate = created ? parseXsdDate(created) : undefined;
  if (created && createdDate === undefined) throw invalidFoxml(`createdDate "${created}" is not a date`, element.line);
  return {
    state,
    label,
    ownerId: values.get(PROPERTY.ownerId) ?? '',
    createdDate,
    extProperties: [...extProperties].map(([name, value]) => ({ name, value })),
  };
}

/** Gives the text of an xmlContent. */
type InlineForm = typeof ingestedForm;
type Owner = Pick<Datastream, 'id' | 'controlGroup'>;

function readContent(
  element: Element,
  { id, controlGroup }: Owner,
  { binaries }: StreamedDocument,
  form: InlineForm,
): Content {
  if (element.local === 'contentLocation') return { url: attribute(element, 'REF').trim() };
  if (isReference(controlGroup))
    throw invalidFoxml(`control group ${controlGroup} needs a contentLocation`, element.line);
  const content = binaries.get(element) ?? fromText(form(id, element.children));
  if (content.text && content.size > MAX_XML_BYTES) {
    throw invalidFoxml(`xmlContent is over ${MAX_XML_BYTES} bytes; send it as managed content`, element.line);
  }
  return content;
}

function readVersion(element: Element, owner: Owner, parsed: StreamedDocument, form: InlineForm): SubmittedVersion {
  const id = attribute(element, 'ID');
  if (!isXmlName(id) || id.length > MAX_VERSION_ID_LENGTH) {
    throw invalidFoxml(`the version id "${id}" is too long or is not an XML name`, element.line);
  }
  const children = childElements(element);
  const digest = children.find(({ local }) => local === 'contentDigest');
  const checksumType = digest && attributeOf(digest, 'TYPE');
  const checksum = digest && attributeOf(digest, 'DIGEST');
  if (checksum !== undefined && !checksumType)
    throw invalidFoxml('contentDigest has a DIGEST but no TYPE', element.line);
  return {
    id,
    label: attribute(element, 'LABEL'),
    created: parseXsdDate(attribute(element, 'CREATED')),
    mimeType: attribute(element, 'MIMETYPE') || (owner.controlGroup === 'X' ? 'text/xml' : ''),
    formatUri: attribute(element, 'FORMAT_URI'),
    altIds: splitAltIds(attribute(element, 'ALT_IDS')),
    checksumType,
    checksum: checksum === NO_CHECKSUM.value ? undefined : checksum || undefined,
    content: readContent(children.at(-1) as Element, owner, parsed, form),
  };
}

function readDatastream(element: Element, parsed: StreamedDocument, form: InlineForm): SubmittedDatastream {
  const owner = { id: attribute(element, 'ID'), controlGroup: attribute(element, 'CONTROL_GROUP') as ControlGroup };
  const state = attribute(element, 'STATE');
  return {
    ...owner,
    state: isState(state) ? state : 'A',
    versionable: !['false', '0'].includes(attribute(element, 'VERSIONABLE')),
    versions: childElements(element).map((version) => readVersion(version, owner, parsed, form)),
  };
}

function checkDistinctIds(elements: readonly Element[]): void {
  const seen = new Set<string>();
  for (const element of elements) {
    const id = attribute(element, 'ID');
    if (seen.has(id)) throw invalidFoxml(`the ID ${id} is used twice`, element.line);
    seen.add(id);
  }
}

export async function readFoxml(
  source: ByteSource,
  newSink: () => ByteSink,
  version: FoxmlVersion = '1.1',
): Promise<Submission> {
  const parsed = await parseFoxml(source, newSink, version);
  checkDistinctIds(childrenNamed(parsed.root, 'datastream').flatMap((each) => [each, ...childElements(each)]));
  return submissionOf(parsed);
}

const isAudit = (element: Element): boolean => isAuditId(attribute(element, 'ID'));

export function submissionOf(parsed: StreamedDocument, form: InlineForm = ingestedForm): Submission {
  // Fedora 3 too drops the disseminators of FOXML 1.0.
  const [properties, ...datastreams] = childElements(parsed.root).filter(({ local }) => local !== 'disseminator');
  const audits = datastreams.filter(isAudit);
  const versioned = audits.find((audit) => childElements(audit).length > 1);
  if (versioned) throw invalidFoxml('AUDIT may have only one version', versioned.line);
  return {
    ...readProperties(properties as Element),
    pid: attributeOf(parsed.root, 'PID'),
    datastreams: datastreams
      .filter((element) => !isAudit(element))
      .map((element) => readDatastream(element, parsed, form)),
    auditTrail: audits.flatMap(readAuditTrail),
  };
}
