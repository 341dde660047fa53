// Lists a store's files, a folder at a time. Links are followed as Fedora 3 followed them, but never in a circle.

import { lstat, readdir, readlink, realpath, stat } from 'node:fs/promises';
import { bytesOf, isNoSuchFile, isWithin } from './paths.ts';

export interface FolderEntry {
  readonly name: string;
  /** What is `skipped` cannot be Fedora 3's. What is `closed` may be, and cannot be looked into. */
  readonly type: 'file' | 'folder' | 'skipped' | 'closed';
  readonly size: number;
  readonly mtime: number;
  /** Where it leads, if it is a link. */
  readonly link?: string;
  /** Why it is skipped or closed. */
  readonly note?: string;
}

export interface Folder {
  readonly path: string;
  readonly entries: readonly FolderEntry[];
}

/** File systems, file managers and NAS boxes keep their own things in these, old copies of files among them. */
const NOT_ENTERED =
  /^(\..*|lost\+found|__MACOSX|@eaDir|#recycle|#snapshot|~snapshot|\$RECYCLE\.BIN|System Volume Information)$/;
const AT_ONCE = 64;
const NO_SIZE = { size: 0, mtime: 0 };

const reasonOf = (error: unknown): string =>
  isNoSuchFile(error) ? 'it leads nowhere' : `it cannot be read (${(error as NodeJS.ErrnoException).code})`;

/** `entered` has the real paths of the folders that are walked already. Nothing for a file that has just gone. */
async function entryOf(folder: string, name: string, entered: string[]): Promise<FolderEntry | undefined> {
  const path = bytesOf(`${folder}/${name}`);
  let link: string | undefined;
  try {
    let found = await lstat(path);
    if (found.isSymbolicLink()) {
      link = await readlink(path, 'latin1');
      found = await stat(path);
    }
    if (found.isFile()) return { name, link, type: 'file', size: found.size, mtime: Math.floor(found.mtimeMs) };
    const skipped = (note: string): FolderEntry => ({ name, link, type: 'skipped', note, ...NO_SIZE });
    if (!found.isDirectory()) return skipped('it is neither a file nor a folder');
    if (NOT_ENTERED.test(name)) return skipped('it is a folder that Fedora 3 does not make');
    if (link !== undefined) {
      const target = await realpath(path, 'latin1');
      if (entered.some((other) => isWithin(target, other) || isWithin(other, target)))
        return skipped('it leads to files that are read already');
      entered.push(target);
    }
    return { name, link, type: 'folder', ...NO_SIZE };
  } catch (error) {
    if (link === undefined && isNoSuchFile(error)) return undefined;
    return { name, link, type: 'closed', note: reasonOf(error), ...NO_SIZE };
  }
}

async function* walkFrom(path: string, names: string[], entered: string[]): AsyncGenerator<Folder> {
  const entries: FolderEntry[] = [];
  for (let at = 0; at < names.length; at += AT_ONCE) {
    const batch = await Promise.all(names.slice(at, at + AT_ONCE).map((name) => entryOf(path, name, entered)));
    entries.push(...batch.filter((entry) => entry !== undefined));
  }
  for (const [index, entry] of entries.entries()) {
    if (entry.type !== 'folder') continue;
    const inner = `${path}/${entry.name}`;
    const listed = await readdir(bytesOf(inner), 'latin1').catch(reasonOf);
    if (typeof listed === 'string') entries[index] = { ...entry, type: 'closed', note: listed };
    else yield* walkFrom(inner, listed, entered);
  }
  yield { path, entries };
}

/** Throws only if the store itself cannot be listed. */
export async function* walk(store: string): AsyncGenerator<Folder> {
  yield* walkFrom(store, await readdir(bytesOf(store), 'latin1'), [store]);
}
