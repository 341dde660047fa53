import { isAscii } from 'node:buffer';

/** The document is not well-formed, or not in the encoding that it claims. */
export class XmlError extends Error {}

const ENOUGH_TO_DETECT = 1024;
const DECLARATION = /^\s*<\?xml[^>]*?\sencoding\s*=\s*["']([^"']+)/;
const NOTHING = Buffer.alloc(0);

function detectEncoding(head: Buffer, charset?: string): string {
  const start = head.toString('hex', 0, 3);
  if (start === 'efbbbf') return 'UTF-8';
  if (/^(fffe0000|0000feff|3c000000|0000003c)/.test(head.toString('hex', 0, 4)))
    throw new XmlError('the document is in UTF-32; save it as UTF-8');
  if (/^(fffe|[^0].00|0[9ad]00)/.test(start)) return 'UTF-16LE';
  if (/^(feff|00)/.test(start)) return 'UTF-16BE';
  const declared = charset || DECLARATION.exec(head.toString('latin1', 0, ENOUGH_TO_DETECT))?.[1];
  // The declaration was just read as single bytes, so an editor has saved it anew without changing it.
  return declared && !/^utf-?16/i.test(declared) ? declared : 'UTF-8';
}

type Decode = (bytes: Buffer, last: boolean) => string;

function decoderFor(encoding: string): Decode {
  // TextDecoder would take both of these for Windows-1252.
  if (/^(iso[-_]?8859[-_]?1|latin-?1)$/i.test(encoding)) return (bytes) => bytes.toString('latin1');
  if (/^(us-)?ascii$/i.test(encoding)) {
    return (bytes) => {
      if (!isAscii(bytes)) throw new RangeError('not ASCII');
      return bytes.toString('latin1');
    };
  }
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Only in streaming mode does Node 20 tell Windows-1252 from Latin-1.
    return (bytes, last) => decoder.decode(bytes, { stream: true }) + (last ? decoder.decode() : '');
  } catch {
    throw new XmlError(`the encoding "${encoding}" is not known`);
  }
}

function lineBreaksIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** What precedes the first bad byte. A chunk may begin within a character, which is no fault. */
function textBeforeFault(encoding: string, bytes: Buffer): string {
  const text = new TextDecoder(/ascii/i.test(encoding) ? 'latin1' : encoding).decode(bytes).replace(/^\uFFFD{1,3}/, '');
  return text.slice(0, Math.max(text.search(/ascii/i.test(encoding) ? /\P{ASCII}/u : /\uFFFD/), 0));
}

/** Turns a document's bytes into text by its byte-order mark or declaration, and never guesses at a character. */
export class XmlDecoder {
  readonly #advice: string;
  readonly #charset: string | undefined;
  #head = NOTHING;
  #encoding = '';
  #decode: Decode | undefined;
  #line = 1;

  /** `charset` is what the document came labelled as, which counts for more than its declaration. */
  constructor(advice = 'save it as UTF-8 or declare its encoding', charset?: string) {
    this.#charset = charset;
    this.#advice = advice;
  }

  write(chunk: Buffer): string {
    return this.#next(chunk, false);
  }

  end(): string {
    return this.#next(NOTHING, true);
  }

  #next(chunk: Buffer, last: boolean): string {
    if (this.#decode) return this.#text(this.#decode, chunk, last);
    this.#head = Buffer.concat([this.#head, chunk]);
    if (this.#head.length < ENOUGH_TO_DETECT && !last) return '';
    this.#encoding = detectEncoding(this.#head, this.#charset);
    this.#decode = decoderFor(this.#encoding);
    // Blank lines before the declaration are not XML, but hand-edited files have them and they mean nothing.
    // They move behind it, so that errors name the line that an editor shows.
    return this.#text(this.#decode, this.#head, last)
      .replace(/^\uFEFF+/, '')
      .replace(/^([ \t\r\n]+)(<\?xml\s[^>]*>)/, '$2$1');
  }

  #text(decode: Decode, bytes: Buffer, last: boolean): string {
    try {
      const text = decode(bytes, last);
      this.#line += lineBreaksIn(text);
      return text;
    } catch {
      const line = this.#line + lineBreaksIn(textBeforeFault(this.#encoding, bytes));
      throw new XmlError(`the document is not valid ${this.#encoding} (line ${line}); ${this.#advice}`);
    }
  }
}

export function decodeXml(bytes: Buffer): string {
  const decoder = new XmlDecoder();
  return decoder.write(bytes) + decoder.end();
}

/** For JSON and lists, which are marked as UTF-8 or UTF-16 as XML is, and cannot declare anything else. */
export function decodePlainText(bytes: Buffer): string {
  const decoder = new XmlDecoder('save it as UTF-8');
  return decoder.write(bytes) + decoder.end();
}
