// Writes XML as lines in which prefixes, indentation and the order of attributes do not show.
// It has a reader of its own, since masks leave documents that a strict one refuses, and since a fault in the proxy's
// parser must not hide itself.

const ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };
const TOKEN =
  /<!--([\s\S]*?)-->|<!\[CDATA\[([\s\S]*?)\]\]>|<[?!][\s\S]*?>|<(\/?)([^\s/>]+)((?:"[^"]*"|'[^']*'|[^>"'])*?)(\/?)>|([^<]+)/g;
const ATTRIBUTE = /([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;

interface Node {
  readonly tag: string;
  /** With its namespace. */
  readonly name: string;
  readonly attributes: readonly string[];
  readonly prefixes: Readonly<Record<string, string>>;
  readonly children: (Node | string)[];
}

function unescaped(text: string): string {
  return text.replace(/&(?:#x([\da-f]+)|#(\d+)|(\w+));/gi, (whole, hex, decimal, name) =>
    name ? (ENTITIES[name] ?? whole) : String.fromCodePoint(hex ? Number.parseInt(hex, 16) : Number(decimal)),
  );
}

function element(tag: string, attributeText: string, parent: Node): Node {
  const prefixes = { ...parent.prefixes };
  const pairs: [string, string][] = [];
  for (const [, name = '', double, single = ''] of attributeText.matchAll(ATTRIBUTE)) {
    if (/^xmlns(:|$)/.test(name)) prefixes[name.slice(6)] = unescaped(double ?? single);
    else pairs.push([name, unescaped(double ?? single)]);
  }
  const expand = (name: string): string => {
    const [prefix = '', local] = name.includes(':') ? name.split(':') : ['', name];
    return `{${prefixes[prefix] ?? `undeclared ${prefix}`}}${local}`;
  };
  const attributes = pairs.map(
    ([name, value]) => `${name.includes(':') ? expand(name) : name}=${JSON.stringify(value)}`,
  );
  return { tag, name: expand(tag), attributes: attributes.sort(), prefixes, children: [] };
}

function parse(text: string): Node {
  const root: Node = { tag: '', name: '', attributes: [], prefixes: { '': '', xml: 'xml' }, children: [] };
  const open: Node[] = [];
  for (const [, comment, cdata, closing, tag, attributeText = '', empty, chars] of text.matchAll(TOKEN)) {
    const parent = open.at(-1) ?? root;
    if (chars !== undefined || cdata !== undefined) {
      const before = typeof parent.children.at(-1) === 'string' ? parent.children.pop() : '';
      parent.children.push(`${before}${cdata ?? unescaped(chars ?? '')}`);
    } else if (comment !== undefined) {
      parent.children.push({ ...root, name: '#comment', children: [comment] });
    } else if (closing) {
      if (open.pop()?.tag !== tag) throw new Error(`</${tag}> closes the wrong element`);
    } else if (tag) {
      const child = element(tag, attributeText, parent);
      parent.children.push(child);
      if (!empty) open.push(child);
    }
  }
  if (open.length > 0) throw new Error('an element is not closed');
  return root;
}

function blocksOf(node: Node, unordered: readonly string[], indent: string): string[] {
  const mixed = node.children.some((child) => typeof child !== 'string');
  const blocks = node.children.flatMap((child) => {
    if (typeof child !== 'string') {
      const start = indent + [child.name, ...child.attributes].join(' ');
      return [[start, ...blocksOf(child, unordered, `${indent} `)].join('\n')];
    }
    const text = node.tag.endsWith('binaryContent') ? child.replace(/\s/g, '') : child;
    return text.trim() === '' && (mixed || text.includes('\n')) ? [] : [indent + JSON.stringify(text)];
  });
  return unordered.includes(node.name.replace(/^\{.*\}/, '')) ? blocks.sort() : blocks;
}

/** `unordered` has the local names of the elements whose children may come in any order. */
export const xmlLines = (text: string, unordered: readonly string[]): string[] =>
  blocksOf(parse(text), unordered, '').join('\n').split('\n');
