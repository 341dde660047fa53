// How Fedora 3 names its files, and what copying tools make of those names. A token is its own word for what a file
// holds: a PID, or PID+DSID+VERSION.
import { hash } from 'node:crypto';
import { isPid, isXmlName } from '../../model/identifiers.ts';

export type NameLayout = 'akubra' | 'legacy';

export interface FileName {
  readonly layout: NameLayout;
  readonly pid: string;
  /** Only for the content of a version. */
  readonly token?: string;
  /** Akubra leaves such a file when it is stopped in the midst of a write. */
  readonly isLeftover?: boolean;
}

const PREFIX = 'info:fedora/';
const MOST_ENCODINGS = 3;

const escaped = (mark: string): string => `%${mark.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;

function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function blobId(token: string): string {
  const [pid, ...ids] = token.split('+');
  return PREFIX + [pid, ...ids.map((id) => encodeURIComponent(id).replace(/[!'()~]/g, escaped))].join('/');
}

export const akubraName = (token: string): string => blobId(token).replace(/[^A-Za-z\d=()[\];.-]|\.$/g, escaped);

export const legacyName = (token: string): string => token.replace(':', '_').replace(/^([^+]*)\.(?=\+|$)/, '$1%');

/** The folders that a hash pattern such as `##/##` gives, each with its slash. */
export function hashFolders(pattern: string, token: string): string {
  const digits = [...hash('md5', blobId(token))];
  return pattern && `${pattern.replace(/#/g, () => digits.shift() ?? '')}/`;
}

/** The hash pattern that accounts for the most of the last of these folders. */
export function patternOf(folders: readonly string[], token: string): string {
  const digest = hash('md5', blobId(token));
  const first = folders.findIndex((_, index) => digest.startsWith(folders.slice(index).join('')));
  return first < 0 ? '' : folders.slice(first).join('/').replace(/[^/]/g, '#');
}

/** The legacy layout has a folder for each minute. */
export const isDated = (folders: readonly string[]): boolean => /\d{4}\/\d{4}\/\d\d\/\d\d$/.test(folders.join('/'));

/** As editors, file managers and interrupted copies name what they leave. */
export const isBackupName = (name: string): boolean =>
  /^[.#]|[~#]$|\.(bak|backup|old|orig|save|sw[a-p]|te?mp|part|partial)$/i.test(name);

/** What is left of a name or a token when no character can be trusted but ASCII's letters and digits. */
export function skeletonOf(name: string): string {
  let text = name;
  for (let round = 0; round < MOST_ENCODINGS; round++) text = unescaped(text);
  return text
    .normalize()
    .replace(/[^A-Za-z\d]+/g, '_')
    .replace(/^info_fedora_/, '');
}

function named(layout: NameLayout, [pid = '', ...ids]: readonly string[]): FileName | undefined {
  if (!isPid(pid)) return undefined;
  if (ids.length === 0) return { layout, pid };
  const plain = ids.map((id) => id.normalize());
  return plain.length === 2 && plain.every(isXmlName) ? { layout, pid, token: [pid, ...plain].join('+') } : undefined;
}

/** A copy may have encoded the name once more, or decoded it, and so made folders of it. */
function readAkubraName(segments: readonly string[]): FileName | undefined {
  const start = segments.findLastIndex((segment) => /^info(:|%(25)*3A)fedora/i.test(segment));
  let id = start < 0 ? '' : segments.slice(start).join('/');
  for (let round = 0; round < MOST_ENCODINGS && !id.startsWith(PREFIX); round++) id = unescaped(id);
  if (!id.startsWith(PREFIX)) return undefined;
  const [pid = '', ...ids] = id.slice(PREFIX.length).split('/');
  const isLeftover = ids.length % 2 === 1 && ['old', 'new'].includes(ids.at(-1) ?? '');
  const name = named('akubra', [pid, ...ids.slice(0, isLeftover ? -1 : undefined).map(unescaped)]);
  return name && isLeftover ? { ...name, isLeftover } : name;
}

function readLegacyName(name: string): FileName | undefined {
  const read = (text: string): FileName | undefined => {
    const [pid = '', ...ids] = text.split('+');
    return named('legacy', [pid.replace('_', ':').replace(/%$/, '.'), ...ids]);
  };
  const forms = [name, name.replaceAll(' ', '+'), unescaped(name)].map(read);
  return forms.find((form) => form?.token) ?? forms[0];
}

/** `segments` is the path from the store on. */
export const readFileName = (segments: readonly string[]): FileName | undefined =>
  readAkubraName(segments) ?? readLegacyName(segments.at(-1) ?? '');
