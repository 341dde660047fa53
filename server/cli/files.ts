// Reads the files that a site gives us, however they were saved.
import { readFileSync } from 'node:fs';
import { readPidList } from '../../translators/fedora3/pid-list.ts';
import { messageOf } from '../../translators/model/errors.ts';
import { decodePlainText, decodeXml } from '../../translators/xml/decode.ts';
import { type Element, parseXml } from '../../translators/xml/tree.ts';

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
  return readFileAs(file, (bytes) => read(parseXml(decodeXml(bytes))));
}

export const readPidFile = (file: string): string[] => readFileAs(file, readPidList);

export function readJsonFile(file: string): Record<string, unknown> {
  return readFileAs(file, (bytes) => {
    const text = decodePlainText(bytes);
    let json: unknown;
    try {
      json = JSON.parse(text);
    } catch (error) {
      // The parser's own message quotes the text, which may hold a password.
      const position = /position (\d+)/.exec(messageOf(error))?.[1];
      const lines = text.slice(0, Number(position)).split('\n');
      throw new Error(
        `it is not valid JSON${position ? ` at line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}` : ''}`,
      );
    }
    if (typeof json !== 'object' || json === null || Array.isArray(json)) throw new Error('it must hold a JSON object');
    return json as Record<string, unknown>;
  });
}
