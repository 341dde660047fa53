// Replaces what differs between servers and between runs by placeholders.

const DATE = /\d{4}-\d\d-\d\dT\d\d(?::|%3A)\d\d(?::|%3A)\d\d(?:\.\d{1,3})?Z/g;
const DAY_MS = 864e5;

export interface Placeholders {
  /** Each value is replaced by `{{name}}`, in this order. A name may come twice. */
  readonly variables: Iterable<readonly [name: string, value: string]>;
  /** When the run began. Dates of the day that follows were made by it. */
  readonly fresh?: number | undefined;
}

/** The placeholders for a server that goes by these `/fedora` URLs. */
export const addressesOf = (bases: readonly string[]): [string, string][] => [
  ...bases.map((base): [string, string] => ['base', base]),
  ...bases.map((base): [string, string] => ['host', new URL(base).host]),
];

export function normalise(text: string, { variables, fresh }: Placeholders): string {
  const instants = new Map<number, string>();
  for (const [name, value] of variables) {
    if (value.replace(DATE, '') === '') {
      if (!instants.has(Date.parse(value))) instants.set(Date.parse(value), name);
    } else if (text.includes(value)) {
      const whole = new RegExp(`(?<![A-Za-z0-9])${value.replace(/[^\w]/g, '\\$&')}(?![A-Za-z0-9])`, 'g');
      text = text.replace(whole, `{{${name}}}`);
    }
  }
  if (fresh === undefined) return text;
  return text.replace(DATE, (date) => {
    const instant = Date.parse(decodeURIComponent(date));
    return instant >= fresh && instant < fresh + DAY_MS ? `{{${instants.get(instant) ?? 'now'}}}` : date;
  });
}

/** Puts values in for `{{name}}`, and encoded for `{{name|url}}`. */
export function fill(text: string, variables: ReadonlyMap<string, string>): string {
  return text.replace(/\{\{(\w+)(\|url)?\}\}/g, (_, name: string, url?: string) => {
    const value = variables.get(name);
    if (value === undefined) throw new Error(`an earlier step did not capture ${name}`);
    return url ? encodeURIComponent(value) : value;
  });
}
