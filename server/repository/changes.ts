// The steps that the writing operations share.

import { API_M_PROCESS } from '../../translators/fedora3/datastreams/audit.ts';
import type { Instant } from '../../translators/model/dates.ts';
import { formatShortDate } from '../../translators/model/dates.ts';
import { FedoraError, refused } from '../../translators/model/errors.ts';
import type { DigitalObject } from '../../translators/model/object.ts';
import { findVersion, MAX_LABEL_LENGTH, withAuditRecord } from '../../translators/model/object.ts';
import type { ObjectRecord } from '../catalog/record.ts';
import type { WriteRequest } from '../objects/objects.ts';
import { forgetJudged } from './authorize.ts';
import type { Call } from './call.ts';
import { callerOf } from './call.ts';
/** Gives the object as it should be, or nothing to leave it alone. `now` is the one instant of the write. */
export type Change = (record: ObjectRecord, now: Instant) => Promise<DigitalObject | undefined>;

/**
 * Changes an object wholly or not at all. `describe` names the change in API-M's terms.
 * `datastreamId` names the datastream that may get a new version.
 */
export async function changeObject(
  call: Call,
  pid: string,
  change: Change,
  describe: WriteRequest['describe'],
  datastreamId = '',
): Promise<ObjectRecord> {
  const { repository } = call;
  const { objects } = repository;
  const edit = async (record: ObjectRecord): Promise<DigitalObject | undefined> => {
    // A version's date is its address, so dates go forward even if the clock does not.
    const latest = findVersion(record.object, datastreamId)?.version.created ?? 0;
    const now = Math.max(Date.now(), record.object.lastModifiedDate + 1, latest + 1);
    const object = await change(record, now).finally(() => forgetJudged(call));
    return object && { ...object, lastModifiedDate: now };
  };
  const [builtIn, caller] = [repository.systemObjects.get(pid), callerOf(call)];
  const update = (): Promise<ObjectRecord> => objects.update(pid, edit, { caller, describe });
  if (!builtIn || (await objects.findIndexed(pid))) return update();
  // A system object goes into the store when it is first changed.
  const object = await edit(builtIn);
  if (!object) return builtIn;
  return objects.create(object, caller).catch(async (error) => {
    const rivalCameFirst = error instanceof FedoraError && error.kind === 'refused' && (await objects.findIndexed(pid));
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
