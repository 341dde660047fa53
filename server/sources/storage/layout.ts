// Where the files lie, in the folder that the operator has named.

import { readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { isWithin } from './paths.ts';

export interface StoreFolder {
  readonly path: string;
  /** In one that holds `anything`, each file tells for itself: an export, or a part of either store. */
  readonly holds: 'objects' | 'content' | 'anything';
}

export interface StorageLayout {
  /** As it was named, without links. */
  readonly folder: string;
  readonly stores: readonly StoreFolder[];
  /** Folders that need not exist. */
  readonly pidLogs: readonly string[];
  readonly serverLogs: readonly string[];
  /** The old server's `/fedora` URLs, as far as its configuration tells them. */
  readonly addresses: readonly string[];
}

/** Akubra's names, and the legacy layout's. */
const USUAL_NAMES = [
  ['objectstore', 'datastreamstore'],
  ['objects', 'datastreams'],
] as const;

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

export const hasFiles = (path: string): boolean => isFolder(path) && readdirSync(path).length > 0;

export const storePair = (objects: string, content: string): StoreFolder[] => [
  { path: realpathSync(objects), holds: 'objects' },
  { path: realpathSync(content), holds: 'content' },
];

function pairsIn(folder: string): [string, string][] {
  const names = isFolder(folder) ? readdirSync(folder) : [];
  return USUAL_NAMES.flatMap((pair) => {
    const found = pair.map((wanted) => names.find((name) => name.toLowerCase() === wanted));
    const [objects, content] = found.map((name) => name && join(folder, name));
    return objects && content && hasFiles(objects) && isFolder(content) ? [[objects, content] as [string, string]] : [];
  });
}

/** For a folder whose configuration, if it has any, names no stores. */
export function storesIn(folder: string): StoreFolder[] | undefined {
  const [pair, other] = [folder, join(folder, 'data')].flatMap(pairsIn);
  if (pair && other)
    throw new Error(
      `--fedora3-storage: both ${pair[0]} and ${other[0]} hold objects, and it is not known which Fedora 3 used last. Name its FEDORA_HOME, or a folder with links to the two stores that count`,
    );
  return pair && storePair(...pair);
}

export function layoutOfFolder(folder: string): StorageLayout {
  if (pairsIn(dirname(folder)).flat().includes(folder))
    throw new Error(
      `--fedora3-storage: ${basename(folder)} is one of two stores. Name the folder that holds both, ${dirname(folder)}`,
    );
  return {
    folder,
    stores: storesIn(folder) ?? [{ path: folder, holds: 'anything' }],
    pidLogs: [join(folder, 'pidgen')],
    serverLogs: [join(folder, 'logs')],
    addresses: [],
  };
}

/** As far as it exists. */
function withoutLinks(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return dirname(path) === path ? path : join(withoutLinks(dirname(path)), basename(path));
  }
}

/** `flag` names a place that is written to. */
export function refuseWithin({ folder, stores }: StorageLayout, place: string, flag: string): void {
  const real = withoutLinks(resolve(place));
  const holder = [folder, ...stores.map(({ path }) => path)].find((path) => isWithin(real, path));
  if (holder)
    throw new Error(
      `${real} lies in Fedora 3's storage, ${holder}, which is never written to. Give ${flag} another place`,
    );
}

export const describeLayout = ({ stores }: StorageLayout): string =>
  stores.map(({ path, holds }) => `${holds === 'anything' ? 'files' : holds} in ${path}`).join(', and ');

export const noObjectsIn = (layout: StorageLayout): string =>
  `No object of Fedora 3 is among the ${describeLayout(layout)}. Name a FEDORA_HOME, a folder that holds its two stores, or a folder of exports`;
