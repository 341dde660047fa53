// Fedora 3 rewrites inline XML, and clients depend on the size and checksum of what comes out.
import { XmlError } from '../xml/decode.ts';
import { escapeMatches, escapeXml } from '../xml/escape.ts';
import type { Attribute } from '../xml/parser.ts';
import { concatenated, type Element, isElement, type Node, parseXml, trimSpace } from '../xml/tree.ts';
import { holdsServiceUrls } from './datastreams/local-urls.ts';

/** Inline XML, DC and RELS are parsed whole, so they have a limit that managed content has not. */
export const MAX_XML_BYTES = 32 * 1024 * 1024;

type NamedValue = Pick<Attribute, 'name' | 'value'>;

const byName = (attributes: readonly Attribute[]): Attribute[] =>
  attributes.toSorted((a, b) => (a.name < b.name ? -1 : 1));

function writeAttributes(attributes: readonly NamedValue[], escapeValue = escapeXml): string {
  return attributes.map(({ name, value }) => ` ${name}="${escapeValue(value)}"`).join('');
}

/** Keeps the characters that a parser would otherwise turn into other white space. */
const escapeText = (text: string): string => escapeMatches(text, /[&<>\r]/g);
const escapeAttribute = (text: string): string => escapeMatches(text, /[&<"\t\n\r]/g);

/** `scope` has the prefixes declared so far, and is left as it was found. */
function asWritten(node: Node, scope: Set<string>, lossless = false): string {
  if ('text' in node) return lossless ? escapeText(node.text) : escapeXml(node.text);
  if (!isElement(node)) return lossless ? node.markup : '';
  const added: string[] = [];
  const declare = (prefix: string): void => {
    scope.add(prefix);
    added.push(prefix);
  };
  for (const { local } of node.declarations) if (!scope.has(local)) declare(local);
  const declarations: NamedValue[] = [...node.declarations];
  // A prefix declared outside the content comes along. The default namespace does not: it is FOXML's own.
  for (const { prefix, uri } of [node, ...node.attributes]) {
    if (!prefix || scope.has(prefix)) continue;
    declare(prefix);
    declarations.push({ name: `xmlns:${prefix}`, value: uri });
  }
  const children = concatenated(node.children, (child) => asWritten(child, scope, lossless));
  for (const prefix of added) scope.delete(prefix);
  const attributes = writeAttributes([...declarations, ...node.attributes], lossless ? escapeAttribute : escapeXml);
  return `<${node.name}${attributes}>${children}</${node.name}>`;
}

/** What Fedora 3 serves of an xmlContent in its own storage. */
export const rewritten = (nodes: readonly Node[]): string =>
  nodes.map((node) => asWritten(node, new Set(['xml']))).join('');

/** The stored form of a document that is not indented: white space and the order of attributes are kept. */
export const storedForm = (root: Element): string => `\n${rewritten([root])}\n`;

/** Managed XML within another document: comments and instructions are kept, which inline XML loses. */
export const losslessForm = (root: Element): string => asWritten(root, new Set(['xml']), true);

const COPY_BUFFER = 4096;

/**
 * The stored form of an xmlContent. Fedora 3 copies it through a buffer, and turns round the white space at the end
 * of each bufferful. That is repeated here where it only moves a line break, which changes no size or checksum.
 */
export function ingestedForm(id: string, nodes: readonly Node[]): string {
  const text = rewritten(nodes);
  // Fedora 3 writes these by another way.
  if (holdsServiceUrls(id)) return `\n${trimSpace(text)}\n`;
  let copied = '';
  for (let start = 0; start < text.length; start += COPY_BUFFER) {
    const buffer = text.slice(start, start + COPY_BUFFER);
    let end = buffer.length;
    while (end > 1 && buffer.charCodeAt(end - 1) <= 0x20) end--;
    const space = buffer.slice(end);
    copied += space.includes('\n') ? buffer.slice(0, end) + [...space].reverse().join('') : buffer;
  }
  return `\n${trimSpace(copied)}\n`;
}

function indented(element: Element, depth: number, inPreserved: boolean): string {
  const space = element.attributes.find(({ name }) => name === 'xml:space')?.value;
  const preserved = space === undefined ? inPreserved : space === 'preserve';
  const lineAt = (level: number): string => (preserved ? '' : `\n${'  '.repeat(level)}`);
  let last: 'start' | 'text' | 'markup' = 'start';
  let children = '';
  for (const child of element.children) {
    if ('text' in child) {
      if ((child.kind === 'text' && !preserved ? trimSpace(child.text) : child.text) === '') continue;
      children += escapeXml(child.text);
      last = 'text';
      continue;
    }
    if (child.kind === 'comment' || (isElement(child) && last !== 'text')) children += lineAt(depth + 1);
    if (isElement(child)) children += indented(child, depth + 1, preserved);
    last = 'markup';
  }
  const attributes = writeAttributes([...byName(element.declarations), ...byName(element.attributes)]);
  return `<${element.name}${attributes}>${children}${last === 'markup' ? lineAt(depth) : ''}</${element.name}>`;
}

/** The stored form of XML that came by add or modify. */
export const indentedForm = (root: Element): string => `\n${indented(root, 0, false)}\n`;

function compact(node: Node): string {
  if (!isElement(node)) return 'text' in node ? escapeMatches(node.text, /[&<>\u{10000}-\u{10FFFF}]/gu) : '';
  const escapeValue = (value: string): string => escapeMatches(value, /[&<"\u{10000}-\u{10FFFF}]/gu);
  const start = node.name + writeAttributes(byName([...node.declarations, ...node.attributes]), escapeValue);
  return node.children.length > 0 ? `<${start}>${concatenated(node.children, compact)}</${node.name}>` : `<${start}/>`;
}

/** What Fedora 3 sums for inline XML, which is not the bytes that it serves. */
export function checksumForm(stored: string): string {
  try {
    const lines = compact(parseXml(stored)).split('\n');
    return `<?xml version="1.0" encoding="UTF-8"?>${lines.map(trimSpace).join('')}`;
  } catch (error) {
    // FOXML allows several roots in xmlContent. Those are summed as they stand.
    if (error instanceof XmlError) return stored;
    throw error;
  }
}
