import { mkdtemp, statfs } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const MEMORY = '/dev/shm';
const ROOM = 4 * 2 ** 30;

/** A new folder, in memory if there is room, since Fedora and SQLite wait for the disk at every write. */
export async function scratchFolder() {
  const free = await statfs(MEMORY).then(
    ({ bavail, bsize }) => bavail * bsize,
    () => 0,
  );
  return mkdtemp(join(free > ROOM ? MEMORY : tmpdir(), 'fcrepo3-proxy-test-'));
}
