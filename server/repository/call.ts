// What every operation is given, and the steps that they share.

import { API_M_PROCESS } from '../../translators/fedora3/datastreams/audit.ts';
import { formatShortDate, type Instant } from '../../translators/model/dates.ts';
import { FedoraError, refused } from '../../translators/model/errors.ts';
import { type DigitalObject, findVersion, MAX_LABEL_LENGTH, withAuditRecord } from '../../translators/model/object.ts';
import { type Arguments, isAdministrator, type Origin } from '../../translators/xacml/request.ts';
import type { User } from '../access/logins/users.ts';
import type { Fetcher } from '../access/outgoing/fetcher.ts';
import type { Access, Action } from '../access/policies/enforcement.ts';
import type { ObjectRecord } from '../catalog/catalog.ts';
import type { Outbox } from '../catalog/outbox.ts';
import type { SearchIndex } from '../catalog/search/search.ts';
import type { Spool } from '../content/spool.ts';
import type { Cutover } from '../cutover/cutover.ts';
import type { Fedora3Write, Storage } from '../objects/objects.ts';
import { objectNotFound } from '../objects/stored-objects.ts';
import type { Caller } from '../sources/fedora3/connection.ts';
import { authorize, findObject, forgetJudged } from './authorize.ts';
import type { Uploads } from './datastreams/uploads.ts';
import type { RepositorySettings } from './settings.ts';

export interface Repository {
  readonly settings: RepositorySettings;
  readonly readOnly: boolean;
  readonly backend: Storage;
  /** Only while there is a Fedora 3. */
  readonly cutover?: Cutover;
  readonly search: SearchIndex;
  readonly access: Access;
  readonly fetcher: Fetcher;
  readonly uploads: Uploads;
  readonly outbox?: Outbox;
  /** The `/fedora` URL to give to services and subscribers. No caller has a say in it. */
  readonly ownUrl: () => string;
  readonly systemObjects: ReadonlyMap<string, ObjectRecord>;
}

export interface PermittedRead {
  readonly action: Action;
  readonly pid: string;
  readonly datastreamId?: string;
  readonly args?: Arguments;
  readonly record?: ObjectRecord;
}

/** One request to the repository. */
export interface Call {
  readonly repository: Repository;
  readonly user: User | undefined;
  readonly origin: Origin;
  /** The proxy's `/fedora` URL as this caller knows it. */
  readonly baseUrl: string;
  readonly spool: Spool;
  readonly hops: number;
  readonly credentials?: Caller['credentials'];
  /** Hears of each read that is permitted, and throws to have Fedora 3 answer it. */
  readonly divert?: (read: PermittedRead) => Promise<void>;
  /** Learns from the access check whether the call is a write, for the log. */
  readonly trace?: { isWrite: boolean };
}

export { authorize };

export const callerOf = ({ credentials = {}, user }: Call): Caller => ({
  credentials,
  isAdministrator: isAdministrator(user),
});

export async function loadObject(call: Call, pid: string): Promise<ObjectRecord> {
  const record = await findObject(call, pid);
  if (!record) throw objectNotFound(pid);
  return record;
}

/** Gives the object as it should be, or nothing to leave it alone. `now` is the one instant of the write. */
export type Change = (record: ObjectRecord, now: Instant) => Promise<DigitalObject | undefined>;

/**
 * Changes an object wholly or not at all. `inFedora3` makes the same change to one that has not moved yet.
 * `datastreamId` names the datastream that may get a new version.
 */
export async function changeObject(
  call: Call,
  pid: string,
  change: Change,
  inFedora3: Fedora3Write['make'],
  datastreamId = '',
): Promise<ObjectRecord> {
  const { repository } = call;
  const { store } = repository.backend;
  const edit = async (record: ObjectRecord): Promise<DigitalObject | undefined> => {
    // A version's date is its address, so dates go forward even if the clock does not.
    const latest = findVersion(record.object, datastreamId)?.version.created ?? 0;
    const now = Math.max(Date.now(), record.object.lastModifiedDate + 1, latest + 1);
    const object = await change(record, now).finally(() => forgetJudged(call));
    return object && { ...object, lastModifiedDate: now };
  };
  const [builtIn, caller] = [repository.systemObjects.get(pid), callerOf(call)];
  const update = (): Promise<ObjectRecord> => store.update(pid, edit, { caller, make: inFedora3 });
  if (!builtIn || (await store.findIndexed(pid))) return update();
  // A system object goes into Fedora 4 when it is first changed.
  const object = await edit(builtIn);
  if (!object) return builtIn;
  return store.create(object, caller).catch(async (error) => {
    const rivalCameFirst = error instanceof FedoraError && error.kind === 'refused' && (await store.findIndexed(pid));
    return rivalCameFirst ? update() : Promise.reject(error);
  });
}

export function audited(
  { user }: Call,
  object: DigitalObject,
  action: string,
  componentId: string,
  date: Instant,
  justification = '',
): DigitalObject {
  const responsibility = user?.name ?? 'anonymous';
  return withAuditRecord(object, {
    processType: API_M_PROCESS,
    action,
    componentId,
    responsibility,
    date,
    justification,
  });
}

export function checkLabel(label: string | undefined): void {
  if (label && label.length > MAX_LABEL_LENGTH)
    throw refused(`A label may have at most ${MAX_LABEL_LENGTH} characters`);
}

/** Optimistic locking: the caller's date may be later than ours, but not earlier. */
export function checkUnchanged(name: string, changed: Instant, seen: Instant | undefined): void {
  if (seen === undefined || seen >= changed) return;
  const message = `${name} lastModifiedDate (${formatShortDate(changed)}) is more recent than the request (${formatShortDate(seen)})`;
  throw new FedoraError('conflict', message);
}
