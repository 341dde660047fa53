// Reads the files that a site gives us, however they were saved.
import { readFileSync } from 'node:fs';
import { readPidList } from '../../translators/fedora3/search/pid-list.ts';
import { messageOf } from '../../translators/model/errors.ts';
import { decodePlainText, decodeXml } from '../../translators/xml/decode.ts';
import { forbiddenCharacter } from '../../translators/xml/escape.ts';
import { parseSettingsXml } from '../../translators/xml/settings-file.ts';
import type { Element } from '../../translators/xml/tree.ts';

/** Whatever goes wrong is told with the file's name. */
export function readFileAs<T>(file: string, read: (bytes: Buffer) => T): T {
  try {
    return read(readFileSync(file));
  } catch (error) {
    const reason = (error as NodeJS.ErrnoException).code === 'ENOENT' ? 'there is no such file' : messageOf(error);
    throw new Error(`${file}: ${reason}`, { cause: error });
  }
}

export function readXmlFile<T>(file: string, read: (root: Element) => T): T {
  return readFileAs(file, (bytes) => read(parseSettingsXml(decodeXml(bytes))));
}

export function readPidFile(file: string): string[] {
  return readFileAs(file, (bytes) => {
    const pids = readPidList(bytes);
    // A failed export leaves an empty file, and a command that did nothing must not look like a success.
    if (pids.length === 0) throw new Error('it holds no PID');
    return pids;
  });
}

/** Where the text stops being JSON. The parser's own message quotes it, and it may hold a password. */
function placeOfError(text: string, error: unknown): string {
  const position = /position (\d+)/.exec(messageOf(error))?.[1];
  if (position) {
    const lines = text.slice(0, Number(position)).split('\n');
    return ` at line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
  }
  const line = text.split('\n').findIndex((_, index, lines) => {
    try {
      JSON.parse(lines.slice(0, index + 1).join('\n'));
      return false;
    } catch (partial) {
      return messageOf(partial).startsWith('Unexpected token');
    }
  });
  return line < 0 ? ': it ends too soon' : ` at line ${line + 1}`;
}

/** Settings show in XML answers. */
function checkText(key: string, value: unknown): unknown {
  const character = typeof value === 'string' && forbiddenCharacter(value);
  if (character) throw new Error(`${key} holds the character ${character}`);
  return value;
}

export function readJsonFile(file: string): Record<string, unknown> {
  return readFileAs(file, (bytes) => {
    const text = decodePlainText(bytes);
    let json: unknown;
    try {
      json = JSON.parse(text, checkText);
    } catch (error) {
      throw error instanceof SyntaxError ? new Error(`it is not valid JSON${placeOfError(text, error)}`) : error;
    }
    if (typeof json !== 'object' || json === null || Array.isArray(json)) throw new Error('it must hold a JSON object');
    return json as Record<string, unknown>;
  });
}
