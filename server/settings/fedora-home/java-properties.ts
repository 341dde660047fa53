// Reads a Java properties file.
import { existsSync } from 'node:fs';
import { decodePlainText } from '../../../translators/xml/decode.ts';
import { readFileAs } from '../../content/files.ts';

const ESCAPES: Readonly<Record<string, string>> = { t: '\t', n: '\n', r: '\r', f: '\f' };

const unescaped = (text: string): string =>
  text.replace(/\\(?:u([\da-fA-F]{4})|(.))/g, (_, hex, character) =>
    hex ? String.fromCharCode(Number.parseInt(hex, 16)) : (ESCAPES[character] ?? character),
  );

/** Java takes these files for Latin-1, but an editor may have saved one as Unicode. */
export function javaText(bytes: Buffer): string {
  try {
    return decodePlainText(bytes);
  } catch {
    return bytes.toString('latin1');
  }
}

export function parseProperties(text: string): Map<string, string> {
  const properties = new Map<string, string>();
  let begun = '';
  for (const line of [...text.split(/\r\n?|\n/), ''].map((each) => each.trimStart())) {
    if (!begun && /^([#!]|$)/.test(line)) continue;
    const goesOn = /(?<!\\)(\\\\)*\\$/.test(line);
    const [, key = '', value = ''] = /^((?:\\.|[^\s=:\\])*)\s*[=:]?\s*(.*)$/s.exec(begun + line) ?? [];
    if (!goesOn) properties.set(unescaped(key), unescaped(value).trim());
    begun = goesOn ? begun + line.slice(0, -1) : '';
  }
  return properties;
}

/** A file that is absent sets nothing. */
export const readProperties = (file: string): Map<string, string> =>
  existsSync(file) ? readFileAs(file, (bytes) => parseProperties(javaText(bytes))) : new Map();
