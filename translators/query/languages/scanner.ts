// Reads the tokens that iTQL, SPO and templates share.
import { badArgument, type FedoraError } from '../../model/errors.ts';
import type { Literal } from '../../model/triple.ts';
import type { Slot, Variable } from '../algebra.ts';

const SPACE_AND_COMMENTS = /^(?:\s+|#.*)*/;

export class Scanner {
  readonly #language: string;
  readonly #length: number;
  #rest: string;

  constructor(language: string, text: string) {
    this.#language = language;
    this.#length = text.length;
    this.#rest = text.replace(SPACE_AND_COMMENTS, '');
  }

  get atEnd(): boolean {
    return this.#rest === '';
  }

  expected(what: string): FedoraError {
    const found = this.atEnd ? 'the end' : `"${this.#rest.slice(0, 30)}"`;
    const position = this.#length - this.#rest.length + 1;
    return badArgument(`The ${this.#language} has ${found} at character ${position}, where ${what} should be`);
  }

  /** Takes what the pattern, which starts with `^`, matches. */
  match(pattern: RegExp): RegExpExecArray | undefined {
    const found = pattern.exec(this.#rest) ?? undefined;
    if (found) this.#rest = this.#rest.slice(found[0].length).replace(SPACE_AND_COMMENTS, '');
    return found;
  }

  /** Takes a keyword or a mark, if it comes next. */
  take(token: string): boolean {
    return this.match(new RegExp(/^\w/.test(token) ? `^${token}\\b` : `^\\${token}`)) !== undefined;
  }

  require(token: string): void {
    if (!this.take(token)) throw this.expected(`"${token}"`);
  }

  variable(): Variable | undefined {
    const name = this.match(/^[$?]([\p{L}_][\p{L}\p{N}_]*)/u)?.[1];
    return name === undefined ? undefined : { variable: name };
  }

  uri(): string | undefined {
    return this.match(/^<([^<>\s"]*)>/)?.[1];
  }

  slot(): Slot | undefined {
    const uri = this.uri();
    return uri === undefined ? (this.variable() ?? this.#literal()) : { uri };
  }

  #literal(): Literal | undefined {
    const [, single, double] = this.match(/^(?:'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)")/s) ?? [];
    const quoted = single ?? double;
    if (quoted === undefined) return undefined;
    const [, language, bracketed, bare] = this.match(/^(?:@([A-Za-z\d-]+)|\^\^(?:<([^<>\s"]+)>|([^<>\s"]+)))/) ?? [];
    // A backslash only protects what follows it, so `\n` is the letter n.
    return { text: quoted.replace(/\\(.)/gs, '$1'), language: language?.toLowerCase(), datatype: bracketed ?? bare };
  }
}
