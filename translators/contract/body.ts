import { createHash } from 'node:crypto';

/** The most of a document that is held, to be compared by its structure. */
export const DOCUMENT_LIMIT = 16 * 1024 * 1024;
/** The most of a datastream's content that a recording holds. */
export const CONTENT_LIMIT = 64 * 1024;

export interface Body {
  /** The text itself, or else its size and digest in words. */
  readonly text: string;
  readonly sha1: string;
}

export function utf8Of(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Takes a body as it streams by. What is over the limit, or is not UTF-8, is kept only as a digest. */
export class BodyCollector {
  readonly #limit: number;
  readonly #hash = createHash('sha1');
  #chunks: Uint8Array[] | undefined = [];
  #size = 0;

  constructor(limit = DOCUMENT_LIMIT) {
    this.#limit = limit;
  }

  add(chunk: Uint8Array): this {
    this.#hash.update(chunk);
    this.#size += chunk.length;
    if (this.#size > this.#limit) this.#chunks = undefined;
    this.#chunks?.push(chunk);
    return this;
  }

  /** Undefined if they were too many. */
  get bytes(): Buffer | undefined {
    return this.#chunks && Buffer.concat(this.#chunks);
  }

  end(): Body {
    const [{ bytes }, sha1] = [this, this.#hash.digest('hex')];
    return { text: (bytes && utf8Of(bytes)) ?? `${this.#size} bytes, sha1 ${sha1}`, sha1 };
  }
}
