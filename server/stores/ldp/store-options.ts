import type { Logger } from 'pino';
import type { SiteLayout } from '../../../translators/ldp/layouts/index.ts';
import type { Catalog } from '../../catalog/catalog.ts';
import type { ContentCache } from '../../content/content-cache.ts';
/** What a store that speaks LDP is opened with. */
export interface StoreOptions {
  readonly catalog: Catalog;
  readonly cache: ContentCache;
  readonly layouts: readonly SiteLayout[];
  /** The proxy's data folder. */
  readonly data: string;
  readonly snapshotEachWrite: boolean;
  readonly parallelCommits: boolean;
  readonly readOnly: boolean;
  readonly log: Logger;
}
