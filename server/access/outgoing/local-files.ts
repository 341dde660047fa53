// Reads `file:` locations, but only within the folders that the site has listed.

import { constants } from 'node:fs';
import { open, realpath, stat } from 'node:fs/promises';
import { resolve, sep } from 'node:path';
import type { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';

export interface LocalFile {
  readonly path: string;
  readonly size: number;
  readonly modified: Date;
  readonly body: Readable;
}

const isInside = (path: string, folder: string): boolean =>
  path.startsWith(folder.endsWith(sep) ? folder : folder + sep);

/** The file's own path, past every `..` and link. What is thrown names no path, since a visitor may see it. */
export async function permittedFile(location: string, folders: readonly string[]): Promise<string> {
  const outside = new Error('file: locations are read only from the folders in --file-folders');
  let named: string;
  try {
    named = resolve(fileURLToPath(location));
  } catch {
    throw outside;
  }
  const real = await Promise.all(folders.map((folder) => realpath(folder).catch(() => resolve(folder))));
  // Whether a file exists elsewhere is no caller's business.
  if (![...folders.map((folder) => resolve(folder)), ...real].some((folder) => isInside(named, folder))) throw outside;
  const path = await realpath(named).catch(() => Promise.reject(new Error('there is no such file')));
  if (!real.some((folder) => isInside(path, folder))) throw outside;
  if (!(await stat(path)).isFile()) throw new Error('it is not a plain file');
  return path;
}

export async function openFile(location: string, folders: readonly string[]): Promise<LocalFile> {
  const path = await permittedFile(location, folders);
  const handle = await open(path, constants.O_RDONLY | constants.O_NOFOLLOW);
  try {
    const { size, mtime } = await handle.stat();
    return { path, size, modified: mtime, body: handle.createReadStream().on('error', () => {}) };
  } catch (error) {
    await handle.close();
    throw error;
  }
}
