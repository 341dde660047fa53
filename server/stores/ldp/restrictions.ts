// What restricts a migrated object, besides its POLICY.

import type { Statement } from '../../../translators/ldp/graph.ts';
import { linksOf } from '../../../translators/ldp/graph.ts';
import type { Mapping } from '../../../translators/ldp/mapping/relationships.ts';
import { ACCESS_CONTROL, statedRestrictions } from '../../../translators/ldp/mapping/restrictions.ts';
import type { View } from '../../../translators/ldp/reading/view.ts';
import type { Restriction } from '../../../translators/xacml/restriction.ts';
import type { ObjectRecord } from '../../catalog/record.ts';
export interface Authorisations {
  readonly restrictions: readonly Restriction[];
  /** The resources that they were read from. */
  readonly paths: readonly string[];
}

/** Stands in the catalog for a container's having this access list. */
export const accessListKey = (holder: string, list: string): string => `${holder}#${list}`;

export const accessListKeys = (holder: string, statements: readonly Statement[]): string[] =>
  linksOf(statements, ACCESS_CONTROL).map((list) => accessListKey(holder, list));

export const NO_AUTHORISATIONS: Authorisations = { restrictions: [], paths: [] };

interface Read {
  readonly mapping: Mapping;
  readonly view: View;
  readonly authorisations: Authorisations;
}

/** Completes a record with all that restricts its object, and with where that was found. */
export function withRestrictions(record: ObjectRecord, { mapping, view, authorisations }: Read): ObjectRecord {
  const stated = statedRestrictions(mapping.layout, {
    ...record,
    triples: view.triples,
    hasManifest: !record.fingerprint,
  });
  const restrictions = [...authorisations.restrictions, ...stated];
  const { link = [], part = [] } = record.uses ?? {};
  const uses =
    authorisations.paths.length > 0 ? { link, part: [...new Set([...part, ...authorisations.paths])] } : record.uses;
  return { ...record, uses, restrictions: restrictions.length > 0 ? restrictions : undefined };
}
