// Does to a Fedora 3's files what fifteen years do, for the demo and the tests.

import { createHash } from 'node:crypto';
import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** Fedora 3 keeps a parsed object for five seconds after its last use, and looks once a second. */
const READER_CACHE_MS = 7000;

/** The file in which the stock Akubra storage keeps a PID, or PID/DSID/VERSION. */
export function storedFile(home: string, name: string): string {
  const id = `info:fedora/${name}`;
  const store = name.includes('/') ? 'datastreamStore' : 'objectStore';
  return join(home, 'data', store, createHash('md5').update(id).digest('hex').slice(0, 2), encodeURIComponent(id));
}

/** Gives the step that puts the file back as it was. A change that gives nothing deletes it. */
export async function damage(
  home: string,
  name: string,
  change: (text: string) => string | undefined,
): Promise<() => Promise<void>> {
  const file = storedFile(home, name);
  const whole = await readFile(file);
  const changed = change(whole.toString('latin1'));
  await (changed === undefined ? rm(file) : writeFile(file, changed, 'latin1'));
  return () => writeFile(file, whole);
}

export const untilDamageShows = (): Promise<void> => sleep(READER_CACHE_MS);
