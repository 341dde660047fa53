// Tells from the start of a document whether it is an object, and which.
import { type Instant, parseXsdDate } from '../../model/dates.ts';
import { isPid, pidOfUri } from '../../model/identifiers.ts';
import { XmlDecoder, XmlError } from '../../xml/decode.ts';
import { createParser } from '../../xml/parser.ts';
import { ATOM } from '../atom/content.ts';
import { FOXML, PROPERTY } from '../foxml/schema.ts';
import type { Format } from '../ingest-export/formats.ts';
import { METS } from '../mets/write.ts';

export interface Head {
  /** Absent for any other document. */
  format?: Format;
  pid?: string;
  modified?: Instant;
  /** It is no XML at all, or breaks before its root. */
  isBroken?: boolean;
}

export const HEAD_BYTES = 64 * 1024;

const FAMILIES = new Map<string, Format['family']>([
  [`${FOXML} digitalObject`, 'FOXML'],
  [`${METS} mets`, 'METS'],
  [`${ATOM} feed`, 'Atom'],
]);
const AFTER_THE_HEAD = ['datastream', 'entry', 'amdSec', 'dmdSecFedora', 'fileSec'];
const ENOUGH = new XmlError('The head has been read');

export function readHead(bytes: Buffer): Head {
  const head: Head = { isBroken: true };
  const parser = createParser();
  let [depth, text] = [0, ''];
  parser.on('opentag', ({ uri, local, attributes }) => {
    const value = (name: string): string => attributes[name]?.value ?? '';
    if (depth++ === 0) {
      const family = FAMILIES.get(`${uri} ${local}`);
      head.isBroken = false;
      if (!family) throw ENOUGH;
      head.format = { family, version: family === 'FOXML' && !value('VERSION') ? '1.0' : '1.1' };
      head.pid = value('PID') || value('OBJID');
    }
    if (AFTER_THE_HEAD.includes(local)) throw ENOUGH;
    if (value('NAME') === PROPERTY.lastModifiedDate) head.modified = parseXsdDate(value('VALUE'));
    if (local === 'metsHdr') head.modified = parseXsdDate(value('LASTMODDATE'));
    text = '';
  });
  parser.on('text', (more) => {
    text += more;
  });
  parser.on('closetag', ({ uri, local }) => {
    if (--depth !== 1 || uri !== ATOM) return;
    if (local === 'id') head.pid = pidOfUri(text.trim()) ?? text.trim();
    if (local === 'updated') head.modified = parseXsdDate(text.trim());
  });
  try {
    const decoder = new XmlDecoder();
    // In pieces, so that a bad byte further on does not hide the start.
    for (let at = 0; at < bytes.length; at += 1024) parser.write(decoder.write(bytes.subarray(at, at + 1024)));
    parser.write(decoder.end());
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
  }
  // A slice would keep the whole head in memory.
  return { ...head, pid: head.pid && isPid(head.pid) ? structuredClone(head.pid) : undefined };
}
