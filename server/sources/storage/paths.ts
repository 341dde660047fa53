// A file's name need not be UTF-8. So a path is kept here with one character for each of its bytes.
import { isUtf8 } from 'node:buffer';

export const toPath = (text: string): string => Buffer.from(text).toString('latin1');
export const bytesOf = (path: string): Buffer => Buffer.from(path, 'latin1');

/** As text. What is not UTF-8 was most likely Latin-1. */
export function shown(path: string): string {
  const bytes = bytesOf(path);
  return isUtf8(bytes) ? bytes.toString() : path;
}

export const isWithin = (path: string, folder: string): boolean => `${path}/`.startsWith(folder.replace(/\/?$/, '/'));

export const isNoSuchFile = (error: unknown): boolean =>
  ['ENOENT', 'ENOTDIR', 'ENAMETOOLONG'].includes((error as NodeJS.ErrnoException).code ?? '');
