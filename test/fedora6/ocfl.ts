// Reads an OCFL root as docs/storage.md tells a person to.
import { execFile } from 'node:child_process';
import { hash } from 'node:crypto';
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { packagePath } from '../../server/common/package.ts';

export function folderOf(ocflRoot, url) {
  const digest = hash('sha256', `info:fedora${decodeURIComponent(url.split('/fcrepo/rest')[1])}`);
  return join(ocflRoot, ...digest.slice(0, 9).match(/.../g), digest);
}

export const inventoryOf = (folder) => JSON.parse(readFileSync(join(folder, 'inventory.json'), 'utf8'));

/** A file of the newest OCFL version, by its logical path. */
export function fileOf(folder, name) {
  const { head, versions, manifest } = inventoryOf(folder);
  const [digest] = Object.entries(versions[head].state).find(([, names]) => names.includes(name));
  return readFileSync(join(folder, manifest[digest][0]), 'utf8');
}

/** Whether any file of any version has the text. */
export const holds = (folder, text) =>
  existsSync(folder) &&
  readdirSync(folder, { recursive: true, withFileTypes: true }).some(
    (entry) => entry.isFile() && readFileSync(join(entry.parentPath, entry.name)).includes(text),
  );

/** Has ocfl-py check a whole storage root, with every digest. It does not know Fedora's layout, which a root need not name. */
export async function validate(ocflRoot) {
  const copy = `${ocflRoot}-copy`;
  cpSync(ocflRoot, copy, { recursive: true, filter: (file) => !file.endsWith('ocfl_layout.json') });
  const args = ['validate', '--root', copy, '--validate-objects', '--check-digests'];
  const { stdout, stderr } = await promisify(execFile)(packagePath('.cache/ocfl/bin/ocfl-root.py'), args);
  return stdout + stderr;
}
