// What `check` says of the database. It writes nothing.
import { Database, type DatabaseSettings, databaseName, reasonOf, SCHEMA_NAME, type Sql } from './database.ts';
import { reasonToRebuild, requireFit } from './schema.ts';

const PROSPECTS = `SELECT to_regclass('edition') IS NOT NULL AS made, coalesce(
  has_schema_privilege(to_regnamespace($1), 'CREATE'), has_database_privilege(current_database(), 'CREATE')) AS allowed`;

async function stateOf(sql: Sql, source: string): Promise<string> {
  await requireFit(sql);
  const [found] = await sql<{ made: boolean; allowed: boolean }>(PROSPECTS, SCHEMA_NAME);
  if (!found?.allowed) throw new Error(`this login may not make tables in the schema ${SCHEMA_NAME}`);
  if (!found.made) return 'has no catalog yet';
  const reason = await reasonToRebuild(sql, source);
  return reason ? `its catalog would be rebuilt, since ${reason}` : 'has the catalog of this repository';
}

export async function inspectDatabase(
  settings: DatabaseSettings,
  source: string,
): Promise<{ sound: boolean; line: string }> {
  const database = new Database(settings, 1);
  const name = `The database at ${databaseName(settings.url)}`;
  try {
    return { sound: true, line: `${name} answers, and ${await stateOf(database.sql, source)}` };
  } catch (error) {
    return { sound: false, line: `${name} fails: ${reasonOf(error)}` };
  } finally {
    await database.close();
  }
}
