// What Fedora 4 can hold unharmed and give back unchanged.
import { type Content, digestOf, isBytes } from '../model/content.ts';
import { splitName } from '../model/identifiers.ts';
import { isAbsoluteUri, isLiteral, isUri } from '../model/triple.ts';
import { NS, RDF_TYPE } from '../model/vocabulary.ts';
import { FILENAME, HAS_DIGEST, HAS_MIME_TYPE, HAS_SIZE, type Statement } from './graph.ts';

const RESERVED_NAMESPACES = [
  NS.fedora,
  NS.ldp,
  NS.proxy,
  NS.xml,
  'http://fedora.info/definitions/v4/config#',
  'http://purl.org/vocab/vann/preferredNamespace',
  'http://www.jcp.org/',
  'http://www.modeshape.org/',
  'http://www.w3.org/2000/xmlns/',
];

const RESERVED_PREDICATES = new Set([
  HAS_DIGEST,
  HAS_SIZE,
  HAS_MIME_TYPE,
  FILENAME,
  `${NS.premis}hasFixity`,
  `${NS.premis}hasContentLocation`,
  `${NS.premis}hasContentLocationValue`,
  `${NS.iana}describes`,
  `${NS.iana}describedby`,
  // A client must not be able to point a resource at an access list of its choosing, or make it one.
  `${NS.acl}accessControl`,
  `${NS.acl}accessTo`,
]);

/** A predicate or type that belongs to Fedora 4 or the proxy, and is never a client's relationship. */
export function isReserved(uri: string): boolean {
  return RESERVED_PREDICATES.has(uri) || RESERVED_NAMESPACES.some((namespace) => uri.startsWith(namespace));
}

/** Fedora 4 resolves dot segments, and takes `http:x` and `file:x` as relative. */
function survives(uri: string): boolean {
  const relative = /^(https?|file|ftp):(?!\/\/[\w.-]+(:\d+)?([/?#]|$))/i;
  return isAbsoluteUri(uri) && !relative.test(uri) && !/[:/]\.\.?([/?#]|$)|[[\]]/.test(uri);
}

/** A predicate that does not end in an XML name is accepted, and makes its resource unreadable for good. */
function isSafeName(uri: string): boolean {
  // Fedora 4 keeps links in properties that end in _ref.
  return /^[!-~]+$/.test(uri) && survives(uri) && !!splitName(uri) && !isReserved(uri) && !uri.endsWith('_ref');
}

/** `base` is Fedora 4's own URL: a value below it would be a link, which fails if its target is absent. */
export function isStorable({ predicate, object }: Statement, base: string): boolean {
  if (!isSafeName(predicate)) return false;
  if (predicate === RDF_TYPE) return isUri(object) && isSafeName(object.uri);
  if (isUri(object)) return survives(object.uri) && !object.uri.startsWith(base);
  return !isLiteral(object) || /^([a-z]{1,8}(-[a-z\d]{1,8})*)?$/i.test(object.language ?? '');
}

const EXTERNAL_BODY = 'message/external-body';
const TOKEN = '[\\w!#$&^.+-]+';
const MEDIA_TYPE = new RegExp(`^${TOKEN}/${TOKEN}( *; *${TOKEN}=${TOKEN})*$`);

export const essenceOf = (mimeType: string): string => mimeType.replace(/;.*/s, '').trim().toLowerCase();

/** The URL as an external-body binary holds it: with nothing that Java's URI class refuses. */
export function externalUrl(url: string): string {
  const normal = URL.canParse(url) ? new URL(url).href : url;
  return normal.replace(/[^!-~]+|["<>\\^`{|}]|%(?![\dA-Fa-f]{2})/g, encodeURIComponent);
}

/** The media type of the binary that holds this content. The manifest keeps the one that the client gave. */
export function storedMimeType(mimeType: string, content: Content): string {
  if (!isBytes(content)) return `${EXTERNAL_BODY}; access-type=URL; URL="${externalUrl(content.url)}"`;
  const usable = [mimeType, essenceOf(mimeType)].find((type) => MEDIA_TYPE.test(type));
  return usable && essenceOf(usable) !== EXTERNAL_BODY ? usable : 'application/octet-stream';
}

/** The URL of an external-body binary, from its media type. */
export function externalUrlOf(mimeType: string): string | undefined {
  return essenceOf(mimeType) === EXTERNAL_BODY
    ? /;\s*url="?(.*?)"?\s*(?:;\s*access-type=\w+)?$/i.exec(mimeType)?.[1]
    : undefined;
}

export function isSameContent(a: Content, b: Content): boolean {
  if (isBytes(a) || isBytes(b)) return isBytes(a) && isBytes(b) && digestOf(a) === digestOf(b);
  return externalUrl(a.url) === externalUrl(b.url);
}

/** The `info:fedora/` URIs that Fedora 6 gives back as links from which they can be told again. */
const PLAIN_FEDORA_URI = /^info:fedora\/(?!fcr:)[A-Za-z\d.-]+:([\w.~-]|%[\dA-F]{2})+(\/[\w.-]+)*(#[\w.-]+)?$/;

/** Fedora 6 takes `info:fedora` for its own root, and has more reserved names than Fedora 4. */
export function isStorableInFedora6(statement: Statement, base: string): boolean {
  const { predicate, object } = statement;
  const uri = isUri(object) ? object.uri : '';
  if ([predicate, uri].some((name) => name.startsWith('http://mementoweb.org/ns#'))) return false;
  return isStorable(statement, base) && (!uri.startsWith('info:fedora') || PLAIN_FEDORA_URI.test(uri));
}
