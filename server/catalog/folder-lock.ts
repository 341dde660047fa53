import { join } from 'node:path';
import Database from 'better-sqlite3';

/** Holds the data folder until the returned database is closed. The system lets go of it if the process dies. */
export function lockFolder(folder: string): Database.Database {
  const lock = new Database(join(folder, 'lock'), { timeout: 0 });
  try {
    // A journal on disk would need room there.
    lock.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
    return lock;
  } catch (error) {
    lock.close();
    if ((error as { code?: string }).code !== 'SQLITE_BUSY') throw error;
    throw new Error(`Another fcrepo3-proxy is using ${folder}. Give each its own folder with --data.`, {
      cause: error,
    });
  }
}
