// Turns Fedora's extension of METS, 1.0 or 1.1, into a submission.
import { NO_CHECKSUM } from '../../model/checksum.ts';
import type { ControlGroup } from '../../model/object.ts';
import { NS, RDF_TYPE } from '../../model/vocabulary.ts';
import { attributeOf } from '../../xml/parser.ts';
import { type ByteSink, type ByteSource, type Grammar, parseStream, type StreamedDocument } from '../../xml/stream.ts';
import { childElements, childrenNamed, type Element, textContent } from '../../xml/tree.ts';
import { isAuditId, readAuditTrail } from '../datastreams/audit.ts';
import { type Submission, type SubmittedDatastream, type SubmittedVersion, splitAltIds } from '../foxml/read.ts';
import { checked, embeddedXml, invalidDocument, readDate, readState } from '../ingest-export/submissions.ts';
import { METS } from './write.ts';

const SECTIONS = ['dmdSecFedora', 'amdSec'];

/** Of version 1.0. Fedora 3 too drops them. */
const DISSEMINATORS = ['structMap', 'behaviorSec'];

const isLegacy = (root: Element | undefined): boolean => !attribute(root, 'EXT_VERSION');

const GRAMMAR: Grammar = {
  invalid: invalidDocument,
  enter({ name, local, uri, line }, ancestors) {
    if (uri !== METS || (ancestors.length === 0 && local !== 'mets'))
      throw invalidDocument(`${name} is not the element of METS that belongs here`, line);
    // To pass over these would be to lose their content.
    if (['dmdSec', 'mdRef', 'binData'].includes(local)) throw invalidDocument(`${name} cannot be ingested`, line);
    if (ancestors.length === 1 && DISSEMINATORS.includes(local) && !isLegacy(ancestors[0]))
      throw invalidDocument(`${name} is not an element of METSFedoraExt-1.1`, line);
    return local === 'xmlData' ? 'xml' : local === 'FContent' ? 'base64' : 'value';
  },
};

/** By its local name, since the two versions differ in the namespace of XLink. */
const attribute = (element: Element | undefined, name: string): string =>
  element?.attributes.find(({ local }) => local === name)?.value ?? '';

function readVersion(element: Element, described: Element): Omit<SubmittedVersion, 'label' | 'content'> {
  const checksum = attribute(described, 'CHECKSUM');
  return {
    id: attribute(element, 'ID'),
    created: readDate(attribute(element, 'CREATED')),
    mimeType: attribute(described, 'MIMETYPE'),
    formatUri: attribute(described, 'FORMAT_URI'),
    altIds: splitAltIds(attribute(described, 'ALT_IDS')),
    checksumType: attribute(described, 'CHECKSUMTYPE') || undefined,
    checksum: checksum === NO_CHECKSUM.value ? undefined : checksum || undefined,
  };
}

const readGroup = (element: Element, controlGroup: string, versions: SubmittedVersion[]): SubmittedDatastream => ({
  id: attribute(element, 'ID'),
  controlGroup: controlGroup as ControlGroup,
  state: readState(attribute(element, 'STATUS')),
  versionable: !['false', '0'].includes(attribute(element, 'VERSIONABLE')),
  versions,
});

function readSection(section: Element): SubmittedDatastream {
  const id = attribute(section, 'ID');
  const versions = childElements(section).map((element) => {
    const [wrap] = childrenNamed(element, 'mdWrap');
    const [data] = wrap ? childrenNamed(wrap, 'xmlData') : [];
    if (!wrap || !data) throw invalidDocument(`${element.name} must hold mdWrap and xmlData`, element.line);
    const version = readVersion(element, wrap);
    const content = embeddedXml(id, data);
    return { ...version, mimeType: version.mimeType || 'text/xml', label: attribute(wrap, 'LABEL'), content };
  });
  return readGroup(section, 'X', versions);
}

function readFiles(group: Element, document: StreamedDocument): SubmittedDatastream[] {
  const files = childrenNamed(group, 'file');
  const nested = childrenNamed(group, 'fileGrp').flatMap((inner) => readFiles(inner, document));
  if (files.length === 0) return nested;
  const controlGroup = attribute(files[0], 'OWNERID');
  const versions = files.map((file) => {
    const [holder, ...others] = childElements(file);
    const content = (holder && document.binaries.get(holder)) ?? { url: attribute(holder, 'href').trim() };
    if (others.length > 0 || ('url' in content && !content.url))
      throw invalidDocument('a file must hold one FContent, or one FLocat with an xlink:href', file.line);
    if (attribute(file, 'OWNERID') !== controlGroup)
      throw invalidDocument('the files of a group differ in OWNERID', file.line);
    return { ...readVersion(file, file), label: attribute(holder, 'title'), content };
  });
  return [readGroup(group, controlGroup, versions), ...nested];
}

const legacyProperties = (root: Element): Submission['extProperties'] => [
  { name: `${NS.model}contentModel`, value: attribute(root, 'PROFILE') },
  { name: RDF_TYPE, value: attribute(root, 'TYPE') },
];

export async function readMets(source: ByteSource, newSink: () => ByteSink): Promise<Submission> {
  const document = await parseStream(source, GRAMMAR, newSink);
  const { root } = document;
  const [header] = childrenNamed(root, 'metsHdr');
  const owner = header && childrenNamed(header, 'agent').findLast((agent) => attribute(agent, 'ROLE') === 'IPOWNER');
  const sections = childElements(root).filter(({ local }) => SECTIONS.includes(local));
  const isAudit = (section: Element): boolean => isAuditId(attribute(section, 'ID'));
  const files = childrenNamed(root, 'fileSec').flatMap((section) => readFiles(section, document));
  if (files.some(({ id }) => isAuditId(id))) throw invalidDocument('AUDIT must be an amdSec');
  return checked({
    pid: attributeOf(root, 'OBJID') || undefined,
    label: attribute(root, 'LABEL'),
    state: readState(attribute(header, 'RECORDSTATUS')),
    ownerId: owner ? childrenNamed(owner, 'name').map(textContent).join('') : '',
    createdDate: readDate(attribute(header, 'CREATEDATE')),
    extProperties: isLegacy(root) ? legacyProperties(root) : [],
    datastreams: [...sections.filter((section) => !isAudit(section)).map(readSection), ...files],
    auditTrail: sections.filter(isAudit).flatMap(readAuditTrail),
  });
}
