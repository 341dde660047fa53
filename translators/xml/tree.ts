import { XmlError } from './decode.ts';
import { createParser, type Parser, type Tag, toTag } from './parser.ts';

export interface Element extends Tag {
  readonly kind: 'element';
  readonly line: number;
  readonly children: Node[];
}

/** `markup` is all of it, as it was written. */
export interface Remark {
  readonly kind: 'comment' | 'instruction';
  readonly markup: string;
}

export const comment = (text: string): Remark => ({ kind: 'comment', markup: `<!--${text}-->` });
export const instruction = ({ target, body }: { target: string; body: string }): Remark => ({
  kind: 'instruction',
  markup: `<?${target}${body && ' '}${body}?>`,
});

export type Node = Element | { readonly kind: 'text' | 'cdata'; readonly text: string } | Remark;

const MAX_DEPTH = 1000;
/** An element takes far more memory than its text. */
const MAX_ELEMENTS = 2_000_000;
/** Attributes, texts and remarks count too. */
const MAX_NODES = 8_000_000;

/** Gathers a parser's events into nodes. */
export class TreeBuilder {
  readonly top: Node[] = [];
  readonly #open: Element[] = [];
  readonly #maxNodes: number;
  #elements = 0;
  #nodes = 0;

  constructor(maxNodes: number = MAX_NODES) {
    this.#maxNodes = maxNodes;
  }

  get depth(): number {
    return this.#open.length;
  }

  add(node: Node): void {
    this.#nodes += isElement(node) ? 1 + node.attributes.length + node.declarations.length : 1;
    if (this.#nodes > this.#maxNodes) throw new XmlError(`there are over ${this.#maxNodes} nodes`);
    (this.#open.at(-1)?.children ?? this.top).push(node);
  }

  open(tag: Tag, line: number): Element {
    if (this.depth === MAX_DEPTH) throw new XmlError(`elements are nested more than ${MAX_DEPTH} deep (line ${line})`);
    if (++this.#elements > MAX_ELEMENTS) throw new XmlError(`there are over ${MAX_ELEMENTS} elements (line ${line})`);
    const element: Element = { kind: 'element', line, children: [], ...tag };
    this.add(element);
    this.#open.push(element);
    return element;
  }

  close(): void {
    this.#open.pop();
  }
}

/** Parses a whole document, and gives its root. */
export function parseXml(text: string): Element {
  const parser: Parser = createParser();
  const tree = new TreeBuilder();
  parser.on('opentag', (tag) => tree.open(toTag(tag), parser.line));
  parser.on('closetag', () => tree.close());
  parser.on('text', (value) => tree.add({ kind: 'text', text: value }));
  parser.on('cdata', (value) => tree.add({ kind: 'cdata', text: value }));
  parser.on('comment', (value) => tree.add(comment(value)));
  parser.on('processinginstruction', (value) => tree.add(instruction(value)));
  parser.write(text).close();
  const root = tree.top.find(isElement);
  if (!root) throw new XmlError('the document is empty');
  return root;
}

export const isElement = (node: Node): node is Element => node.kind === 'element';
export const childElements = (element: Element): Element[] => element.children.filter(isElement);

/** The element and all below it, in document order. */
export function descendants(element: Element): Element[] {
  const found: Element[] = [];
  const visit = (each: Element): void => {
    found.push(each);
    for (const child of each.children) if (isElement(child)) visit(child);
  };
  visit(element);
  return found;
}

/** To read each of many elements that lie within each other is to read the innermost many times. */
export const MAX_SELF_NESTING = 10;

/** How deep the elements that pass the test lie within each other. */
export function nestingOf(element: Element, test: (element: Element) => boolean): number {
  let deepest = 0;
  for (const child of element.children) if (isElement(child)) deepest = Math.max(deepest, nestingOf(child, test));
  return deepest + Number(test(element));
}

/** Unlike `join`, it does not copy the text again at each level of a tree. */
export function concatenated(nodes: readonly Node[], write: (node: Node) => string): string {
  let text = '';
  for (const node of nodes) text += write(node);
  return text;
}

export const childrenNamed = (element: Element, name: string): Element[] =>
  childElements(element).filter(({ local }) => local === name);
export const descendantsNamed = (element: Element, name: string): Element[] =>
  descendants(element).filter(({ local }) => local === name);

export function textContent(node: Node): string {
  if (isElement(node)) return concatenated(node.children, textContent);
  return 'text' in node ? node.text : '';
}

/** Trims as Java does: a no-break space is text. */
export function trimSpace(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && text.charCodeAt(start) <= 0x20) start++;
  while (end > start && text.charCodeAt(end - 1) <= 0x20) end--;
  return text.slice(start, end);
}
