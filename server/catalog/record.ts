import type { Metadata, MetadataId } from '../../translators/fedora3/metadata.ts';
import type { Dependencies } from '../../translators/ldp/reading/dependencies.ts';
import type { DigitalObject, Loss } from '../../translators/model/object.ts';
import type { StoredPolicy } from '../../translators/xacml/object-policies.ts';
import type { Restriction } from '../../translators/xacml/restriction.ts';
/** Why a datastream that the proxy must understand cannot be read. */
export type Problems = Partial<Record<MetadataId | 'AUDIT' | 'POLICY', string>>;

/** All that is needed to answer for an object, but for its bytes. */
export interface ObjectRecord {
  readonly path: string;
  readonly object: DigitalObject;
  readonly metadata: Metadata;
  readonly problems: Problems;
  /** Of the triples that a migrated object was built from. An object with a manifest has none. */
  readonly fingerprint?: string;
  readonly uses?: Dependencies;
  /** Kept here so that a decision needs no request to the store. */
  readonly policy?: StoredPolicy;
  readonly losses?: readonly Loss[];
  readonly restrictions?: readonly Restriction[];
}
