// The functions of XACML 1.0, under their names without the URN.
import { matchesPattern } from './patterns.ts';
import { PolicyError } from './policy.ts';
import { DATA_TYPES, type DataType, type Value } from './values.ts';

export type Type = DataType | `bag of ${DataType}`;
export type Operand = Value | readonly Value[];

export interface Signature {
  readonly takes: readonly Type[];
  /** The type of any further arguments. */
  readonly rest?: Type;
  readonly gives: Type;
}

export interface XacmlFunction extends Signature {
  /** Arguments are evaluated when they are asked for, since `and` and `or` stop early. */
  readonly run: (args: readonly (() => Operand)[]) => Operand;
}

const functions = new Map<string, XacmlFunction>();

/** The signature was checked when the policy was read, which is what makes the cast true. */
function define<Args extends Operand[]>(
  name: string,
  takes: Type[],
  gives: Type,
  run: (...args: Args) => Operand,
  rest?: Type,
): void {
  functions.set(name, { takes, rest, gives, run: (args) => run(...(args.map((arg) => arg()) as Args)) });
}

function fail(reason: string): never {
  throw new PolicyError(reason);
}

for (const type of DATA_TYPES) {
  const bag: Type = `bag of ${type}`;
  const isSubset = (a: Value[], b: Value[]): boolean => a.every((value) => b.includes(value));
  define(`${type}-equal`, [type, type], 'boolean', (a: Value, b: Value) => a === b);
  define(`${type}-one-and-only`, [bag], type, (values: Value[]) =>
    values.length === 1 ? (values[0] as Value) : fail(`one-and-only was given ${values.length} values`),
  );
  define(`${type}-bag-size`, [bag], 'integer', (values: Value[]) => values.length);
  define(`${type}-is-in`, [type, bag], 'boolean', (value: Value, values: Value[]) => values.includes(value));
  define(`${type}-bag`, [], bag, (...values: Value[]) => values, type);
  define(`${type}-intersection`, [bag, bag], bag, (a: Value[], b: Value[]) =>
    [...new Set(a)].filter((value) => b.includes(value)),
  );
  define(`${type}-union`, [bag, bag], bag, (a: Value[], b: Value[]) => [...new Set([...a, ...b])]);
  define(`${type}-at-least-one-member-of`, [bag, bag], 'boolean', (a: Value[], b: Value[]) =>
    a.some((value) => b.includes(value)),
  );
  define(`${type}-subset`, [bag, bag], 'boolean', isSubset);
  define(`${type}-set-equals`, [bag, bag], 'boolean', (a: Value[], b: Value[]) => isSubset(a, b) && isSubset(b, a));
}

for (const type of ['string', 'integer', 'double', 'date', 'time', 'dateTime'] as const) {
  define(`${type}-greater-than`, [type, type], 'boolean', (a: Value, b: Value) => a > b);
  define(`${type}-greater-than-or-equal`, [type, type], 'boolean', (a: Value, b: Value) => a >= b);
  define(`${type}-less-than`, [type, type], 'boolean', (a: Value, b: Value) => a < b);
  define(`${type}-less-than-or-equal`, [type, type], 'boolean', (a: Value, b: Value) => a <= b);
}

const divisor = (value: number): number => value || fail('division by zero');

for (const type of ['integer', 'double'] as const) {
  const whole = type === 'integer' ? Math.trunc : Number;
  define(`${type}-add`, [type, type], type, (...terms: number[]) => terms.reduce((a, b) => a + b), type);
  define(`${type}-subtract`, [type, type], type, (a: number, b: number) => a - b);
  define(`${type}-multiply`, [type, type], type, (a: number, b: number) => a * b);
  define(`${type}-divide`, [type, type], type, (a: number, b: number) => whole(a / divisor(b)));
  define(`${type}-abs`, [type], type, Math.abs);
}
define('integer-mod', ['integer', 'integer'], 'integer', (a: number, b: number) => a % divisor(b));
define('round', ['double'], 'double', (value: number) =>
  Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value),
);
define('floor', ['double'], 'double', Math.floor);
define('double-to-integer', ['double'], 'integer', Math.trunc);
define('integer-to-double', ['integer'], 'double', (value: number) => value);

/** A day that the month lacks becomes its last. */
function addMonths(instant: number, months: number): number {
  const date = new Date(instant);
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + months + 1, 0);
  return date.setUTCDate(Math.min(day, date.getUTCDate()));
}

for (const [verb, sign] of [
  ['add', 1],
  ['subtract', -1],
] as const) {
  define(
    `dateTime-${verb}-dayTimeDuration`,
    ['dateTime', 'dayTimeDuration'],
    'dateTime',
    (a: number, b: number) => a + sign * b,
  );
  for (const type of ['date', 'dateTime'] as const)
    define(`${type}-${verb}-yearMonthDuration`, [type, 'yearMonthDuration'], type, (a: number, b: number) =>
      addMonths(a, sign * b),
    );
}

define('string-normalize-space', ['string'], 'string', (text: string) => text.trim());
define('string-normalize-to-lower-case', ['string'], 'string', (text: string) => text.toLowerCase());
define('regexp-string-match', ['string', 'string'], 'boolean', matchesPattern);
define('x500Name-match', ['x500Name', 'x500Name'], 'boolean', (end: string, name: string) =>
  `,${name}`.endsWith(`,${end}`),
);
define('rfc822Name-match', ['string', 'rfc822Name'], 'boolean', (pattern: string, name: string) => {
  const wanted = pattern.replace(/[^@]*$/, (domain) => domain.toLowerCase());
  return wanted.includes('@') ? name === wanted : name.endsWith(wanted.startsWith('.') ? wanted : `@${wanted}`);
});

define('not', ['boolean'], 'boolean', (value: boolean) => !value);
functions.set('and', { takes: [], rest: 'boolean', gives: 'boolean', run: (args) => args.every((arg) => arg()) });
functions.set('or', { takes: [], rest: 'boolean', gives: 'boolean', run: (args) => args.some((arg) => arg()) });
functions.set('n-of', {
  takes: ['integer'],
  rest: 'boolean',
  gives: 'boolean',
  run: ([count, ...args]) => {
    let needed = Number(count?.());
    if (needed > args.length) fail('n-of has too few arguments');
    return needed <= 0 || args.some((arg) => arg() && --needed === 0);
  },
});

export const FUNCTIONS: ReadonlyMap<string, XacmlFunction> = functions;

type Quantifier = 'one' | 'some' | 'every';

/** The functions that put a test to pairs of values, and how each treats its two other arguments. `map` is apart. */
export const QUANTIFIERS: ReadonlyMap<string, readonly [Quantifier, Quantifier]> = new Map([
  ['any-of', ['one', 'some']],
  ['all-of', ['one', 'every']],
  ['any-of-any', ['some', 'some']],
  ['all-of-any', ['every', 'some']],
  ['any-of-all', ['some', 'every']],
  ['all-of-all', ['every', 'every']],
]);
