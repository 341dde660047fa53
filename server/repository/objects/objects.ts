import type { ManagementCall } from '../../../translators/fedora3/management-call.ts';
import { methodCall } from '../../../translators/fedora3/management-call.ts';
import { contentModels } from '../../../translators/fedora3/rels.ts';
import { formatShortDate, type Instant } from '../../../translators/model/dates.ts';
import { refused } from '../../../translators/model/errors.ts';
import { changeDates, type DigitalObject, isState } from '../../../translators/model/object.ts';
import { asOfArguments } from '../../../translators/xacml/request.ts';
import { authorize, loadObject } from '../authorize.ts';
import { type Call, callerOf } from '../call.ts';
import type { Change } from '../changes.ts';
import { audited, changeObject, checkLabel, checkUnchanged } from '../changes.ts';
import { telling } from '../messages.ts';

export async function getObjectProfile(
  call: Call,
  pid: string,
  asOf?: Instant,
): Promise<{ object: DigitalObject; models: string[] }> {
  await authorize(call, 'getObjectProfile', pid, undefined, asOfArguments(asOf));
  const { object, metadata } = await loadObject(call, pid);
  return { object, models: contentModels(pid, metadata['RELS-EXT']) };
}

export async function getObjectHistory(call: Call, pid: string): Promise<Instant[]> {
  await authorize(call, 'getObjectHistory', pid);
  return changeDates((await loadObject(call, pid)).object);
}

export interface ObjectChanges {
  readonly label?: string;
  readonly ownerId?: string;
  readonly state?: string;
  readonly logMessage?: string;
  readonly lastModifiedDate?: Instant;
}

/** Answers with the date of the change. */
export async function modifyObject(call: Call, pid: string, changes: ObjectChanges): Promise<Instant> {
  await authorize(call, 'modifyObject', pid, undefined, { 'object:newState': changes.state });
  checkLabel(changes.label);
  const change: Change = async ({ object }, now) => {
    checkUnchanged(pid, object.lastModifiedDate, changes.lastModifiedDate);
    const { label = object.label, ownerId = object.ownerId } = changes;
    const state = changes.state || object.state;
    if (!isState(state)) throw refused(`The object state "${state}" is not A, I or D`);
    return audited(call, { ...object, label, ownerId, state }, 'modifyObject', '', now, changes.logMessage);
  };
  const describe = (): ManagementCall =>
    methodCall('modifyObject', { ...changes, pid, logMessage: changes.logMessage ?? '' });
  const { state = null, label = null, logMessage = null } = changes;
  return telling(
    call,
    pid,
    async () => (await changeObject(call, pid, change, describe)).object.lastModifiedDate,
    (date) => ({ method: 'modifyObject', pid, args: { pid, state, label, logMessage }, result: formatShortDate(date) }),
  );
}

/** Answers with the date of the purge. */
export async function purgeObject(call: Call, pid: string, logMessage: string | null = null): Promise<Instant> {
  await authorize(call, 'purgeObject', pid);
  const { objects, systemObjects } = call.repository;
  if (systemObjects.has(pid) && !(await objects.findIndexed(pid)))
    throw refused(`${pid} is built in and cannot be purged`);
  const describe = (): ManagementCall => methodCall('purgeObject', { pid, logMessage: logMessage ?? '' });
  return telling(
    call,
    pid,
    () => objects.purge(pid, { caller: callerOf(call), describe }).then(Date.now),
    (date) => ({ method: 'purgeObject', pid, args: { pid, logMessage }, result: formatShortDate(date) }),
  );
}
