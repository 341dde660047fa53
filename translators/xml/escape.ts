const REFERENCES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&apos;',
  '\t': '&#9;',
  '\n': '&#10;',
  '\r': '&#13;',
};

/** Replaces each character that the pattern matches by a reference. */
export function escapeMatches(text: string, pattern: RegExp): string {
  return text.replace(pattern, (found) => REFERENCES[found] ?? `&#x${found.codePointAt(0)?.toString(16)};`);
}

/** Escapes the five characters that Fedora 3 does. */
export const escapeXml = (text: string): string => escapeMatches(text, /[&<>"']/g);

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what XML 1.0 forbids
const NOT_XML = /[\x00-\x08\x0B\x0C\x0E-\x1F\uFFFE\uFFFF\p{Surrogate}]/gu;

/** The first character that no XML document can hold, as `U+0001`. */
export function forbiddenCharacter(text: string): string | undefined {
  const code = text.match(NOT_XML)?.[0].codePointAt(0);
  return code === undefined ? undefined : `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
}

/** For text from elsewhere that must be shown in XML: a space stands for each forbidden character. */
export const toXmlText = (text: string): string => text.replace(NOT_XML, ' ');

/** XML or HTML that is already escaped. */
export class Markup {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

type Value = string | number | boolean | Markup | undefined | readonly Value[];

/** Most text has none of these, and testing for them is far quicker than replacing. */
const MAY_NEED_ESCAPING = /[&<>"'\t\n\r]/;

/** `before` is the markup that the value follows. */
function render(value: Value, before: string): string {
  if (typeof value === 'string') {
    if (!MAY_NEED_ESCAPING.test(value)) return value;
    // A parser would turn raw line breaks and tabs in an attribute into spaces, and drop a carriage return anywhere.
    return escapeMatches(value, before.endsWith('="') ? /[&<>"'\t\n\r]/g : /[&<>"'\r]/g);
  }
  if (value instanceof Markup) return value.text;
  if (typeof value !== 'object') return value === undefined ? '' : String(value);
  let text = '';
  for (const item of value) text += render(item, before);
  return text;
}

/** The one way that XML and HTML are written: every value is escaped unless it is Markup. */
export function xml(parts: TemplateStringsArray, ...values: Value[]): Markup {
  let text = parts[0] ?? '';
  for (let index = 0; index < values.length; index++)
    text += render(values[index], parts[index] ?? '') + parts[index + 1];
  return new Markup(text);
}
