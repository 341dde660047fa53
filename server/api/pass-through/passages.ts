// Which reads of an object that has not moved are Fedora 3's to answer. The proxy answers the rest from its record.

import { holdsServiceUrls } from '../../../translators/fedora3/datastreams/local-urls.ts';
import { isBytes } from '../../../translators/model/content.ts';
import { pidOfUri } from '../../../translators/model/identifiers.ts';
import { findDatastream } from '../../../translators/model/object.ts';
import type { Action } from '../../access/policies/enforcement.ts';
import type { ObjectRecord } from '../../catalog/record.ts';
import type { Cutover } from '../../cutover/cutover.ts';
import { viewable } from '../../repository/authorize.ts';
import type { Call, PermittedRead } from '../../repository/call.ts';
import { modelsOf, objectAt } from '../../repository/methods/documents.ts';
import { BUILT_IN_SERVICE } from '../../repository/methods/methods.ts';
import { isInFedora3 } from '../../sources/source.ts';

/** Content passes untouched. In a description, the old server's address is replaced. */
export type Passage = 'content' | 'description';

type Condition = (call: Call, record: ObjectRecord, read: PermittedRead) => Promise<boolean> | boolean;

/** Fedora 3 would export what its policies hide, quote it in a validation, or hand its location to a service. */
const hidesNothing: Condition = async (call, record) => (await viewable(call, record)) === record;

/** Fedora 3 knows nothing of what has become of a model in the store. */
const hasItsModels: Condition = async (call, record) => {
  const own = modelsOf(record).filter((uri) => !pidOfUri(uri)?.startsWith('fedora-system:'));
  const models = await Promise.all(own.map((uri) => objectAt(call, uri)));
  return models.every((model) => !model || isInFedora3(model));
};

const isWhollyThere: Condition = async (...args) => (await hasItsModels(...args)) && hidesNothing(...args);

/** A WSDL holds the server's address, and only the proxy guards where external content is fetched from. */
const isPlainContent: Condition = (_, { object }, { datastreamId = '' }) => {
  const { controlGroup, versions = [] } = findDatastream(object, datastreamId) ?? {};
  if (controlGroup === 'X') return !holdsServiceUrls(datastreamId);
  return controlGroup !== 'E' || versions.every(({ content }) => !isBytes(content) && /^file:/i.test(content.url));
};

const PASSAGES: Partial<Record<Action, readonly [Passage, Condition?]>> = {
  getObjectProfile: ['description'],
  getObjectHistory: ['description'],
  listDatastreams: ['description'],
  getDatastream: ['description'],
  getDatastreams: ['description'],
  getDatastreamHistory: ['description'],
  listMethods: ['description', hasItsModels],
  validate: ['description', isWhollyThere],
  getRelationships: ['content'],
  compareDatastreamChecksum: ['content'],
  getDatastreamDissemination: ['content', isPlainContent],
  getDissemination: [
    'content',
    (call, record, read) => read.args?.['sdef:pid'] !== BUILT_IN_SERVICE.pid && isWhollyThere(call, record, read),
  ],
  getObjectXML: ['content', hidesNothing],
  // In the other contexts, the server's address cannot be told from one in a user's XML.
  export: [
    'content',
    (call, record, read) => read.args?.['object:context'] === 'archive' && hidesNothing(call, record, read),
  ],
};

export async function passageOf(cutover: Cutover, call: Call, read: PermittedRead): Promise<Passage | undefined> {
  const [passage, condition] = PASSAGES[read.action] ?? [];
  const { record } = read;
  // Only an administrator gets this far with an object that the proxy cannot read.
  if (!record) return (await cutover.isUnreadable(read.pid)) ? passage : undefined;
  return isInFedora3(record) && (await (condition?.(call, record, read) ?? true)) ? passage : undefined;
}
