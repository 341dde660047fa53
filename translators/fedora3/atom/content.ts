// How an Atom entry holds content, which follows from its media type alone.
import { refused } from '../../model/errors.ts';
import { base64Text } from '../../xml/base64.ts';
import { XmlDecoder, XmlError } from '../../xml/decode.ts';
import { escapeMatches, forbiddenCharacter } from '../../xml/escape.ts';
import type { ByteSource } from '../../xml/stream.ts';
import { descendants, parseXml } from '../../xml/tree.ts';
import { losslessForm, MAX_XML_BYTES } from '../inline-xml.ts';

export const ATOM = 'http://www.w3.org/2005/Atom';
export const THREADS = 'http://purl.org/syndication/thread/1.0';
export const ZIP_MANIFEST = 'atommanifest.xml';

export function holdingOf(type: string): 'xml' | 'characters' | 'base64' {
  if (/^xhtml$|[/+]xml\s*(;|$)/i.test(type)) return 'xml';
  return /^(text$|html$|text\/)/i.test(type) ? 'characters' : 'base64';
}

const unfit = (id: string, what: string): Error =>
  refused(`Atom cannot hold ${id}, which is not ${what}. Export the object as ATOMZip or FOXML`);

async function asXml(id: string, bytes: ByteSource): Promise<string> {
  const decoder = new XmlDecoder();
  let text = '';
  try {
    for await (const chunk of bytes) {
      text += decoder.write(chunk);
      if (text.length > MAX_XML_BYTES) throw unfit(id, `XML of at most ${MAX_XML_BYTES} bytes`);
    }
    const root = parseXml(text + decoder.end());
    const form = `\n${losslessForm(root)}\n`;
    // Elements without a namespace must not fall into Atom's.
    const bare = !root.declarations.some(({ name }) => name === 'xmlns') && descendants(root).some(({ uri }) => !uri);
    return bare ? form.replace(/<[^\s>]+/, '$& xmlns=""') : form;
  } catch (error) {
    throw error instanceof XmlError ? unfit(id, 'well-formed XML') : error;
  }
}

async function* asCharacters(id: string, bytes: ByteSource): AsyncGenerator<string> {
  const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  const decode = (chunk?: Buffer): string => {
    try {
      const text = decoder.decode(chunk, { stream: chunk !== undefined });
      if (!forbiddenCharacter(text)) return escapeMatches(text, /[&<>\r]/g);
    } catch {
      // Refused below, like text that XML forbids.
    }
    throw unfit(id, 'UTF-8 text');
  };
  for await (const chunk of bytes) yield decode(chunk);
  yield decode();
}

export async function* writeContent(id: string, type: string, bytes: ByteSource): AsyncGenerator<string> {
  const holding = holdingOf(type);
  if (holding === 'xml') yield await asXml(id, bytes);
  else yield* holding === 'base64' ? base64Text(bytes) : asCharacters(id, bytes);
}
