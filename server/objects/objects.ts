// Objects by PID, as the operations see them. StoredObjects keeps them in a store, and a cutover wraps that.

import type { ManagementCall } from '../../translators/fedora3/management-call.ts';
import { FedoraError, notFound, refused } from '../../translators/model/errors.ts';
import type { DatastreamVersion, DigitalObject } from '../../translators/model/object.ts';
import type { ObjectRecord } from '../catalog/record.ts';
import type { Body, ByteRange } from '../content/bytes.ts';
/** Who asks for a write. */
export interface Caller {
  /** The headers of the caller's own login. Islandora's filter picks the Drupal site by the user agent. */
  readonly credentials: { readonly authorization?: string; readonly 'user-agent'?: string };
  /** An administrator whom only the proxy knows may go on under the proxy's login. */
  readonly isAdministrator: boolean;
}

/** What was asked for, in API-M's terms. `describe` is called only after the edit has been made. */
export interface WriteRequest {
  readonly caller: Caller;
  readonly describe: () => ManagementCall;
}

/** Gives the object as it should be, or nothing to leave it alone. It is called again if its record was out of date. */
export type Edit = (record: ObjectRecord) => Promise<DigitalObject | undefined>;

export interface Objects {
  /** Undefined only if the object is known to be absent. */
  find(pid: string): Promise<ObjectRecord | undefined>;
  /** Looks no further than the catalog has got. */
  findIndexed(pid: string): Promise<ObjectRecord | undefined>;
  /** For an object that cannot be read as a whole: a record that leads to this datastream's bytes, if they exist. */
  salvage(pid: string, id: string): Promise<ObjectRecord | undefined>;

  openContent(record: ObjectRecord, entry: DatastreamVersion, range?: ByteRange): Promise<Body>;
  /** Past every cache, for a fixity check. */
  rereadContent(record: ObjectRecord, entry: DatastreamVersion): Promise<Body>;
  /** For use within an edit, which already holds the object's lock. */
  openHeldContent(record: ObjectRecord, entry: DatastreamVersion): Promise<Body>;

  mint(namespace: string, count: number): Promise<string[]>;
  create(object: DigitalObject, caller: Caller): Promise<ObjectRecord>;
  /** `edit` gets the object as it is now, and no other write to it runs until this one has ended. */
  update(pid: string, edit: Edit, request: WriteRequest): Promise<ObjectRecord>;
  purge(pid: string, request: WriteRequest): Promise<void>;
  /** Whether subscribers have already been told of this caller's write, by whoever made it. */
  hasAnnounced?(caller: Caller): Promise<boolean>;
}

/** The version was replaced or purged while it was being opened. Asking again gives its successor. */
export class VersionGone extends FedoraError {
  constructor(pid: string, id: string) {
    super('unavailable', `${pid}/${id} changed while it was being read`);
  }
}

export const objectNotFound = (pid: string): FedoraError => notFound(`Object not found in low-level storage: ${pid}`);
export const objectExists = (pid: string): FedoraError =>
  refused(`The PID '${pid}' already exists in the registry; the object can't be re-created.`);
