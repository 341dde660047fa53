// The paths of the latest changes, in a ring of settings. Each proxy reads it to drop purged bytes from its own disk.

import type { Changes } from '../catalog.ts';
import type { Database, Sql } from './database.ts';

const RING = 20_000;
const COUNT = "SELECT value FROM settings WHERE name = 'changes'";
const NOTE = `WITH next AS (
    INSERT INTO settings VALUES ('changes', $2)
    ON CONFLICT (name) DO UPDATE SET value = (settings.value::bigint + 1)::text RETURNING value::bigint AS n
  ) INSERT INTO settings SELECT 'change ' || (n % ${RING}), $1 FROM next
  ON CONFLICT (name) DO UPDATE SET value = excluded.value`;

/** The count starts from the time, so that a position in an earlier catalog lies far behind. */
export const noteChange = (sql: Sql, path: string): Promise<unknown> => sql(NOTE, path, String(Date.now() * 1000));

export async function changesSince(database: Database, since: number | undefined): Promise<Changes> {
  const position = Number((await database.column<string>(COUNT))[0] ?? 0);
  if (position === since) return { position, paths: [] };
  // Half of the ring is left for the changes that are made meanwhile.
  if (since === undefined || position < since || position - since > RING / 2) return { position };
  const names = Array.from({ length: position - since }, (_, n) => `change ${(since + n + 1) % RING}`);
  return { position, paths: await database.column('SELECT DISTINCT value FROM settings WHERE name = ANY($1)', names) };
}
