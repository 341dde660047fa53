// Turns an Atom feed into a submission.
import { NO_CHECKSUM } from '../../model/checksum.ts';
import type { Bytes, Content } from '../../model/content.ts';
import { nextId, pidOfUri } from '../../model/identifiers.ts';
import type { AuditRecord, ControlGroup } from '../../model/object.ts';
import { NS } from '../../model/vocabulary.ts';
import { attributeOf } from '../../xml/parser.ts';
import { type ByteSink, type ByteSource, type Grammar, parseStream } from '../../xml/stream.ts';
import { childrenNamed, type Element, textContent } from '../../xml/tree.ts';
import { isAuditId, readAuditTrail } from '../datastreams/audit.ts';
import { type Submission, type SubmittedDatastream, type SubmittedVersion, splitAltIds } from '../foxml/read.ts';
import { checked, embeddedXml, invalidDocument, readDate, readState } from '../ingest-export/submissions.ts';
import { ATOM, holdingOf } from './content.ts';

/** The files that come with the feed in a zip. */
export interface Files {
  bytes(name: string): Promise<Bytes>;
  xml(name: string): Promise<Element>;
}

const SHORT_TYPES = new Map(Object.entries({ text: 'text/plain', html: 'text/html', xhtml: 'application/xhtml+xml' }));

const typeOf = (content: Element): string => attributeOf(content, 'type') ?? 'text';

const GRAMMAR: Grammar = {
  invalid: invalidDocument,
  enter(element, ancestors) {
    const { name, local, uri, line } = element;
    if (ancestors.length === 0 && (local !== 'feed' || uri !== ATOM))
      throw invalidDocument(`${name} is no Atom feed`, line);
    if (ancestors.at(-1)?.local === 'content')
      throw invalidDocument('content that is not typed as XML holds XML', line);
    return local === 'content' && !attributeOf(element, 'src') ? holdingOf(typeOf(element)) : 'value';
  },
};

const textOf = (element: Element, name: string): string => childrenNamed(element, name).map(textContent)[0] ?? '';
const categories = (element: Element, name: string): Element[] =>
  childrenNamed(element, 'category').filter((category) => attributeOf(category, 'scheme') === NS.model + name);
const termOf = (element: Element, name: string): string | undefined =>
  categories(element, name).map((category) => attributeOf(category, 'term'))[0];
const parentOf = (entry: Element): string | undefined =>
  childrenNamed(entry, 'in-reply-to').map((reply) => attributeOf(reply, 'ref') ?? '')[0];

function contentElement(entry: Element): Element {
  const [content] = childrenNamed(entry, 'content');
  if (!content) throw invalidDocument('a version has no content', entry.line);
  return content;
}

/** An empty default namespace only undoes that of the feed. */
const withoutUndoing = (content: Element): Element => ({
  ...content,
  children: content.children.map((node) =>
    node.kind === 'element' ? { ...node, declarations: node.declarations.filter(({ value }) => value) } : node,
  ),
});

const idOf = (element: Element): string => textOf(element, 'id').trim();

/** The versions by the datastream that they reply to. Both are in Fedora 3's order, by date and id, not the feed's. */
function threadsOf(entries: readonly Element[]): Map<string, Element[]> {
  const replies = entries
    .filter((entry) => parentOf(entry) !== undefined)
    .map((entry) => ({ entry, id: idOf(entry), date: readDate(textOf(entry, 'updated')) ?? Number.MAX_SAFE_INTEGER }))
    .sort((a, b) => a.date - b.date || Number(a.id > b.id) - Number(a.id < b.id));
  const threads = new Map<string, Element[]>();
  for (const { entry } of replies) {
    const parent = parentOf(entry) ?? '';
    threads
      .set(parent, threads.get(parent) ?? [])
      .get(parent)
      ?.push(entry);
  }
  return threads;
}

function readVersion(entry: Element, id: string, content: Content, isRewritten: boolean): SubmittedVersion {
  const [type, checksum] = [typeOf(contentElement(entry)), termOf(entry, 'digest')];
  return {
    id,
    label: termOf(entry, 'label') ?? '',
    created: readDate(textOf(entry, 'updated')),
    mimeType: SHORT_TYPES.get(type) ?? type,
    formatUri: termOf(entry, 'formatURI') ?? '',
    altIds: splitAltIds(termOf(entry, 'altIds') ?? ''),
    checksumType: termOf(entry, 'digestType'),
    checksum: isRewritten || checksum === NO_CHECKSUM.value ? undefined : checksum || undefined,
    content,
  };
}

async function readDatastream(
  id: string,
  entry: Element,
  replies: readonly Element[],
  binaries: ReadonlyMap<Element, Bytes>,
  files?: Files,
): Promise<SubmittedDatastream> {
  const controlGroup = (termOf(entry, 'controlGroup') ?? '') as ControlGroup;
  const versions: SubmittedVersion[] = [];
  let nextNumber = 0;
  for (const reply of replies) {
    const element = contentElement(reply);
    const [src, title] = [attributeOf(element, 'src'), textOf(reply, 'title')];
    const linked = src && (files && !URL.canParse(src) ? await files.bytes(src) : { url: src });
    const kept = linked || binaries.get(element);
    const versionId = title.startsWith(id) && /\.\w+$/.test(title) ? title : `${id}.${nextNumber}`;
    nextNumber = Math.max(nextNumber, Number(nextId(`${id}.`, [{ id: versionId }]).slice(id.length + 1)));
    const content = kept ?? embeddedXml(id, withoutUndoing(element), controlGroup);
    // Managed XML within a feed no longer has the bytes that were summed.
    versions.push(readVersion(reply, versionId, content, !kept && controlGroup === 'M'));
  }
  const versionable = termOf(entry, 'versionable')?.toLowerCase() !== 'false';
  return { id, controlGroup, state: readState(termOf(entry, 'state')), versionable, versions };
}

async function readAudit(reply: Element, files?: Files): Promise<AuditRecord[]> {
  const content = contentElement(reply);
  const src = attributeOf(content, 'src');
  if (src && !files) throw invalidDocument('AUDIT must be within the feed', reply.line);
  return readAuditTrail(src && files ? await files.xml(src) : content);
}

export async function readAtom(source: ByteSource, newSink: () => ByteSink, files?: Files): Promise<Submission> {
  const { root, binaries } = await parseStream(source, GRAMMAR, newSink);
  const entries = childrenNamed(root, 'entry');
  const threads = threadsOf(entries);
  const parents = new Map<string, Element>();
  for (const entry of entries.filter((each) => parentOf(each) === undefined)) {
    if (parents.has(idOf(entry))) throw invalidDocument(`the id ${idOf(entry)} is used twice`, entry.line);
    parents.set(idOf(entry), entry);
  }
  const [datastreams, auditTrail]: [SubmittedDatastream[], AuditRecord[][]] = [[], []];
  for (const uri of new Set([...threads.keys(), ...parents.keys()])) {
    const [entry, replies = [], id = ''] = [parents.get(uri), threads.get(uri), uri.split('/')[2]];
    if (!entry) throw invalidDocument('a version replies to no datastream', replies[0]?.line);
    if (isAuditId(id)) for (const reply of replies) auditTrail.push(await readAudit(reply, files));
    else datastreams.push(await readDatastream(id, entry, replies, binaries, files));
  }
  return checked({
    pid: pidOfUri(idOf(root)) ?? idOf(root),
    label: textOf(root, 'title'),
    state: readState(termOf(root, 'state')),
    ownerId: childrenNamed(root, 'author').map((author) => textOf(author, 'name'))[0] ?? '',
    createdDate: readDate(termOf(root, 'createdDate')),
    extProperties: categories(root, 'extProperty').map((category) => ({
      name: attributeOf(category, 'term') ?? '',
      value: attributeOf(category, 'label') ?? '',
    })),
    datastreams,
    auditTrail: auditTrail.flat(),
  });
}
