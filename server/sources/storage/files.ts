// Finds the file of an object or a version. Akubra's can be worked out, so they are found before any scan has ended.

import { stat } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { akubraName, hashFolders, legacyName, patternOf } from '../../../translators/fedora3/storage/names.ts';
import { FedoraError, messageOf } from '../../../translators/model/errors.ts';
import { SourceError } from '../source.ts';
import { looseToken } from './classify.ts';
import type { FileRow } from './inventory.ts';
import { Inventory, pathOf } from './inventory.ts';
import type { StorageLayout } from './layout.ts';
import { bytesOf, isNoSuchFile, isWithin, shown, toPath } from './paths.ts';
import { requireMounted, scan } from './scan.ts';

export interface FoundFile {
  readonly path: string;
  readonly size: number;
  readonly mtime: number;
  readonly inode: string;
  /** Absent until a scan has come by. */
  readonly row?: FileRow;
}

/** Where most files of one kind lie, if they have Akubra's names. */
interface Place {
  readonly base: string;
  readonly pattern: string;
}

type Kind = 'object' | 'content';

const SAMPLE = 64;
const PATIENCE_MS = 5000;
const POLL_MS = 50;

export class StorageFiles {
  readonly inventory: Inventory;
  readonly layout: StorageLayout;
  readonly #places = new Map<Kind, Place | undefined>();

  constructor(layout: StorageLayout, inventoryFile: string) {
    this.layout = layout;
    this.inventory = new Inventory(inventoryFile, layout.stores);
  }

  async scan(signal: AbortSignal, tell?: (files: number) => void): Promise<void> {
    await scan(this.layout.stores, this.inventory, signal, tell);
    this.#places.clear();
  }

  requireMounted(): Promise<void> {
    return requireMounted(this.layout.stores, this.inventory);
  }

  /** Waits a little for the first scan. `hasFound` may end the wait sooner. */
  async requireScanned(question: string, hasFound?: () => Promise<boolean>): Promise<void> {
    for (
      const until = Date.now() + PATIENCE_MS;
      !this.inventory.isComplete && !(await hasFound?.());
      await sleep(POLL_MS)
    )
      if (Date.now() > until)
        throw new FedoraError(
          'unavailable',
          `Fedora 3's storage is still being listed, so it is not yet known ${question}`,
        );
  }

  /** The one that counts comes first: the one that Fedora 3 would read, or else the one that was changed last. */
  ofObject(pid: string): Promise<FoundFile[]> {
    const latestFirst = (a: FileRow, b: FileRow): number =>
      (b.modified ?? 0) - (a.modified ?? 0) || b.size - a.size || (pathOf(a) < pathOf(b) ? 1 : -1);
    return this.#find('object', pid, () => this.inventory.objectsOf(pid).sort(latestFirst));
  }

  /** Of several that Fedora 3 might have read, one with the stated size comes first, and then the latest. */
  ofContent(token: string, statedSize: number): Promise<FoundFile[]> {
    const fits = ({ size }: FileRow): boolean => statedSize === 0 || size === statedSize;
    const rank = (row: FileRow): number => 2 * Number(fits(row)) + Number(hasOwnName(row.name, token));
    return this.#find('content', token, () => {
      const rows = this.inventory.contentOf(token.normalize());
      if (rows.length > 0) return rows.sort((a, b) => rank(b) - rank(a) || (pathOf(a) < pathOf(b) ? 1 : -1));
      const alike = this.inventory.straysLike(looseToken(token));
      return alike.length === 1 ? alike.filter(fits) : [];
    });
  }

  /** Where Akubra keeps it, if this storage is Akubra's. */
  akubraPath(kind: Kind, token: string): string | undefined {
    const place = this.placeOf(kind);
    return place && `${place.base}/${hashFolders(place.pattern, token)}${akubraName(token)}`;
  }

  /** The pattern is told from the files, since a backup may come without the configuration. */
  placeOf(kind: Kind): Place | undefined {
    if (this.#places.has(kind)) return this.#places.get(kind);
    const rows = this.inventory.rows("SELECT * FROM files WHERE kind = ? AND layout = 'akubra' LIMIT ?", kind, SAMPLE);
    const votes = new Map<string, number>();
    for (const { folder, name, pid = '', token = pid } of rows) {
      if (name !== akubraName(token)) continue;
      const pattern = patternOf(folder.split('/'), token);
      const place = JSON.stringify({ base: pattern ? folder.slice(0, -pattern.length - 1) : folder, pattern });
      // A hash that fits is better evidence than a file without one.
      votes.set(place, (votes.get(place) ?? 0) + (pattern ? 1.5 : 1));
    }
    const [[best] = []] = [...votes].sort(([, a], [, b]) => b - a);
    const place = best === undefined ? undefined : JSON.parse(best);
    if (this.inventory.isComplete) this.#places.set(kind, place);
    return place;
  }

  async #find(kind: Kind, token: string, listed: () => FileRow[]): Promise<FoundFile[]> {
    const isInPlace = async (): Promise<boolean> => {
      // A flat pattern cannot be told from a few misplaced files until all have been seen.
      const path = this.placeOf(kind)?.pattern && this.akubraPath(kind, token);
      return !!path && (await this.#look(path)) !== undefined;
    };
    await this.requireScanned(`where ${token} lies`, isInPlace);
    const rows = new Map(listed().map((row) => [pathOf(row), row]));
    const paths = [...new Set([this.akubraPath(kind, token) ?? [], ...rows.keys()].flat())];
    const found: FoundFile[] = [];
    for (const path of paths) {
      const file = await this.#look(path, rows.get(path));
      if (file && !found.some(({ inode }) => inode === file.inode)) found.push(file);
    }
    if (found.length > 0) return found;
    await this.requireMounted();
    const closed = this.inventory.unseen().find((row) => paths.some((path) => isWithin(path, pathOf(row))));
    if (closed) throw new SourceError(`${shown(pathOf(closed))} may hold ${token}, but ${closed.note}`);
    const link = [...rows.values()].find((row) => row.link !== undefined);
    if (link && kind === 'object') throw new SourceError(`${shown(pathOf(link))} is a link that leads nowhere`);
    return [];
  }

  async #look(path: string, row?: FileRow): Promise<FoundFile | undefined> {
    const found = await stat(bytesOf(path), { bigint: true }).catch((error) => {
      if (!isNoSuchFile(error)) throw new SourceError(messageOf(error), undefined, error);
    });
    if (!found?.isFile()) return undefined;
    const [size, mtime] = [Number(found.size), Number(found.mtimeMs)];
    // A scan may round the date another way.
    if (row && (row.size !== size || Math.abs(row.mtime - mtime) > 1)) this.inventory.noteDifference(row);
    // Some network file systems give every file the same number.
    return { path, size, mtime, row, inode: `${found.dev} ${found.ino} ${size} ${found.mtimeNs}` };
  }
}

/** Whether the name is the very one that either layout gives. */
export const hasOwnName = (name: string, token: string): boolean =>
  name === akubraName(token) || name === toPath(legacyName(token));
