// The values that terms stand for, and how they compare. Throughout, `undefined` is SPARQL's type error.
import { parseXsdDate } from '../model/dates.ts';
import { isUri, type Literal, type Term } from '../model/triple.ts';
import type { Dialect } from './algebra.ts';
import { instantOf, isIntegerType, keyOf, lexicalForm, storedTerm, typed, typeOf } from './terms.ts';

/** In the order that arithmetic promotes them. */
const NUMBER_TYPES = ['integer', 'decimal', 'float', 'double'];
const NUMERAL = /^[+-]?(\d+(?:\.\d*)?|\.\d+)([eE][+-]?\d+)?$/;
const NOT_FINITE = /^([+-]?)(?:INF|Infinity)$|^NaN$/;

export interface Numeric {
  /** Integers are exact at any size. */
  readonly value: number | bigint;
  readonly type: string;
}

export function parseNumber(type: string, text: string): Numeric | undefined {
  if (isIntegerType(type)) return /^[+-]?\d+$/.test(text) ? { value: BigInt(text), type: 'integer' } : undefined;
  if (!NUMBER_TYPES.includes(type)) return undefined;
  if (type !== 'decimal' && NOT_FINITE.test(text)) return { value: Number(text.replace('INF', 'Infinity')), type };
  return NUMERAL.test(text) ? { value: Number(text), type } : undefined;
}

export const numberOf = (term: Term): Numeric | undefined => parseNumber(typeOf(term) ?? '', lexicalForm(term));

export function numberTerm({ value, type }: Numeric): Literal | undefined {
  const isFloating = type === 'float' || type === 'double';
  if (!Number.isFinite(Number(value)))
    return isFloating ? typed(type, String(value).replace('Infinity', 'INF')) : undefined;
  if (type === 'integer') return typed(type, String(BigInt(value)));
  if (isFloating) return typed(type, lexicalForm(storedTerm(typed(type, String(value)))));
  // A double holds fifteen digits, and what follows them is noise: 0.1 + 0.2 must be 0.3.
  return typed(type, value.toLocaleString('en-US', { useGrouping: false, maximumSignificantDigits: 15 }));
}

type Operator = '+' | '-' | '*' | '/';

export function arithmetic(operator: Operator, left: Term, right: Term): Term | undefined {
  const [a, b] = [numberOf(left), numberOf(right)];
  if (!a || !b) return undefined;
  if (operator !== '/' && typeof a.value === 'bigint' && typeof b.value === 'bigint') {
    return typed(
      'integer',
      String({ '+': a.value + b.value, '-': a.value - b.value, '*': a.value * b.value }[operator]),
    );
  }
  const type = NUMBER_TYPES.findLast((candidate) => [a.type, b.type, 'decimal'].includes(candidate)) ?? 'decimal';
  const [x, y] = [Number(a.value), Number(b.value)];
  return numberTerm({ value: { '+': x + y, '-': x - y, '*': x * y, '/': x / y }[operator], type });
}

/** A plain or tagged literal, or an xsd:string. */
export function stringOf(term: Term | undefined): Literal | undefined {
  return term && !isUri(term) && (!term.datatype || typeOf(term) === 'string') ? term : undefined;
}

export function parseBoolean(text: string): boolean | undefined {
  return /^(true|false|1|0)$/.test(text) ? text === 'true' || text === '1' : undefined;
}

/** SPARQL's effective boolean value. */
export function truthOf(term: Term): boolean | undefined {
  if (typeOf(term) === 'boolean') return parseBoolean(lexicalForm(term)) ?? false;
  const number = numberOf(term);
  if (number) return Boolean(number.value);
  return stringOf(term) && lexicalForm(term) !== '';
}

interface Comparable {
  /** Only values of one kind compare. */
  readonly kind: string;
  readonly value: number | bigint | string;
}

function comparable(term: Term): Comparable | undefined {
  const [type, text] = [typeOf(term), lexicalForm(term)];
  const string = stringOf(term);
  if (string) return { kind: `@${string.language ?? ''}`, value: text };
  const number = numberOf(term);
  if (number) return { kind: 'number', value: number.value };
  const value = type === 'boolean' ? parseBoolean(text) : type === 'date' ? parseXsdDate(text) : instantOf(term);
  return type && value !== undefined ? { kind: type, value: Number(value) } : undefined;
}

const difference = ({ value: a }: Comparable, { value: b }: Comparable): number =>
  a < b ? -1 : a > b ? 1 : a >= b ? 0 : Number.NaN;

/** Below, at or above zero. */
export function compare(left: Term, right: Term, dialect: Dialect): number | undefined {
  const [a, b] = [comparable(left), comparable(right)];
  if (!a || !b) return undefined;
  // Mulgara compares tagged text with plain text, in that order only.
  const lenient = dialect === 'mulgara' && a.kind.startsWith('@') && b.kind === '@';
  return a.kind === b.kind || lenient ? difference(a, b) : undefined;
}

export function equal(left: Term, right: Term, dialect: Dialect): boolean | undefined {
  if (isUri(left) || isUri(right) || (!left.datatype && !right.datatype)) return keyOf(left) === keyOf(right);
  if (dialect === 'mulgara' && !(left.datatype && right.datatype)) return undefined;
  const [a, b] = [comparable(left), comparable(right)];
  if (!a || !b) return keyOf(left) === keyOf(right) || undefined;
  if (a.kind === b.kind) return difference(a, b) === 0;
  return dialect === 'mulgara' ? undefined : false;
}

/** SQL sorts numbers before text, and text by code point, where Java goes by UTF-16 code unit. */
function mulgaraSortKey(term: Term): number | string {
  const text = lexicalForm(term);
  return NUMERAL.test(text) ? Number(text) : text.replace(/[\uE000-\uFFFF]/g, '\u{10FFFF}$&');
}

/** URIs, then the literals that have a value, then the rest. Literals are blobs, which SQL sorts after text. */
function standardSortKey(term: Term): string | Uint8Array {
  if (isUri(term)) return term.uri;
  const { value } = comparable(term) ?? {};
  if (value === undefined || typeof value === 'string') return Buffer.from(`t${term.text}`);
  // The bytes of a double sort as its size does, so those of a negative one are inverted.
  const bytes = Buffer.alloc(9, 1);
  bytes.writeDoubleBE(Math.abs(Number(value)), 1);
  return value < 0 ? bytes.map((byte, index) => (index === 0 ? 0 : ~byte)) : bytes;
}

/** A value that SQL orders as the dialect orders terms. */
export const sortKey = (term: Term, dialect: Dialect): number | string | Uint8Array =>
  dialect === 'mulgara' ? mulgaraSortKey(term) : standardSortKey(term);
