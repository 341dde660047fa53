// Streams a document into a tree, with the content of chosen elements sent to sinks and never held in memory.
import type { Bytes } from '../model/content.ts';
import { Base64Decoder } from './base64.ts';
import { XmlDecoder, XmlError } from './decode.ts';
import { createParser, type Parser, type Tag, toTag } from './parser.ts';
import { comment, type Element, instruction, isElement, type Remark, TreeBuilder, trimSpace } from './tree.ts';

export type ByteSource = AsyncIterable<Buffer> | Iterable<Buffer>;

export interface ByteSink {
  write(chunk: Buffer): Promise<void>;
  end(): Promise<Bytes>;
}

/**
 * What an element holds: `elements` of the grammar and no text, a `value` that may have both, foreign `xml` that the
 * grammar is not asked about, or content for a sink, as `base64` or as `characters`.
 */
export type Holding = 'elements' | 'value' | 'xml' | 'base64' | 'characters';

/** Of what a document holds beside the content that goes to sinks. */
export interface Limits {
  readonly characters: number;
  readonly nodes?: number;
}

export interface Grammar {
  readonly limits?: Limits;
  /** Either may throw, to refuse the element. */
  enter(element: Element, ancestors: readonly Element[]): Holding;
  leave?(element: Element): void;
  invalid(problem: string, line?: number): Error;
}

export interface StreamedDocument {
  readonly root: Element;
  /** The content of each element that went to a sink. */
  readonly binaries: ReadonlyMap<Element, Bytes>;
}

interface Open {
  readonly element: Element;
  readonly holding: Holding;
  readonly base64?: Base64Decoder;
}

const LIMITS: Limits = { characters: 128 * 1024 * 1024 };
const LONG_RUN = 1024;
const CDATA_START = '<![CDATA[';
/** Text that ends so can be cut there: not within a line break, nor at an edge of a CDATA, comment or instruction. */
const SAFE_TO_CUT = /[^>[\]\r?-]$/;
const OPEN_REFERENCE = /&[^&;<>]*$/;

const goesToSink = (open: Open | undefined): boolean => open?.holding === 'base64' || open?.holding === 'characters';

class StreamParser {
  readonly tree: TreeBuilder;
  /** Bytes waiting for their sink. A piece without bytes ends its element. */
  readonly pieces: { element: Element; bytes?: Buffer }[] = [];
  readonly #grammar: Grammar;
  readonly #parser: Parser = createParser();
  /** Leaves out what foreign XML holds. */
  readonly #open: Open[] = [];
  readonly #limits: Limits;
  /** Characters in the tree, and those that the parser has been given since it last told of anything. */
  #held = 0;
  #pending = 0;
  /** The start of the markup being read, or empty between markup. */
  #markup = '';
  #inReference = false;
  /** Whether the parser is in the midst of base64, and has handed over all of it so far. */
  #drained = false;

  constructor(grammar: Grammar) {
    this.#grammar = grammar;
    this.#limits = grammar.limits ?? LIMITS;
    this.tree = new TreeBuilder(this.#limits.nodes);
    const markup =
      <T>(handle: (value: T) => void) =>
      (value: T) => {
        [this.#markup, this.#pending] = ['', 0];
        handle(value);
      };
    this.#parser.on(
      'opentag',
      markup((tag) => this.#start(toTag(tag))),
    );
    this.#parser.on(
      'closetag',
      markup(() => this.#end()),
    );
    this.#parser.on(
      'cdata',
      markup((text) => this.#text(text)),
    );
    this.#parser.on(
      'comment',
      markup((text) => this.#remark(comment(text))),
    );
    this.#parser.on(
      'processinginstruction',
      markup((found) => this.#remark(instruction(found))),
    );
    this.#parser.on('text', (text) => this.#text(text));
  }

  write(text: string): void {
    let start = 0;
    // A long run without markup is fed by itself, once its beginning has shown whether it is base64.
    for (let at = 0, end = 0; end < text.length; at = end + 1) {
      end = text.indexOf('<', at);
      if (end < 0) end = text.length;
      const cut = at + LONG_RUN / 4;
      // A cut after anything but ASCII might split a character.
      if (end - at < LONG_RUN || text.charCodeAt(cut - 1) > 127) continue;
      this.#feed(text.slice(start, cut));
      this.#feed(text.slice(cut, end));
      start = end;
    }
    if (start < text.length) this.#feed(text.slice(start));
  }

  #feed(text: string): void {
    this.#pending += text.length;
    if (this.#drained && !['<', '&', ']'].some((mark) => text.includes(mark))) this.#bypass(text);
    else this.#parse(text);
  }

  /** The parser looks at each character, which is most of the time that gigabytes of base64 would take. */
  #bypass(text: string): void {
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) this.#parser.line++;
    this.#text(text);
  }

  #parse(text: string): void {
    this.#drained = false;
    const last = text.lastIndexOf('<');
    if (last > 0) this.#parser.write(text.slice(0, last));
    const tail = text.slice(Math.max(last, 0));
    if (last >= 0 || this.#markup) this.#markup = (last >= 0 ? tail : this.#markup + tail).slice(0, CDATA_START.length);
    this.#parser.write(tail);
    if (this.#inReference || tail.includes('&'))
      this.#inReference = OPEN_REFERENCE.test((this.#inReference ? '&' : '') + tail);
    // The parser keeps text to itself until markup follows, so supply markup that means nothing.
    if (goesToSink(this.#open.at(-1)) && SAFE_TO_CUT.test(tail.slice(-1))) {
      if (this.#markup === '' && !this.#inReference) this.#drain('<!---->');
      else if (this.#markup === CDATA_START) this.#drain(`]]>${CDATA_START}`);
    }
    const { characters } = this.#limits;
    if (this.#held + this.#pending > characters)
      throw this.#grammar.invalid(`it holds over ${characters} characters of XML`);
  }

  #drain(markup: string): void {
    this.#parse(markup);
    this.#drained = this.#open.at(-1)?.holding === 'base64';
  }

  close(): void {
    this.#parser.close();
  }

  #start(tag: Tag): void {
    const element = this.tree.open(tag, this.#parser.line);
    this.#held += tag.name.length;
    for (const { name, value } of [...tag.attributes, ...tag.declarations]) this.#held += name.length + value.length;
    const parent = this.#open.at(-1);
    if (parent?.holding === 'xml') return;
    const holding = this.#grammar.enter(
      element,
      this.#open.map((open) => open.element),
    );
    const open = { element, holding, base64: holding === 'base64' ? new Base64Decoder() : undefined };
    if (goesToSink(open) && this.#open.some(goesToSink))
      throw this.#grammar.invalid(`${tag.local} may not stand within content`, element.line);
    this.#open.push(open);
  }

  #end(): void {
    this.tree.close();
    const open = this.#open[this.tree.depth];
    if (!open) return;
    this.#open.pop();
    const { element, base64 } = open;
    this.#grammar.leave?.(element);
    if (base64?.complete === false)
      throw this.#grammar.invalid(`the base64 in ${element.local} is cut short`, element.line);
    if (goesToSink(open)) this.pieces.push({ element });
  }

  #remark(remark: Remark): void {
    if (this.#open.at(-1)?.holding !== 'xml') return;
    this.#held += remark.markup.length;
    this.tree.add(remark);
  }

  #text(text: string): void {
    const open = this.#open.at(-1);
    this.#pending = 0;
    if (!open) return;
    const { element, holding, base64 } = open;
    if (goesToSink(open)) {
      const bytes = base64 ? base64.write(text) : Buffer.from(text);
      if (!bytes) throw this.#grammar.invalid(`${element.local} is not base64`, element.line);
      this.pieces.push({ element, bytes });
    } else if (holding !== 'value' && this.tree.depth === this.#open.length && trimSpace(text)) {
      throw this.#grammar.invalid(`${element.local} may not hold text`, this.#parser.line);
    } else if (holding !== 'elements') {
      this.#held += text.length;
      this.tree.add({ kind: 'text', text });
    }
  }
}

export async function parseStream(
  source: ByteSource,
  grammar: Grammar,
  newSink: () => ByteSink,
  decoder = new XmlDecoder(),
): Promise<StreamedDocument> {
  const parser = new StreamParser(grammar);
  const binaries = new Map<Element, Bytes>();
  let sink: ByteSink | undefined;
  const feed = async (text: string): Promise<void> => {
    parser.write(text);
    for (const { element, bytes } of parser.pieces.splice(0)) {
      sink ??= newSink();
      if (bytes) {
        await sink.write(bytes);
      } else {
        binaries.set(element, await sink.end());
        sink = undefined;
      }
    }
  };
  try {
    for await (const chunk of source) await feed(decoder.write(chunk));
    await feed(decoder.end());
    parser.close();
  } catch (error) {
    throw error instanceof XmlError ? grammar.invalid(error.message) : error;
  }
  const root = parser.tree.top.find(isElement);
  if (!root) throw grammar.invalid('the document is empty');
  return { root, binaries };
}
