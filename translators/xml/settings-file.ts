// Reads a site's settings files with fast-xml-parser. Every value stays the text that Java would have read.
import { type XMLMetaData, XMLParser, XMLValidator } from 'fast-xml-parser';
import { messageOf } from '../model/errors.ts';
import { XmlError } from './decode.ts';
import { forbiddenCharacter } from './escape.ts';
import type { Attribute } from './parser.ts';
import { type Element, isElement, type Node } from './tree.ts';

/** A node in the parser's ordered form: one key is its name, and holds its children or its text. */
type Parsed = Readonly<Record<string | symbol, unknown>>;
type Table = ReadonlyMap<string, string>;

const [TEXT, CDATA, ATTRIBUTES, MARK] = ['#text', '#cdata', ':@', '@'];
const PLACE = XMLParser.getMetaDataSymbol() as symbol;
const PREDEFINED: Table = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));
const NAMESPACES: Table = new Map([
  ['', ''],
  ['xml', 'http://www.w3.org/XML/1998/namespace'],
]);
const MAX_EXPANSION = 1_000_000;

function fail(problem: string, line: number): never {
  throw new XmlError(`${problem} (line ${line})`);
}

const lineBreaksIn = (text: string): number => text.split('\n').length - 1;

class TreeReader {
  readonly #text: string;
  #entities: Table = new Map();
  #budget = MAX_EXPANSION;
  /** Elements come in order, so lines are counted from the last one. */
  #last = { index: 0, line: 1 };

  constructor(text: string) {
    this.#text = text;
  }

  read(): Element[] {
    const parser = new XMLParser({
      preserveOrder: true,
      captureMetaData: true,
      ignoreAttributes: false,
      attributeNamePrefix: MARK,
      cdataPropName: CDATA,
      ignorePiTags: true,
      parseTagValue: false,
      trimValues: false,
      // Its own decoder passes over what it does not know, so references are resolved below, where the line is known.
      entityDecoder: {
        addInputEntities: (entities) => {
          this.#entities = new Map(Object.entries(entities));
        },
        decode: (text) => text,
        setExternalEntities: () => {},
        setXmlVersion: () => {},
        reset: () => {},
      },
    });
    let top: Parsed[];
    try {
      top = parser.parse(this.#text);
    } catch (error) {
      // The validator skips the DOCTYPE, so that is where the parser can still find a fault.
      fail(messageOf(error), lineBreaksIn(this.#text.slice(0, Math.max(this.#text.indexOf('<!DOCTYPE'), 0))) + 1);
    }
    return top.map((node) => this.#node(node, NAMESPACES)).filter(isElement);
  }

  #resolve(text: string, within: readonly string[] = []): string {
    return text.replace(/&(?:#x([\da-fA-F]+);|#(\d+);|([^&;\s]+);)?/g, (whole, hex, decimal, name = '') => {
      const code = hex ? Number.parseInt(hex, 16) : Number(decimal);
      if (code <= 0x10ffff && !forbiddenCharacter(String.fromCodePoint(code))) return String.fromCodePoint(code);
      const [plain, declared] = [PREDEFINED.get(name), this.#entities.get(name)];
      if (plain) return plain;
      if (declared === undefined || within.includes(name))
        fail(whole === '&' ? 'an & must be written as &amp;' : 'a reference after & is not defined', this.#last.line);
      this.#budget -= declared.length + 1;
      if (this.#budget < 0) fail(`entities expand to more than ${MAX_EXPANSION} characters`, this.#last.line);
      return this.#resolve(declared, [...within, name]);
    });
  }

  #node(node: Parsed, outer: Table): Node {
    const name = Object.keys(node).find((key) => key !== ATTRIBUTES) ?? TEXT;
    if (name === TEXT) return { kind: 'text', text: this.#resolve(String(node[TEXT])) };
    const children = node[name] as Parsed[];
    if (name === CDATA) return { kind: 'cdata', text: children.map((child) => child[TEXT]).join('') };
    const index = (node[PLACE] as XMLMetaData).startIndex ?? this.#last.index;
    const line = this.#last.line + lineBreaksIn(this.#text.slice(this.#last.index, index));
    this.#last = { index, line };
    const namespaces = new Map(outer);
    const values = Object.entries((node[ATTRIBUTES] ?? {}) as Record<string, string>).map(([marked, raw]) => {
      if (raw.includes('<')) fail('a < must be written as &lt;', line);
      const [key, value] = [marked.slice(MARK.length), this.#resolve(raw.replace(/[\t\n]/g, ' '))];
      const declares = /^xmlns(:|$)/.test(key);
      if (declares) namespaces.set(key.slice('xmlns:'.length), value);
      return { key, value, declares };
    });
    const named = (whole: string, isAttribute: boolean): Omit<Attribute, 'value'> => {
      const [prefix = '', local = whole] = whole.includes(':') ? whole.split(':') : [];
      const uri = isAttribute && (!prefix || prefix === 'xmlns') ? '' : namespaces.get(prefix);
      return { name: whole, prefix, local, uri: uri ?? fail(`unbound namespace prefix: "${prefix}"`, line) };
    };
    const attributes = (declaring: boolean): Attribute[] =>
      values.filter(({ declares }) => declares === declaring).map(({ key, value }) => ({ value, ...named(key, true) }));
    return {
      kind: 'element',
      line,
      ...named(name, false),
      declarations: attributes(true),
      attributes: attributes(false),
      children: children.map((child) => this.#node(child, namespaces)),
    };
  }
}

/** Gives the root, or throws XmlError with the line at fault. */
export function parseSettingsXml(document: string): Element {
  const text = document.replace(/\r\n?/g, '\n');
  const character = forbiddenCharacter(text);
  if (character) fail(`it holds the character ${character}`, text.split('\n').findIndex(forbiddenCharacter) + 1);
  const verdict = XMLValidator.validate(text);
  if (verdict !== true) {
    const { code, msg, line } = verdict.err;
    // What it quotes of an attribute may be part of a password.
    fail(
      code === 'InvalidAttr' ? 'an attribute is ill-formed or repeated' : msg.replace(/\s+/g, ' ').replace(/\.$/, ''),
      line,
    );
  }
  const [root, second] = new TreeReader(text).read();
  if (second) fail('there is more than one root', second.line);
  return root ?? fail('the document is empty', 1);
}
