// Decides whether two answers say the same thing. docs/contract.md has the rules.
import { messageOf } from '../model/errors.ts';
import type { Answer, Compare } from './scenario.ts';
import { xmlLines } from './xml-lines.ts';

export const ALWAYS_COMPARED = ['content-type', 'location', 'content-range'];
const SHOWN = 300;

/** How a body is compared when the step does not say. */
function impliedBy({ status, headers, body }: Answer): NonNullable<Compare['body']> {
  const type = headers['content-type'] ?? '';
  if (status >= 400 || type.includes('html')) return 'none';
  if (type.includes('xml') && body.trimStart().startsWith('<')) return 'xml';
  return type.includes('json') && body ? 'json' : 'exact';
}

export const bodyRule = (expected: Answer, compare: Compare): NonNullable<Compare['body']> =>
  compare.body ?? impliedBy(expected);

function linesOf(text: string, rule: Compare['body'], { mask = [], unordered = [] }: Compare): string[] {
  const body = mask.reduce((rest, pattern) => rest.replace(new RegExp(pattern, 'g'), ''), text);
  if (rule === 'lines') return body.split('\n').sort();
  if (rule === 'json') return JSON.stringify(JSON.parse(body), null, 1).split('\n');
  return rule === 'xml' ? xmlLines(body, unordered) : body.split('\n');
}

/** The elements around a line that `xmlLines` wrote, such as `objectProfile/objLabel`. */
function placeOf(lines: readonly string[], index: number): string {
  const depthOf = (line = ''): number => line.search(/\S|$/);
  const names: string[] = [];
  for (let i = index - 1, depth = depthOf(lines[index]); i >= 0 && depth > 0; i--) {
    const line = lines[i] ?? '';
    if (depthOf(line) >= depth) continue;
    depth = depthOf(line);
    const [name, id] = [/^ *(?:\{.*?\})?(\S*)/.exec(line)?.[1], / (?:ID|dsID|dsid)="([^"]*)"/.exec(line)?.[1]];
    names.unshift(id ? `${name}[${id}]` : `${name}`);
  }
  return names.join('/');
}

/** Both lines, from shortly before the place where they part. */
function sideBySide(want: string | undefined, got: string | undefined): string {
  let same = 0;
  while (want && got && same < want.length && want[same] === got[same]) same++;
  const from = same > SHOWN - 50 ? same - 50 : 0;
  const show = (line?: string): string =>
    line === undefined ? '(the end)' : `${from ? '…' : ''}${line.slice(from, from + SHOWN)}`;
  return `\n      got      ${show(got)}\n      expected ${show(want)}`;
}

function bodyDifference(expected: Answer, actual: Answer, compare: Compare): string | null {
  const rule = bodyRule(expected, compare);
  if (rule === 'none' || (expected.sha1 !== undefined && expected.sha1 === actual.sha1)) return null;
  let want: string[], got: string[];
  try {
    [want, got] = [linesOf(expected.body, rule, compare), linesOf(actual.body, rule, compare)];
  } catch (error) {
    return `body is not well-formed: ${messageOf(error)}`;
  }
  for (let i = 0; i < Math.max(want.length, got.length); i++) {
    if (want[i] === got[i]) continue;
    const place = rule === 'xml' && placeOf(i < want.length ? want : got, i);
    return `${place ? `body, in ${place}` : `body line ${i + 1}`}${sideBySide(want[i], got[i])}`;
  }
  // Content may differ in the server's own address, but not in a password that was taken out.
  const hidden = expected.sha1 !== undefined && !/\{\{\w+\}\}/.test(expected.body);
  return hidden ? `body${sideBySide(`sha1 ${expected.sha1}`, `sha1 ${actual.sha1}`)}` : null;
}

const headerValue = (value?: string): string | undefined =>
  value?.replace(/;\s*charset=([\w-]+)/i, (_, charset: string) => `;charset=${charset.toLowerCase()}`);

/** The first difference in words, or null when the answers agree. Both must have been normalised. */
export function difference(expected: Answer, actual: Answer, compare: Compare = {}): string | null {
  if (expected.status !== actual.status) {
    // An answer that should have been refused may hold what is restricted.
    const said = actual.status >= 400 && actual.body ? `: ${actual.body.slice(0, 160)}` : '';
    return `status ${actual.status}, expected ${expected.status}${said}`;
  }
  for (const name of [...(expected.status >= 400 ? [] : ALWAYS_COMPARED), ...(compare.headers ?? [])]) {
    const [want, got] = [expected.headers[name], actual.headers[name]];
    if (!compare.skipHeaders?.includes(name) && headerValue(want) !== headerValue(got))
      return `header ${name}: ${got ?? '(none)'}, expected ${want ?? '(none)'}`;
  }
  for (const text of compare.contains ?? [])
    if (!actual.body.includes(text)) return `body lacks ${JSON.stringify(text)}`;
  return bodyDifference(expected, actual, compare);
}
