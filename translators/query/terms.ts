// How the index spells a term: as one string, its key, which SQL can store, compare and hand to a function.
import { formatDate, type Instant, parseXsdDate } from '../model/dates.ts';
import { isUri, type Literal, type Term } from '../model/triple.ts';
import { NS } from '../model/vocabulary.ts';

/** `<uri`, `""text`, `"@en"text` or `"datatype"text`. The text comes last, so keys of one kind sort by it. */
export type TermKey = string;

export function keyOf(term: Term): TermKey {
  if (isUri(term)) return `<${term.uri}`;
  return `"${term.language ? `@${term.language}` : (term.datatype ?? '')}"${term.text}`;
}

export function termOf(key: TermKey): Term {
  if (key.startsWith('<')) return { uri: key.slice(1) };
  const end = key.indexOf('"', 1);
  const [tag, text] = [key.slice(1, end), key.slice(end + 1)];
  if (!tag) return { text };
  return tag.startsWith('@') ? { text, language: tag.slice(1) } : { text, datatype: tag };
}

export const lexicalForm = (term: Term): string => (isUri(term) ? term.uri : term.text);
export const typed = (type: string, text: string | number | boolean): Literal => ({
  text: String(text),
  datatype: NS.xsd + type,
});

/** The local name of an XML Schema datatype. */
export function typeOf(term: Term): string | undefined {
  return !isUri(term) && term.datatype?.startsWith(NS.xsd) ? term.datatype.slice(NS.xsd.length) : undefined;
}

export const isIntegerType = (type = ''): boolean =>
  /^(integer|int|long|short|byte|unsigned(Long|Int|Short|Byte)|(nonP|p)ositiveInteger|(nonN|n)egativeInteger)$/.test(
    type,
  );

export const instantOf = (term: Term): Instant | undefined =>
  typeOf(term) === 'dateTime' ? parseXsdDate(lexicalForm(term)) : undefined;

/** The fewest digits that give this 32-bit float back. */
function shortestFloat(value: number): number {
  const candidates = Array.from({ length: 9 }, (_, index) => Number(value.toPrecision(index + 1)));
  return candidates.find((candidate) => Math.fround(candidate) === value) ?? value;
}

/** As Java prints a double: `3.0`, `1.0E10`. */
function javaNumber(value: number): string {
  const size = Math.abs(value);
  const text = size === 0 || (size >= 1e-3 && size < 1e7) ? String(value) : value.toExponential();
  return text.replace(/^(-?\d+)(?=e|$)/, '$1.0').replace(/e\+?/, 'E');
}

/** Mulgara keeps the value of a typed number, and forgets its spelling. */
export function storedTerm(term: Term): Term {
  const [type = '', text] = [typeOf(term), lexicalForm(term).trim()];
  if (isIntegerType(type) && /^[+-]?\d+$/.test(text)) return typed(type, String(BigInt(text)));
  if ((type !== 'double' && type !== 'float') || !text || !Number.isFinite(Number(text))) return term;
  return typed(type, javaNumber(type === 'float' ? shortestFloat(Math.fround(Number(text))) : Number(text)));
}

/** A number or date in a pattern matches by value. These are the spellings that the index may hold for it. */
export function spellingsOf(term: Term): Term[] {
  if (isIntegerType(typeOf(term))) return ['int', 'long'].map((type) => storedTerm(typed(type, lexicalForm(term))));
  const instant = instantOf(term);
  if (instant === undefined) return [storedTerm(term)];
  const full = formatDate(instant).slice(0, -1);
  return [/$/, /0$/, /00$/, /\.000$/]
    .filter((zeros) => zeros.test(full))
    .flatMap((zeros) => ['Z', ''].map((zone) => typed('dateTime', full.replace(zeros, '') + zone)));
}
