const DAMAGED = /[^A-Za-z0-9+/=]|=[^=]|===/;

/** Several times as fast as a regular expression, which tells over gigabytes. */
function withoutSpace(text: string): string {
  const bytes = Buffer.from(text);
  let length = 0;
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes[index] as number;
    if (byte > 32 || (byte !== 32 && byte !== 10 && byte !== 13 && byte !== 9)) bytes[length++] = byte;
  }
  return bytes.toString('latin1', 0, length);
}

/** Decodes base64 that arrives in pieces. Unlike Buffer.from, it refuses what is damaged. */
export class Base64Decoder {
  #rest = '';
  #padded = false;

  /** Undefined if the text is not base64. */
  write(text: string): Buffer | undefined {
    const all = this.#rest + withoutSpace(text);
    if (all && this.#padded) return undefined;
    const whole = all.slice(0, all.length - (all.length % 4));
    const bytes = Buffer.from(whole, 'base64');
    // What encodes to the same text again is sound, and that is quicker to find out.
    if (DAMAGED.test(bytes.toString('base64') === whole ? all.slice(-8) : all)) return undefined;
    this.#rest = all.slice(whole.length);
    this.#padded ||= whole.endsWith('=');
    return bytes;
  }

  /** Whether the text so far ends where base64 may. */
  get complete(): boolean {
    return this.#rest === '';
  }
}

const BYTES_PER_LINE = 60;
const LINE_LENGTH = 80;
const INDENT = ' '.repeat(14);

/** Encodes in pieces that each fill whole lines, but for the last. */
export async function* base64Text(source: AsyncIterable<Buffer> | Iterable<Buffer>): AsyncGenerator<string> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of source) {
    const bytes = Buffer.concat([rest, chunk]);
    const whole = bytes.length - (bytes.length % BYTES_PER_LINE);
    rest = bytes.subarray(whole);
    if (whole > 0) yield bytes.toString('base64', 0, whole);
  }
  if (rest.length > 0) yield rest.toString('base64');
}

/** Encodes in the lines of an archive export. */
export async function* base64Lines(source: AsyncIterable<Buffer> | Iterable<Buffer>): AsyncGenerator<string> {
  for await (const text of base64Text(source)) {
    let lines = '';
    for (let start = 0; start < text.length; start += LINE_LENGTH)
      lines += `${INDENT}${text.slice(start, start + LINE_LENGTH)}\n`;
    yield lines;
  }
}
