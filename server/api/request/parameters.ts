import { type Instant, parseDateArgument } from '../../../translators/model/dates.ts';
import { badArgument } from '../../../translators/model/errors.ts';
import { forbiddenCharacter } from '../../../translators/xml/escape.ts';

const MAX_PARAMETERS = 10_000;
const PLAIN = /^[ -$&-~]*$/;

/** Decodes part of a URL. It refuses what URLSearchParams would turn into U+FFFD, and what XML cannot hold. */
export function decodeText(name: string, encoded: string): string {
  if (PLAIN.test(encoded)) return encoded;
  let text: string;
  try {
    // Node gives raw bytes in a URL as Latin-1, and a percent sign that starts no escape is itself.
    text = decodeURIComponent(
      encoded.replace(/[\x80-\xFF]|%(?![\dA-Fa-f]{2})/g, (raw) => `%${raw.charCodeAt(0).toString(16)}`),
    );
  } catch {
    throw badArgument(`${name} is not percent-encoded UTF-8`);
  }
  const character = forbiddenCharacter(text);
  if (character) throw badArgument(`${name} holds the character ${character}, which XML cannot`);
  return text;
}

const decodeValue = (name: string, encoded: string): string =>
  decodeText(name, encoded.includes('+') ? encoded.replaceAll('+', ' ') : encoded);

/** A query string. Values are decoded when asked for, so junk in unknown parameters does no harm. */
export class Parameters {
  readonly #query: string;
  readonly #anyCase: readonly string[] | undefined;
  readonly #pairs: [name: string, encoded: string][];

  /** The names in `anyCase` are known however they are capitalised. */
  constructor(query: string, anyCase?: readonly string[]) {
    this.#query = query;
    this.#anyCase = anyCase;
    const pairs = query.includes('&') ? query.split('&', MAX_PARAMETERS + 1) : [query];
    if (pairs.length > MAX_PARAMETERS) throw badArgument(`A request may have at most ${MAX_PARAMETERS} parameters`);
    this.#pairs = pairs.map((pair) => {
      const end = pair.indexOf('=');
      const name = end < 0 ? pair : pair.slice(0, end);
      return [
        anyCase?.find((known) => known.toLowerCase() === name.toLowerCase()) ?? name,
        end < 0 ? '' : pair.slice(end + 1),
      ];
    });
  }

  /** These, and then those of a form. */
  with(form: string): Parameters {
    return new Parameters(`${this.#query}&${form}`, this.#anyCase);
  }

  entries(): [name: string, value: string][] {
    return this.#pairs
      .filter(([name]) => name !== '')
      .map(([name, encoded]) => [decodeText('A name', name), decodeValue(name, encoded)]);
  }

  /** The first value of each name, but for those named. */
  firstValues(...except: string[]): Map<string, string> {
    const values = new Map<string, string>();
    for (const [name, value] of this.entries())
      if (!values.has(name) && !except.includes(name)) values.set(name, value);
    return values;
  }

  all(name: string): string[] {
    return this.#pairs.filter(([key]) => key === name).map(([, encoded]) => decodeValue(name, encoded));
  }

  /** For a parameter whose empty value means "clear it". */
  text(name: string): string | undefined {
    for (const pair of this.#pairs) if (pair[0] === name) return decodeValue(name, pair[1]);
    return undefined;
  }

  /** For a parameter whose empty value means that it is absent. */
  word(name: string): string | undefined {
    return this.text(name) || undefined;
  }

  /** Only `true`, in any case, is true. */
  flag(name: string): boolean | undefined {
    const word = this.word(name);
    return word === undefined ? undefined : word.toLowerCase() === 'true';
  }

  date(name: string): Instant | undefined {
    return parseDateArgument(this.text(name));
  }

  integer(name: string): number | undefined {
    const word = this.word(name);
    if (word !== undefined && !/^[+-]?\d+$/.test(word))
      throw badArgument(`${name} must be a whole number, and is "${word}"`);
    return word === undefined ? undefined : Number(word);
  }
}
