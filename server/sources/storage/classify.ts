// Tells what a file is: by its name where that leaves no doubt, and otherwise by its first bytes.

import type { Head } from '../../../translators/fedora3/storage/head.ts';
import type { NameLayout } from '../../../translators/fedora3/storage/names.ts';
import {
  akubraName,
  isBackupName,
  isDated,
  patternOf,
  readFileName,
  skeletonOf,
} from '../../../translators/fedora3/storage/names.ts';
import { headOf } from './documents.ts';
import type { StoreFolder } from './layout.ts';
import type { FolderEntry } from './walk.ts';

export interface FileKind {
  /**
   * A `copy` holds an object under a name that is not that object's, and is never served. What is `unseen` may be or
   * hold objects that cannot be known. A `folder` is noted only if it is a link.
   */
  readonly kind: 'object' | 'content' | 'copy' | 'stray' | 'unseen' | 'folder';
  readonly pid?: string;
  /** For content. A stray file has `~` and its skeleton, since it may be content whose name was spoiled. */
  readonly token?: string;
  readonly layout?: NameLayout | 'export';
  /** The object's date of change, if the file had to be opened. */
  readonly modified?: number;
  readonly note?: string;
}

export const looseToken = (name: string): string => `~${skeletonOf(name)}`;

/** `segments` is its path from the store on, as text. */
export async function classify(
  path: string,
  segments: readonly string[],
  { type, note }: FolderEntry,
  holds: StoreFolder['holds'],
): Promise<FileKind> {
  if (type === 'folder') return { kind: 'folder' };
  if (type === 'skipped') return { kind: 'stray', note };
  const [folders, base, name] = [segments.slice(0, -1), segments.at(-1) ?? '', readFileName(segments)];
  const isBackup = isBackupName(base) || name?.isLeftover === true;
  if (name?.token && !name.isLeftover) return { kind: 'content', ...name };
  const isInStore = name !== undefined && !name.token && (name.layout === 'akubra' || isDated(folders));
  const byName: FileKind | undefined =
    isInStore && !isBackup && holds !== 'content' ? { kind: 'object', ...name } : undefined;
  if (type === 'closed') return byName ?? { kind: isBackup ? 'stray' : 'unseen', note };
  const stray: FileKind = { kind: 'stray', token: looseToken(base) };
  if (holds === 'content' || name?.token) return stray;
  if (name && byName && base === akubraName(name.pid) && patternOf(folders, name.pid)) return byName;

  const head: Head = await headOf(path).catch(() => ({ isBroken: true }));
  const { pid, modified } = head;
  if (pid) {
    const object = { kind: 'object', pid, modified } as const;
    const [found, own] = [skeletonOf(base), skeletonOf(pid)];
    if (name?.pid === pid && !name.isLeftover) return { ...object, layout: name.layout };
    if (isBackup) return { kind: 'copy', pid };
    if (holds === 'anything' && !isInStore) return { ...object, layout: 'export' };
    if (found === own) return { ...object, layout: name?.layout ?? 'legacy' };
    // Under the name of another PID, it is that object, damaged.
    return byName && !found.startsWith(`${own}_`) ? byName : { kind: 'copy', pid };
  }
  if (byName) return byName;
  const extension = /\.(xml|foxml|zip)$/i;
  if (isBackup || holds !== 'anything' || !(head.format || (head.isBroken && extension.test(base)))) return stray;
  // Fedora 3's export command names a file after its PID.
  const exported =
    head.isBroken || head.format?.family === 'Atom' ? readFileName([base.replace(extension, '')]) : undefined;
  if (exported && !exported.token) return { kind: 'object', pid: exported.pid, layout: 'export' };
  return { kind: 'unseen', note: head.isBroken ? 'it cannot be read as XML or as a zip' : 'it names no PID' };
}
