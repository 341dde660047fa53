// The highest number in each namespace that the storage knows of: by a file's name, or by a line in a log.

import { createReadStream } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { pidInPidLog, pidInServerLog } from '../../../translators/fedora3/storage/pid-log.ts';
import { messageOf } from '../../../translators/model/errors.ts';
import { serialOf } from '../../../translators/model/identifiers.ts';
import type { Inventory } from './inventory.ts';
import type { StorageLayout } from './layout.ts';
import { isNoSuchFile } from './paths.ts';

export type Serials = Map<string, number>;

export function raise(serials: Serials, pid: string | undefined): void {
  const { namespace, serial = 0 } = (pid && serialOf(pid)) || {};
  if (namespace && serial > (serials.get(namespace) ?? -1)) serials.set(structuredClone(namespace), serial);
}

/** A log that cannot be read is told of, and the others still count. */
export async function serialsInLogs(
  { pidLogs, serverLogs }: StorageLayout,
  signal: AbortSignal,
  warn: (problem: string) => void,
): Promise<Serials> {
  const serials: Serials = new Map();
  const passOver =
    (path: string) =>
    (error: unknown): [] => {
      if (!isNoSuchFile(error) && !signal.aborted) warn(`The PIDs in ${path} are not known: ${messageOf(error)}`);
      return [];
    };
  const read = async (file: string, pidIn: (line: string) => string | undefined): Promise<void> => {
    if (!(await stat(file)).isFile()) return;
    const bytes = createReadStream(file, { signal });
    const input = file.endsWith('.gz') ? pipeline(bytes, createGunzip(), () => {}) : bytes;
    for await (const line of createInterface({ input })) raise(serials, pidIn(line));
  };
  for (const [folders, pidIn] of [
    [pidLogs, pidInPidLog],
    [serverLogs, pidInServerLog],
  ] as const)
    for (const folder of folders)
      for (const name of await readdir(folder).catch(passOver(folder)))
        await read(join(folder, name), pidIn).catch(passOver(join(folder, name)));
  return serials;
}

/** The orphaned content of a purged object counts too. */
export function serialsInFiles(inventory: Inventory): Serials {
  const query = `SELECT namespace || ':' || max(CAST(id AS INTEGER)) AS pid
    FROM (SELECT substr(pid, 1, instr(pid, ':') - 1) AS namespace, substr(pid, instr(pid, ':') + 1) AS id FROM files WHERE pid IS NOT NULL)
    WHERE id NOT GLOB '*[^0-9]*' AND CAST(id AS REAL) < 2147483648 GROUP BY namespace`;
  const serials: Serials = new Map();
  for (const { pid } of inventory.rows(query)) raise(serials, pid);
  return serials;
}
