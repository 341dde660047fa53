// What inline XML may be turned into when it becomes managed content.
import { escapeMatches } from '../../xml/escape.ts';
import { isElement, type Node, parseXml } from '../../xml/tree.ts';
import { indentedForm } from '../inline-xml.ts';

/** Under the names of the control URL's parameters. */
export type Rewriting = Readonly<Record<'addXMLHeader' | 'reformat' | 'setMIMETypeCharset', boolean>>;

const HEADER = '<?xml version="1.0" encoding="UTF-8"?>\n';

/** Unlike the stored form of inline XML, this has short empty elements and leaves quotes in text alone. */
function written(node: Node): string {
  if (!isElement(node)) return 'text' in node ? escapeMatches(node.text, /[&<>\r]/g) : '';
  const attributes = [...node.declarations, ...node.attributes]
    .toSorted((a, b) => (a.name < b.name ? -1 : 1))
    .map(({ name, value }) => ` ${name}="${escapeMatches(value, /[&<"\t\n\r]/g)}"`);
  const start = node.name + attributes.join('');
  return node.children.length > 0 ? `<${start}>${node.children.map(written).join('')}</${node.name}>` : `<${start}/>`;
}

const reformatted = (inline: string): string => `${written(parseXml(indentedForm(parseXml(inline))))}\n`;

export function managedText(inline: string, { addXMLHeader, reformat }: Rewriting): string {
  return (addXMLHeader ? HEADER : '') + (reformat ? reformatted(inline) : inline);
}

/** A type that names a charset already is left as it is. */
export function managedType(type: string, { setMIMETypeCharset }: Rewriting): string {
  return !setMIMETypeCharset || /charset=/i.test(type) ? type : `${type.trim() || 'text/xml'}; charset=UTF-8`;
}
