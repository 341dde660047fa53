// Opens the source that the settings name.

import { join } from 'node:path';
import type { Logger } from 'pino';
import type { Catalog } from './catalog/catalog.ts';
import type { Settings } from './settings/settings.ts';
import { Fedora3Source } from './sources/fedora3/source.ts';
import { PairedSource } from './sources/paired.ts';
import type { Source } from './sources/source.ts';
import { StorageSource } from './sources/storage/source.ts';

export interface OpenSource {
  readonly source: Source;
  readonly live?: Fedora3Source;
  readonly storage?: StorageSource;
}

export function openSource(
  { fedora3, fedora3Files: layout, data, maxAge }: Settings,
  catalog: Catalog,
  log: Logger,
): OpenSource | undefined {
  const live = fedora3 && new Fedora3Source(fedora3, catalog);
  const inventoryFile = join(data, 'fedora3-storage.sqlite');
  const storage = layout && new StorageSource({ layout, inventoryFile, isOff: !live, maxAgeSeconds: maxAge, log });
  const source = live && storage ? new PairedSource(live, storage, log) : (live ?? storage);
  return source && { source, live, storage };
}
