import { existsSync } from 'node:fs';
import { copyFile, mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { homedir, tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { run } from './system.ts';

const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'fcrepo3-proxy');

/** Makes a folder in the cache once. It appears whole or not at all, even if two runs race. */
export async function cached(name: string, fill: (folder: string) => Promise<unknown>): Promise<string> {
  const folder = join(CACHE, name);
  if (existsSync(folder)) return folder;
  await mkdir(CACHE, { recursive: true });
  const partial = await mkdtemp(`${folder}.`);
  try {
    await fill(partial);
    await rename(partial, folder).catch((error) => (existsSync(folder) ? undefined : Promise.reject(error)));
  } finally {
    await rm(partial, { recursive: true, force: true });
  }
  return folder;
}

export async function artifact(coordinates: string): Promise<string> {
  const [, name, version, type] = coordinates.split(':');
  const file = `${name}-${version}.${type}`;
  const copy = (to: string) =>
    run('mvn', ['-q', '-B', 'dependency:copy', `-Dartifact=${coordinates}`, `-DoutputDirectory=${to}`], tmpdir());
  return join(await cached(file, copy), file);
}

export async function addLibraries(webapp: string, libraries: readonly string[]): Promise<void> {
  for (const coordinates of libraries) {
    const jar = await artifact(coordinates);
    await copyFile(jar, join(webapp, 'WEB-INF/lib', basename(jar)));
  }
}
