import type { CatalogSettings } from '../catalog.ts';
import type { Database, Sql } from './database.ts';
export async function saveSetting(sql: Sql, name: string, value: string | undefined): Promise<void> {
  if (value === undefined) await sql('DELETE FROM settings WHERE name = $1', name);
  else await sql('INSERT INTO settings VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = $2', name, value);
}

export const postgresSettings = (database: Database): CatalogSettings => ({
  get: async (name) => (await database.column<string>('SELECT value FROM settings WHERE name = $1', name))[0],
  save: (name, value) => saveSetting(database.sql, name, value),
});
