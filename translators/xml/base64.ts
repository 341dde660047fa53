/** Decodes base64 that arrives in pieces. Unlike Buffer.from, it refuses what is damaged. */
export class Base64Decoder {
  #rest = '';
  #padded = false;

  /** Undefined if the text is not base64. */
  write(text: string): Buffer | undefined {
    const all = this.#rest + text.replace(/[ \t\r\n]+/g, '');
    if (all && (this.#padded || /[^A-Za-z0-9+/=]|=[^=]|===/.test(all))) return undefined;
    const whole = all.slice(0, all.length - (all.length % 4));
    this.#rest = all.slice(whole.length);
    this.#padded ||= whole.endsWith('=');
    return Buffer.from(whole, 'base64');
  }

  /** Whether the text so far ends where base64 may. */
  get complete(): boolean {
    return this.#rest === '';
  }
}

const BYTES_PER_LINE = 60;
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
  for await (const text of base64Text(source)) yield text.replace(/.{1,80}/g, `${INDENT}$&\n`);
}
