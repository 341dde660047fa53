// Streams FOXML into a checked tree, with each binaryContent decoded into a sink and never held in memory.
import type { Bytes } from '../../model/content.ts';
import { FedoraError } from '../../model/errors.ts';
import { XmlDecoder, XmlError } from '../../xml/decode.ts';
import { createParser, type Parser, type Tag, toTag } from '../../xml/parser.ts';
import { childElements, type Element, isElement, TreeBuilder, trimSpace } from '../../xml/tree.ts';
import { MAX_XML_BYTES } from '../inline-xml.ts';
import { Base64Decoder } from './base64.ts';
import { childrenProblem, tagProblem } from './schema.ts';

export interface ByteSink {
  write(chunk: Buffer): Promise<void>;
  end(): Promise<Bytes>;
}

export interface ParsedFoxml {
  readonly root: Element;
  /** The content of each binaryContent element. */
  readonly binaries: ReadonlyMap<Element, Bytes>;
}

export const invalidFoxml = (problem: string, line?: number): FedoraError =>
  new FedoraError('invalidObject', `The FOXML is not valid: ${problem}${line ? ` (line ${line})` : ''}`);

/** All but binaryContent is held in memory while the object is ingested. */
const MAX_HELD_CHARACTERS = 4 * MAX_XML_BYTES;
const CDATA_START = '<![CDATA[';

class FoxmlParser {
  readonly tree = new TreeBuilder();
  /** Decoded bytes waiting for their sink. A piece without bytes ends its element. */
  readonly pieces: { element: Element; bytes?: Buffer }[] = [];
  readonly #parser: Parser = createParser();
  /** The open FOXML elements, which leaves out what xmlContent holds. */
  readonly #open: Element[] = [];
  #base64: Base64Decoder | undefined;
  #held = 0;
  /** The start of the markup being read, or empty between markup. */
  #markup = '';

  constructor() {
    const markup =
      <T>(handle?: (value: T) => void) =>
      (value: T) => {
        this.#markup = '';
        handle?.(value);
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
    this.#parser.on('comment', markup());
    this.#parser.on('processinginstruction', markup());
    this.#parser.on('text', (text) => this.#text(text));
  }

  write(text: string): void {
    this.#held += text.length;
    const last = text.lastIndexOf('<');
    if (last > 0) this.#parser.write(text.slice(0, last));
    const tail = text.slice(Math.max(last, 0));
    if (last >= 0 || this.#markup) this.#markup = (last >= 0 ? tail : this.#markup + tail).slice(0, CDATA_START.length);
    this.#parser.write(tail);
    // The parser keeps text to itself until markup follows, so supply markup that means nothing.
    if (this.#base64 && /[A-Za-z0-9+/=\s]{16}$/.test(tail.slice(-16))) {
      if (this.#markup === '') this.write('<!---->');
      else if (this.#markup === CDATA_START) this.write(`]]>${CDATA_START}`);
    }
    if (this.#held > MAX_HELD_CHARACTERS) throw invalidFoxml(`it holds over ${MAX_HELD_CHARACTERS} characters of XML`);
  }

  close(): void {
    this.#parser.close();
  }

  get #inXmlContent(): boolean {
    return this.#open.at(-1)?.local === 'xmlContent';
  }

  #start(tag: Tag): void {
    const inContent = this.#inXmlContent;
    const element = this.tree.open(tag, this.#parser.line);
    if (inContent) return;
    const problem =
      this.#open.length === 0 && tag.local !== 'digitalObject'
        ? `the root is ${tag.name} and must be foxml:digitalObject`
        : tagProblem(tag);
    if (problem) throw invalidFoxml(problem, element.line);
    this.#open.push(element);
    if (tag.local === 'binaryContent') this.#base64 = new Base64Decoder();
  }

  #end(): void {
    this.tree.close();
    const element = this.#open[this.tree.depth];
    if (!element) return;
    this.#open.pop();
    const children = childElements(element).map(({ local }) => local);
    const problem =
      element.local === 'xmlContent'
        ? children.length === 0 && 'xmlContent is empty'
        : childrenProblem(element.local, children);
    if (problem) throw invalidFoxml(problem, element.line);
    if (!this.#base64) return;
    if (!this.#base64.complete) throw invalidFoxml('the base64 in binaryContent is cut short', element.line);
    this.pieces.push({ element });
    this.#base64 = undefined;
  }

  #text(text: string): void {
    const element = this.#open.at(-1);
    if (!element) return;
    if (this.#base64) {
      const bytes = this.#base64.write(text);
      if (!bytes) throw invalidFoxml('binaryContent is not base64', element.line);
      this.#held -= text.length;
      this.pieces.push({ element, bytes });
    } else if (this.tree.depth === this.#open.length && trimSpace(text)) {
      throw invalidFoxml(`${element.local} may not hold text`, this.#parser.line);
    } else if (this.#inXmlContent) {
      this.tree.add({ kind: 'text', text });
    }
  }
}

export async function parseFoxml(
  source: AsyncIterable<Buffer> | Iterable<Buffer>,
  newSink: () => ByteSink,
): Promise<ParsedFoxml> {
  const [decoder, parser] = [new XmlDecoder(), new FoxmlParser()];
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
    throw error instanceof XmlError ? invalidFoxml(error.message) : error;
  }
  const root = parser.tree.top.find(isElement);
  if (!root) throw invalidFoxml('the document is empty');
  return { root, binaries };
}
