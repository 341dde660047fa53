import type { QueryRequest } from '../../../translators/query/request.ts';
import { Lookups } from '../search/lookups.ts';
import { ProcessSearch, type QuerySettings, type Searched } from '../search/process-search.ts';
import type { HangUp, QueryResult, Viewer } from '../search/search.ts';
import { catalogFile } from './file.ts';

async function* whole(text: string): AsyncGenerator<string> {
  yield text;
}

/** Searches the SQLite catalog in a data folder. */
export class SqliteSearch extends ProcessSearch {
  readonly #catalog: Searched;
  readonly #lookups: Lookups;

  constructor(catalog: Searched, folder: string, settings: QuerySettings) {
    super(catalog, { file: catalogFile(folder) }, settings);
    this.#catalog = catalog;
    this.#lookups = new Lookups(catalogFile(folder), settings.aliases);
  }

  override async query(request: QueryRequest, hangUp?: HangUp, viewer?: Viewer): Promise<QueryResult> {
    const found = !viewer && (await this.#catalog.crawl.isComplete()) && this.#lookups.answer(request);
    return found ? { mediaType: found.mediaType, body: whole(found.text) } : super.query(request, hangUp, viewer);
  }

  override close(): Promise<void> {
    this.#lookups.close();
    return super.close();
  }
}
