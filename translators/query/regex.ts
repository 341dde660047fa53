// Queries hold Java's regular expressions. This spells them for JavaScript, and refuses what would change meaning.
import { badArgument, messageOf } from '../model/errors.ts';

const CLASSES = new Map([
  ['Alpha', 'A-Za-z'],
  ['Digit', '0-9'],
  ['Alnum', 'A-Za-z0-9'],
  ['Upper', 'A-Z'],
  ['Lower', 'a-z'],
  ['Punct', '!-\\/:-@\\[-`\\{-~'],
  ['Space', ' \\t-\\r'],
]);
const ANCHORS = new Map([
  ['\\A', '(?<![^])'],
  ['\\z', '(?![^])'],
  ['\\Z', '(?=\\n?(?![^]))'],
]);
const TOKEN = /\\Q.*?(?:\\E|$)|\\[pP]\{\w+\}|\\.|\{\d+(?:,\d*)?\}|\[\^?\]?|&&|./gsu;

const quote = (text: string): string =>
  text.replace(/[^\p{L}\p{N}]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);

function translate(source: string, extended: boolean): string {
  let inClass = false;
  return source.replace(TOKEN, (token, offset: number) => {
    if (token.startsWith('\\Q')) return quote(token.slice(2).replace(/\\E$/, ''));
    if (/^\\[^\p{L}\p{N}]$/u.test(token)) return quote(token.slice(1));
    const members = token === '\\s' ? CLASSES.get('Space') : CLASSES.get(/^\\p\{(\w+)/.exec(token)?.[1] ?? '');
    // Java takes the dash in `[\w-.]` as itself.
    if (inClass && token === '-' && /\\[dws]$/.test(source.slice(0, offset))) return '\\-';
    if (members) return inClass ? members : `[${members}]`;
    if (inClass && (token === '&&' || token.startsWith('[')))
      throw new Error('a class within a class is not supported');
    if (token.startsWith('[')) {
      inClass = true;
      return token.replace(']', '\\]');
    }
    if (inClass) {
      inClass = token !== ']';
      return token;
    }
    if (extended && /^\s$/.test(token)) return '';
    return token === ']' || token === '}' ? quote(token) : (ANCHORS.get(token) ?? token);
  });
}

export function toRegExp(pattern: string, flags: string): RegExp {
  const [prefix = '', inline = ''] = (!flags.includes('q') && /^\(\?([imsux]+)\)/.exec(pattern)) || [];
  const all = new Set(flags + inline);
  try {
    if (/[^imsxq]/.test(flags)) throw new Error(`the flags "${flags}" are not all among i, m, s, x and q`);
    const source = all.has('q') ? quote(pattern) : translate(pattern.slice(prefix.length), all.has('x'));
    return new RegExp(source, `gu${[...'ims'].filter((flag) => all.has(flag)).join('')}`);
  } catch (error) {
    throw badArgument(`The regular expression "${pattern}" cannot be used: ${messageOf(error).split(': ').at(-1)}`);
  }
}
