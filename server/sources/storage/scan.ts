// Brings the inventory up to date. A file that has kept its size and date is neither opened nor written down again.

import { opendir } from 'node:fs/promises';
import { messageOf } from '../../../translators/model/errors.ts';
import { SourceError } from '../source.ts';
import { classify } from './classify.ts';
import { type Inventory, pathOf } from './inventory.ts';
import type { StoreFolder } from './layout.ts';
import { isWithin, shown, toPath } from './paths.ts';
import type { Folder } from './walk.ts';
import { walk } from './walk.ts';

const AT_ONCE = 32;
/** Rows are written in batches of this size, but for the first, by which Akubra's pattern is told. */
const BATCH = 4000;

/** A volume that is not mounted leaves an empty folder, which must not pass for a storage without objects. */
export async function requireMounted(stores: readonly StoreFolder[], inventory: Inventory): Promise<void> {
  for (const { path, holds } of stores) {
    const folder = await opendir(path).catch((error) => {
      throw new SourceError(`Fedora 3's storage cannot be read: ${messageOf(error)}`, undefined, error);
    });
    if (await folder.read().finally(() => folder.close())) continue;
    if (holds !== 'content' || inventory.rows("SELECT 1 FROM files WHERE kind = 'content' LIMIT 1").length > 0)
      throw new SourceError(`Fedora 3's storage cannot be read: ${path} is empty. Is its volume mounted?`);
  }
}

/** Gives the writes that the folder calls for. */
async function compare(
  inventory: Inventory,
  store: StoreFolder,
  { path: folder, entries }: Folder,
): Promise<(() => void)[]> {
  const known = new Map(inventory.inFolder(folder).map((row) => [row.name, row]));
  const folders = folder.slice(toPath(store.path).length).split('/').filter(Boolean).map(shown);
  const writes: (() => void)[] = [];
  const files = entries.filter(({ type, link }) => type !== 'folder' || link !== undefined);
  for (let at = 0; at < files.length; at += AT_ONCE) {
    const batch = files.slice(at, at + AT_ONCE).map(async (entry) => {
      const { name, size, mtime, link } = entry;
      const row = known.get(name);
      known.delete(name);
      const isSame = row?.size === size && row.mtime === mtime && row.link === link;
      if (isSame && entry.type === 'file' && row.kind !== 'unseen') return;
      const kind = await classify(`${folder}/${name}`, [...folders, shown(name)], entry, store.holds);
      if (isSame && row.kind === kind.kind) return;
      if (row && row.pid !== kind.pid) writes.push(() => inventory.remove(row));
      writes.push(() => inventory.save({ ...kind, folder, name, size, mtime, link }, !row));
    });
    await Promise.all(batch);
  }
  return [...writes, ...[...known.values()].map((row) => () => inventory.remove(row))];
}

export async function scan(
  stores: readonly StoreFolder[],
  inventory: Inventory,
  signal: AbortSignal,
  tell?: (files: number) => void,
): Promise<void> {
  await requireMounted(stores, inventory);
  const seen = new Set<string>();
  let files = 0;
  const scanStore = async (store: StoreFolder): Promise<void> => {
    let [waiting, saved] = [[] as (() => void)[], 0];
    const flush = (): void => {
      inventory.together(() => {
        for (const write of waiting) write();
      });
      [saved, waiting] = [saved + waiting.length, []];
    };
    for await (const folder of walk(toPath(store.path))) {
      signal.throwIfAborted();
      seen.add(folder.path);
      for (const write of await compare(inventory, store, folder)) waiting.push(write);
      if (waiting.length > Math.min(saved, BATCH)) flush();
      files += folder.entries.filter(({ type }) => type === 'file').length;
      tell?.(files);
    }
    flush();
  };
  for (const result of await Promise.allSettled(stores.map(scanStore)))
    if (result.status === 'rejected') throw result.reason;
  await requireMounted(stores, inventory);
  const closed = inventory.unseen().map(pathOf);
  for (const { folder } of inventory.rows('SELECT DISTINCT folder FROM files')) {
    if (seen.has(folder) || closed.some((path) => isWithin(folder, path))) continue;
    inventory.together(() => {
      for (const row of inventory.inFolder(folder)) inventory.remove(row);
    });
  }
  inventory.complete();
}
