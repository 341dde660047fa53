// Opens the catalog that the settings name, with the searches and uploads that go with it.

import { hostname } from 'node:os';
import { join, resolve } from 'node:path';
import type { Logger } from 'pino';
import { sha1 } from '../translators/model/content.ts';
import type { Catalog } from './catalog/catalog.ts';
import { lockFolder } from './catalog/folder-lock.ts';
import type { DatabaseSettings } from './catalog/postgres/database.ts';
import type { ObjectRecord } from './catalog/record.ts';
import { ProcessSearch } from './catalog/search/process-search.ts';
import type { SearchIndex } from './catalog/search/search.ts';
import { SqliteCatalog } from './catalog/sqlite/catalog.ts';
import { SqliteSearch } from './catalog/sqlite/search.ts';
import { UploadFolder } from './catalog/sqlite/uploads.ts';
import type { UploadStore } from './catalog/uploads.ts';
import type { Settings } from './settings/settings.ts';

export interface OpenCatalog {
  readonly catalog: Catalog;
  readonly search: SearchIndex;
  readonly uploadStore: UploadStore;
  /** The same for a catalog that is rebuilt in its old place, and for no other. */
  readonly id: string;
  /** Resolves with the first sign that a file is damaged. */
  readonly damaged: Promise<unknown>;
  /** Closes the catalog, and lets go of the data folder. */
  close(): Promise<void>;
}

type BuiltIn = ReadonlyMap<string, ObjectRecord>;

/** What the catalog indexes, and how. */
export function sourceOf({ store, layouts }: Settings): string {
  const { origin, pathname } = new URL(store.url);
  return `${origin}${pathname.replace(/\/+$/, '')} ${sha1(JSON.stringify(layouts))}`;
}

function openSqlite(settings: Settings, builtIn: BuiltIn, log: Logger): OpenCatalog {
  const { data } = settings;
  const { origin, pathname } = new URL(settings.store.url);
  const catalog = new SqliteCatalog(data, sourceOf(settings), log, settings.messages !== undefined);
  catalog.indexBuiltIn(builtIn);
  return {
    catalog,
    search: new SqliteSearch(catalog, data, settings.queries),
    uploadStore: new UploadFolder(join(data, 'uploads'), settings.uploadMinutes),
    id: sha1(JSON.stringify([hostname(), resolve(data), origin, pathname])).slice(0, 16),
    damaged: Promise.race([catalog.damage.found, (catalog.outbox ?? catalog).damage.found]),
    close: () => catalog.close(),
  };
}

async function openPostgres(
  settings: Settings,
  database: DatabaseSettings,
  builtIn: BuiltIn,
  log: Logger,
): Promise<OpenCatalog> {
  const [{ PostgresCatalog }, { PostgresUploads }] = await Promise.all([
    import('./catalog/postgres/catalog.ts'),
    import('./catalog/postgres/uploads.ts'),
  ]);
  // The spool is still this proxy's own.
  const folder = lockFolder(settings.data);
  let opened: Catalog | undefined;
  const close = async (): Promise<void> => {
    await opened?.close();
    folder.close();
  };
  try {
    const catalog = await PostgresCatalog.open(database, sourceOf(settings), log, settings.messages !== undefined);
    opened = catalog;
    await catalog.indexBuiltIn(builtIn);
    return {
      catalog,
      search: new ProcessSearch(catalog, { database }, settings.queries),
      uploadStore: new PostgresUploads(catalog.database, settings.uploadMinutes),
      id: catalog.id,
      damaged: new Promise(() => {}),
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}

/** The built-in objects are searchable for as long as no container claims their PIDs. */
export const openCatalog = async (settings: Settings, builtIn: BuiltIn, log: Logger): Promise<OpenCatalog> =>
  settings.database ? openPostgres(settings, settings.database, builtIn, log) : openSqlite(settings, builtIn, log);
