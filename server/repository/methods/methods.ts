// Which methods an object has: those of its models' service definitions, and the built-in ones.

import { readMethodMap, type Service } from '../../../translators/fedora3/methods/service.ts';
import type { Instant } from '../../../translators/model/dates.ts';
import { isUri } from '../../../translators/model/triple.ts';
import { NS } from '../../../translators/model/vocabulary.ts';
import { asOfArguments } from '../../../translators/xacml/request.ts';
import { authorize, loadObject } from '../authorize.ts';
import type { Call } from '../call.ts';
import { modelsOf, objectAt, readDocument } from './documents.ts';

export const BUILT_IN_METHODS = ['viewObjectProfile', 'viewMethodIndex', 'viewItemIndex', 'viewDublinCore'] as const;
export type BuiltInMethod = (typeof BUILT_IN_METHODS)[number];

export const BUILT_IN_SERVICE: Service = {
  pid: 'fedora-system:3',
  methods: BUILT_IN_METHODS.map((name) => ({ name, parameters: [], fixed: [], inputs: [] })),
};

/** A model or definition that is absent adds nothing. */
export async function listMethods(call: Call, pid: string, asOf?: Instant): Promise<Service[]> {
  await authorize(call, 'listMethods', pid, undefined, asOfArguments(asOf));
  const definitions = new Set<string>();
  for (const uri of modelsOf(await loadObject(call, pid))) {
    for (const { predicate, object } of (await objectAt(call, uri))?.metadata['RELS-EXT'] ?? [])
      if (predicate === `${NS.model}hasService` && isUri(object)) definitions.add(object.uri);
  }
  const services: Service[] = [];
  for (const uri of definitions) {
    const definition = await objectAt(call, uri);
    const map = definition && (await readDocument(call, definition, 'METHODMAP', asOf));
    if (map) services.push({ pid: definition.object.pid, methods: readMethodMap(map) });
  }
  return [...services, BUILT_IN_SERVICE];
}
