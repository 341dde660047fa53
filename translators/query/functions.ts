// SPARQL's functions and operators. Each gives `undefined` for a type error, which SQL then sees as NULL.
import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { parseXsdDate } from '../model/dates.ts';
import { isAbsoluteUri, isLiteral, isUri, type Literal, type Term } from '../model/triple.ts';
import { NS } from '../model/vocabulary.ts';
import type { Dialect } from './algebra.ts';
import { toRegExp } from './regex.ts';
import { instantOf, lexicalForm, typed, typeOf } from './terms.ts';
import {
  arithmetic,
  compare,
  equal,
  numberOf,
  numberTerm,
  parseBoolean,
  parseNumber,
  stringOf,
  truthOf,
} from './values.ts';

export type Result = Term | boolean | undefined;
export type TermFunction = (...args: Term[]) => Result;

const expressions = new LRUCache<string, RegExp>({ max: 200 });

function regExp(pattern: Literal, flags: Literal = { text: '' }): RegExp {
  const key = `${flags.text}/${pattern.text}`;
  const expression = expressions.get(key) ?? toRegExp(pattern.text, flags.text);
  expressions.set(key, expression);
  return expression;
}

const onStrings =
  (apply: (...args: Literal[]) => Result): TermFunction =>
  (...args) =>
    args.every(stringOf) ? apply(...(args as Literal[])) : undefined;

/** The second string may have no language but that of the first. */
const onPair = (apply: (a: Literal, b: string) => Result): TermFunction =>
  onStrings((a, b) => (!b.language || a.language === b.language ? apply(a, b.text) : undefined));

function around(part: (text: string, start: number, end: number) => string): TermFunction {
  return onPair((a, b) => {
    const start = a.text.indexOf(b);
    return start < 0 ? { text: '' } : { ...a, text: part(a.text, start, start + b.length) };
  });
}

function substring(source: Term, ...positions: Term[]): Result {
  const string = stringOf(source);
  const numbers = positions.map((position) => Math.round(Number(numberOf(position)?.value)));
  const [start = 1, length = Number.POSITIVE_INFINITY] = numbers;
  if (!string || numbers.some(Number.isNaN)) return undefined;
  return { ...string, text: [...string.text].filter((_, i) => i + 1 >= start && i + 1 < start + length).join('') };
}

function replace(source: Literal, pattern: Literal, replacement: Literal, flags?: Literal): Result {
  const spelled = replacement.text.replace(/\\(.)|\$0/gs, (_, escaped = '$&') => (escaped === '$' ? '$$' : escaped));
  return { ...source, text: source.text.replace(regExp(pattern, flags), spelled) };
}

function languageMatches({ text: tag }: Literal, { text: range }: Literal): boolean {
  return range === '*' ? tag !== '' : `${tag}-`.toLowerCase().startsWith(`${range}-`.toLowerCase());
}

const digest = (algorithm: string): TermFunction =>
  onStrings(({ text }) => ({ text: createHash(algorithm).update(text).digest('hex') }));

const STRINGS: Record<string, TermFunction> = {
  regex: onStrings((source, pattern, flags?: Literal) => source.text.search(regExp(pattern, flags)) >= 0),
  replace: onStrings(replace),
  strlen: onStrings(({ text }) => typed('integer', [...text].length)),
  substr: substring,
  ucase: onStrings((a) => ({ ...a, text: a.text.toUpperCase() })),
  lcase: onStrings((a) => ({ ...a, text: a.text.toLowerCase() })),
  strstarts: onPair((a, b) => a.text.startsWith(b)),
  strends: onPair((a, b) => a.text.endsWith(b)),
  contains: onPair((a, b) => a.text.includes(b)),
  strbefore: around((text, start) => text.slice(0, start)),
  strafter: around((text, _, end) => text.slice(end)),
  concat: onStrings((...parts) => ({
    text: parts.map(({ text }) => text).join(''),
    language: new Set(parts.map(({ language }) => language)).size === 1 ? parts[0]?.language : undefined,
  })),
  encode_for_uri: onStrings(({ text }) => ({
    text: encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`),
  })),
  langmatches: onStrings(languageMatches),
  ...Object.fromEntries(['md5', 'sha1', 'sha256', 'sha384', 'sha512'].map((name) => [name, digest(name)])),
};

const toUri: TermFunction = (term) =>
  (isUri(term) || stringOf(term)) && isAbsoluteUri(lexicalForm(term)) ? { uri: lexicalForm(term) } : undefined;

const TERMS: Record<string, TermFunction> = {
  isiri: isUri,
  isuri: isUri,
  isliteral: isLiteral,
  // The index holds no blank nodes.
  isblank: () => false,
  isnumeric: (term) => numberOf(term) !== undefined,
  str: (term) => ({ text: lexicalForm(term) }),
  lang: (term) => (isUri(term) ? undefined : { text: term.language ?? '' }),
  datatype: (term) =>
    isUri(term) ? undefined : { uri: term.datatype ?? (term.language ? `${NS.rdf}langString` : `${NS.xsd}string`) },
  iri: toUri,
  uri: toUri,
  strdt: (term, type) => (stringOf(term) && isUri(type) ? { text: lexicalForm(term), datatype: type.uri } : undefined),
  strlang: onStrings(({ text, language }, tag) =>
    !language && /^[a-z]+(-[a-z\d]+)*$/i.test(tag.text) ? { text, language: tag.text.toLowerCase() } : undefined,
  ),
};

const rounding =
  (round: (value: number) => number): TermFunction =>
  (term) => {
    const number = numberOf(term);
    return number && numberTerm(number.type === 'integer' ? number : { ...number, value: round(Number(number.value)) });
  };

const negate: TermFunction = (term) => arithmetic('-', typed('integer', 0), term);

const NUMBERS: Record<string, TermFunction> = {
  '+': (a, b) => arithmetic('+', a, b),
  '-': (a, b) => arithmetic('-', a, b),
  '*': (a, b) => arithmetic('*', a, b),
  '/': (a, b) => arithmetic('/', a, b),
  uminus: negate,
  uplus: (term) => numberOf(term) && term,
  abs: (term) => (lexicalForm(term).startsWith('-') ? negate(term) : arithmetic('+', typed('integer', 0), term)),
  ceil: rounding(Math.ceil),
  floor: rounding(Math.floor),
  round: rounding(Math.round),
};

function datePart(index: number, type = 'integer'): TermFunction {
  return (term) => {
    if (instantOf(term) === undefined) return undefined;
    return typed(type, Number(lexicalForm(term).match(/\d+(\.\d+)?/g)?.[index] ?? 0));
  };
}

const DATES: Record<string, TermFunction> = {
  ...Object.fromEntries(['year', 'month', 'day', 'hours', 'minutes'].map((name, index) => [name, datePart(index)])),
  seconds: datePart(5, 'decimal'),
  tz: (term) =>
    instantOf(term) === undefined ? undefined : { text: /Z$|[+-]\d\d:\d\d$/.exec(lexicalForm(term))?.[0] ?? '' },
};

function numberCast(type: string): TermFunction {
  const isWhole = parseNumber(type, '0')?.type === 'integer';
  return (term) => {
    const source = typeOf(term) === 'boolean' ? typed('integer', Number(truthOf(term))) : term;
    const { value } = (stringOf(source) ? parseNumber(type, lexicalForm(source).trim()) : numberOf(source)) ?? {};
    if (value === undefined) return undefined;
    const whole = typeof value === 'bigint' ? value : Math.trunc(value);
    const result = numberTerm(isWhole ? { value: whole, type: 'integer' } : { value: Number(value), type });
    return result && typed(type, result.text);
  };
}

function dateCast(type: string, shape: RegExp): TermFunction {
  return (term) => {
    const text = lexicalForm(term).trim();
    if (!(stringOf(term) || typeOf(term)?.startsWith('date')) || parseXsdDate(text) === undefined) return undefined;
    const [day, time] = [text.slice(0, 10), text.slice(10)];
    return typed(type, shape.test(text) ? text : type === 'date' ? day : `${day}T00:00:00${time}`);
  };
}

const CASTS: Record<string, TermFunction> = {
  ...Object.fromEntries(
    ['integer', 'int', 'long', 'decimal', 'float', 'double'].map((type) => [type, numberCast(type)]),
  ),
  string: (term) => typed('string', lexicalForm(term)),
  boolean: (term) => (stringOf(term) ? parseBoolean(lexicalForm(term).trim()) : truthOf(term)),
  dateTime: dateCast('dateTime', /T/),
  date: dateCast('date', /^[^T]*$/),
};

function functionsOf(dialect: Dialect): ReadonlyMap<string, TermFunction> {
  const ordered =
    (holds: (difference: number) => boolean): TermFunction =>
    (a, b) => {
      const difference = compare(a, b, dialect);
      return difference === undefined ? undefined : holds(difference);
    };
  return new Map([
    ...Object.entries<TermFunction>({
      '=': (a, b) => equal(a, b, dialect),
      '<': ordered((difference) => difference < 0),
      '>': ordered((difference) => difference > 0),
      '<=': ordered((difference) => difference <= 0),
      '>=': ordered((difference) => difference >= 0),
      truth: truthOf,
      ...STRINGS,
      ...TERMS,
      ...NUMBERS,
      ...DATES,
    }),
    ...Object.entries(CASTS).map(([type, cast]) => [NS.xsd + type, cast] as const),
  ]);
}

/** By name in lower case, or for a cast by URI. */
export const FUNCTIONS: Record<Dialect, ReadonlyMap<string, TermFunction>> = {
  mulgara: functionsOf('mulgara'),
  standard: functionsOf('standard'),
};
