// A list of PIDs as people save one: from an editor, a spreadsheet, or the CSV of a search.
import { badArgument } from '../../model/errors.ts';
import { isPid } from '../../model/identifiers.ts';
import { decodePlainText, XmlError } from '../../xml/decode.ts';

/** A column's name in /risearch's CSV, or as one would type it. Any other word may be a mistyped PID. */
const HEADING = /^(?:"\w+"|pids?|objects?)[,;]*$/i;

function textOf(bytes: Buffer): string {
  try {
    return decodePlainText(bytes);
  } catch (error) {
    throw error instanceof XmlError ? badArgument(error.message) : error;
  }
}

/** Each PID once, in order. Blank lines and `#` comments are passed over, and anything else is refused. */
export function readPidList(bytes: Buffer): string[] {
  const pids = new Set<string>();
  for (const [index, text] of textOf(bytes)
    .split(/\r\n?|\n/)
    .entries()) {
    const line = text.trim();
    if (line.startsWith('#') || (pids.size === 0 && HEADING.test(line))) continue;
    for (const word of line.split(/[\s,;]+/)) {
      const pid = word.replace(/^"(.*)"$/, '$1').replace(/^info:fedora\//, '');
      if (pid && !isPid(pid)) throw badArgument(`"${word.slice(0, 80)}" is not a PID (line ${index + 1})`);
      if (pid) pids.add(pid);
    }
  }
  return [...pids];
}
