import { catalogFile } from '../sqlite-file.ts';
import { ProcessSearch, type QuerySettings, type Searched } from './process-search.ts';

export type { QuerySettings };

/** Searches the SQLite catalog in a data folder. */
export class SqliteSearch extends ProcessSearch {
  constructor(catalog: Searched, folder: string, settings: QuerySettings) {
    super(catalog, { file: catalogFile(folder) }, settings);
  }
}
