// Opens the source that the settings name.

import type { Catalog } from './catalog/catalog.ts';
import type { Settings } from './settings/settings.ts';
import { Fedora3Source } from './sources/fedora3/source.ts';
import type { Source } from './sources/source.ts';

export interface OpenSource {
  readonly source: Source;
  readonly live?: Fedora3Source;
}

export function openSource({ fedora3 }: Settings, catalog: Catalog): OpenSource | undefined {
  const live = fedora3 && new Fedora3Source(fedora3, catalog);
  return live && { source: live, live };
}
