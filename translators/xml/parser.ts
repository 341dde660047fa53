import { SaxesParser, type SaxesTagNS } from 'saxes';
import { XmlError } from './decode.ts';
import { forbiddenCharacter } from './escape.ts';

export type Parser = SaxesParser<{ xmlns: true }>;

export interface Attribute {
  /** As written, with its prefix. */
  readonly name: string;
  readonly prefix: string;
  readonly local: string;
  readonly uri: string;
  readonly value: string;
}

export interface Tag {
  readonly name: string;
  readonly prefix: string;
  readonly local: string;
  readonly uri: string;
  /** Its `xmlns` attributes. */
  readonly declarations: readonly Attribute[];
  readonly attributes: readonly Attribute[];
}

const MAX_EXPANSION = 1_000_000;
const MAX_NESTING = 64;
const SHALLOW = 16;
/** A namespace is declared once, and is then part of the name of every element that uses it. */
const MAX_NAMESPACE_LENGTH = 2048;
const ENTITY_DECLARATION = /<!ENTITY\s+([^\s%]+)\s+(?:"([^"<]*)"|'([^'<]*)')\s*>/g;

function character(code: number): string | undefined {
  return code <= 0x10ffff && !forbiddenCharacter(String.fromCodePoint(code)) ? String.fromCodePoint(code) : undefined;
}

/** Makes a DOCTYPE's plain-text entities known. One that is external or holds markup stays undefined, and so is refused. */
function declareEntities(parser: Parser, doctype: string): void {
  let budget = MAX_EXPANSION;
  let nesting = 0;
  const spend = (text: string): string => {
    budget -= text.length;
    if (budget < 0) throw new XmlError(`entities expand to more than ${MAX_EXPANSION} characters`);
    return text;
  };
  const resolve = (whole: string, hex?: string, decimal?: string, name?: string): string => {
    const code = hex ? Number.parseInt(hex, 16) : Number(decimal);
    const text = name ? parser.ENTITIES[name] : character(code);
    if (text === undefined) throw new XmlError(`${whole} is not defined`);
    return text;
  };
  for (const [, name = '', doubleQuoted, singleQuoted = ''] of doctype.matchAll(ENTITY_DECLARATION)) {
    if (name in parser.ENTITIES) continue;
    const source = doubleQuoted ?? singleQuoted;
    let text: string | undefined;
    let expanding = false;
    const get = (): string => {
      if (text === undefined && expanding) throw new XmlError(`the entity ${name} refers to itself`);
      expanding = true;
      if (++nesting > MAX_NESTING) throw new XmlError(`entities are nested more than ${MAX_NESTING} deep`);
      text ??= source.replace(/&(?:#x([\da-f]+)|#(\d+)|([^&;\s]+));/gi, resolve);
      nesting--;
      return spend(text);
    };
    Object.defineProperty(parser.ENTITIES, name, { get });
  }
}

interface Scopes {
  readonly tags: readonly { readonly ns: Record<string, string> }[];
  readonly topNS: Record<string, string>;
}

/** V8 gives a subclass room for the handlers. Without it, the seventh turns the parser into a slow dictionary. */
class RoomyParser extends SaxesParser<{ xmlns: true; defaultXMLVersion: '1.0'; forceXMLVersion: true }> {
  /** saxes looks for a prefix in every open element. Deep in a document, the parent is told what was found. */
  override resolve(prefix: string): string | undefined {
    const { tags, topNS } = this as unknown as Scopes;
    const uri = super.resolve(prefix);
    const parent = tags.length > SHALLOW && topNS[prefix] === undefined ? tags.at(-1) : undefined;
    if (parent && (uri !== undefined || prefix === '')) parent.ns[prefix] = uri ?? '';
    return uri;
  }
}

/** A parser that knows namespaces, fetches nothing, and throws XmlError with the line at fault. */
export function createParser(): Parser {
  const parser = new RoomyParser({ xmlns: true, defaultXMLVersion: '1.0', forceXMLVersion: true });
  parser.on('doctype', (doctype) => declareEntities(parser, doctype));
  parser.on('error', (error) => {
    throw new XmlError(error.message.replace(/^(\d+):\d+: (.*?)\.?$/, '$2 (line $1)'));
  });
  return parser;
}

export function toTag({ name, prefix, local, uri, attributes }: SaxesTagNS): Tag {
  const all = Object.values(attributes);
  const declares = (attribute: Attribute): boolean => attribute.name === 'xmlns' || attribute.prefix === 'xmlns';
  if (all.some((attribute) => attribute.value.length > MAX_NAMESPACE_LENGTH && declares(attribute)))
    throw new XmlError(`${name} declares a namespace of over ${MAX_NAMESPACE_LENGTH} characters`);
  return {
    name,
    prefix,
    local,
    uri,
    declarations: all.filter((attribute) => declares(attribute) && attribute.name !== 'xmlns:xml'),
    attributes: all.filter((attribute) => !declares(attribute)),
  };
}

export function attributeOf(tag: Tag, local: string, uri = ''): string | undefined {
  return tag.attributes.find((attribute) => attribute.local === local && attribute.uri === uri)?.value;
}
