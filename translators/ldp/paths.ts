// Where things lie in the store. Stored data depends on every rule here.

import { createHash } from 'node:crypto';
import { isBytes, sha1, sumOf } from '../model/content.ts';
import { formatDate } from '../model/dates.ts';
import type { Version } from '../model/object.ts';

/** No datastream id can begin with a tilde. */
export const MANIFEST = '~manifest.json';

/** The container in which Fedora 6 keeps an object's earlier versions. */
export const EARLIER_VERSIONS = '~versions';

const VERSIONS = '/fcr:versions';

const homePath = (root: string): string => `${root}/fedora3`;
export const counterPath = (root: string, namespace: string): string => `${homePath(root)}/counters/ns_${namespace}`;

/** 4,096 leaves hold 2,500 objects each at ten million. */
function inHashTree(tree: string, pid: string): string {
  const hash = createHash('sha256').update(pid).digest('hex');
  // Fedora 4 takes a colon for a prefix and decodes %2F. No namespace holds `_`, and no PID holds `=`.
  const name = pid.replace(':', '_').replaceAll('%', '=');
  return `${tree}/${hash.slice(0, 1)}/${hash.slice(1, 3)}/${name}`;
}

/** Where a new object goes. */
export const objectPath = (root: string, pid: string): string => inHashTree(`${homePath(root)}/objects`, pid);

/** Where bytes are committed and deleted again, and where events are caused to test the broker. */
export const scratchPath = (root: string): string => `${homePath(root)}/scratch`;

export const marksPath = (root: string): string => `${homePath(root)}/cutover`;
export const markPath = (root: string, pid: string): string => inHashTree(marksPath(root), pid);

export const nameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1);
export const parentOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf('/')));
export const isWithin = (path: string, ancestor: string): boolean =>
  path === ancestor || path.startsWith(`${ancestor}/`);

export function isWithinAny(path: string, ancestors: ReadonlySet<string>): boolean {
  let each = path;
  while (each && !ancestors.has(each)) each = parentOf(each);
  return ancestors.has(each);
}

/** The path of a binary or snapshot by its name in an object. A name that starts with a slash lies outside it. */
export const below = (object: string, name: string): string => (name.startsWith('/') ? name : `${object}/${name}`);
export const nameIn = (object: string, path: string): string =>
  isWithin(path, object) ? path.slice(object.length + 1) : path;

export const isHashLeaf = (root: string, path: string): boolean =>
  isWithin(path, homePath(root)) &&
  /^\/(objects|cutover)\/[\da-f]\/[\da-f]{2}$/.test(path.slice(homePath(root).length));

/** One of the two levels of containers above the objects that the proxy makes. */
export const isHashBranch = (root: string, path: string): boolean =>
  isWithin(path, homePath(root)) && /^\/objects\/[\da-f](\/[\da-f]{2})?$/.test(path.slice(homePath(root).length));

/** The PID whose place in the hash tree this is, if it is one. */
export function pidAt(root: string, path: string): string | undefined {
  const pid = nameOf(path).replace('_', ':').replaceAll('=', '%');
  return objectPath(root, pid) === path ? pid : undefined;
}

export const versionsPath = (path: string): string => path + VERSIONS;
export const snapshotPath = (path: string, label: string): string => `${versionsPath(path)}/${label}`;
export const isSnapshot = (path: string): boolean => path.includes(`${VERSIONS}/`);

/** The live resource that a path in a snapshot stands for. */
export const livePath = (path: string): string => path.replace(/\/fcr:versions\/[^/]+/, '');

/** Made from the version alone, so that a repeated attempt finds its snapshot and no label serves for other bytes. */
export function snapshotLabel({ id, created, content }: Version): string {
  const digest = isBytes(content) ? sumOf(content).hex : sha1(content.url);
  return `${id.replace(/[^\w.-]/g, '_')}-${formatDate(created).replace(/[^\dTZ]/g, '')}-${digest.slice(0, 8)}`;
}

/** Blank nodes, PID counters, the marks of a cutover and scratch space, among which no object lies. */
export const holdsNoObjects = (root: string, path: string): boolean =>
  ['/.well-known', parentOf(counterPath(root, '')), marksPath(root), scratchPath(root)].some((place) =>
    isWithin(path, place),
  );
