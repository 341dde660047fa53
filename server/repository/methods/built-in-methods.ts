// The methods that every object has. Each goes through the operation whose answer it shows, and so through its check.

import { datastreamListPage, objectProfilePage } from '../../../translators/fedora3/answers/html-pages.ts';
import type { Viewpoint } from '../../../translators/fedora3/answers/profiles.ts';
import { readDublinCore } from '../../../translators/fedora3/datastreams/dublin-core.ts';
import { dublinCorePage, methodListPage } from '../../../translators/fedora3/methods/documents.ts';
import type { Call } from '../call.ts';
import { getDatastreamDissemination, listDatastreams } from '../datastreams/reads.ts';
import { getObjectProfile } from '../objects/objects.ts';
import { parseDocument, wholeXml } from './documents.ts';
import { type BuiltInMethod, listMethods } from './methods.ts';

export const BUILT_IN_PAGES: Record<BuiltInMethod, (call: Call, viewpoint: Viewpoint) => Promise<string>> = {
  async viewObjectProfile(call, viewpoint) {
    const { object, models } = await getObjectProfile(call, viewpoint.pid, viewpoint.asOf);
    return objectProfilePage(viewpoint, object, models);
  },
  async viewMethodIndex(call, viewpoint) {
    return methodListPage(viewpoint, await listMethods(call, viewpoint.pid, viewpoint.asOf));
  },
  async viewItemIndex(call, viewpoint) {
    return datastreamListPage(viewpoint, await listDatastreams(call, viewpoint.pid, viewpoint.asOf), 'Items');
  },
  async viewDublinCore(call, viewpoint) {
    const found = await getDatastreamDissemination(call, viewpoint.pid, 'DC', viewpoint.asOf);
    return dublinCorePage(viewpoint, readDublinCore(parseDocument('DC', await wholeXml('DC', await found.open()))));
  },
};
