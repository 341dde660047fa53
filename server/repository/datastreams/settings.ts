// The calls on a datastream that only SOAP has. They make no version.

import type { ManagementCall } from '../../../translators/fedora3/management-call.ts';
import { methodCall } from '../../../translators/fedora3/management-call.ts';
import { formatShortDate, type Instant } from '../../../translators/model/dates.ts';
import { refused } from '../../../translators/model/errors.ts';
import { nextId } from '../../../translators/model/identifiers.ts';
import { type Datastream, findDatastream, isState, withDatastream } from '../../../translators/model/object.ts';
import type { Action } from '../../access/policies/enforcement.ts';
import { authorize, loadObject } from '../authorize.ts';
import type { Call } from '../call.ts';
import type { Change } from '../changes.ts';
import { audited, changeObject } from '../changes.ts';
import { telling } from '../messages.ts';
import { unlessAbsent } from '../methods/documents.ts';

/** As in Fedora 3, an absent datastream is no failure, and gets its audit record. */
async function set(
  call: Call,
  action: Action,
  pid: string,
  id: string,
  setting: Pick<Datastream, 'state'> | Pick<Datastream, 'versionable'>,
  logMessage?: string,
): Promise<Instant> {
  const change: Change = async ({ object }, now) => {
    const datastream = findDatastream(object, id);
    const changed = datastream ? withDatastream(object, { ...datastream, ...setting }) : object;
    return audited(call, changed, action, id, now, logMessage);
  };
  const args = {
    pid,
    dsID: id,
    ...('state' in setting ? { dsState: setting.state } : setting),
    logMessage: logMessage ?? null,
  };
  const describe = (): ManagementCall => methodCall(action, { ...args, logMessage: logMessage ?? '' });
  return telling(
    call,
    pid,
    async () => (await changeObject(call, pid, change, describe)).object.lastModifiedDate,
    (date) => ({ method: action, pid, args, result: formatShortDate(date) }),
  );
}

export async function setDatastreamState(
  call: Call,
  pid: string,
  id: string,
  state: string,
  logMessage?: string,
): Promise<Instant> {
  await authorize(call, 'setDatastreamState', pid, id, { 'datastream:newState': state });
  if (!isState(state)) throw refused(`The datastream state "${state}" is not A, I or D`);
  return set(call, 'setDatastreamState', pid, id, { state }, logMessage);
}

export async function setDatastreamVersionable(
  call: Call,
  pid: string,
  id: string,
  versionable: boolean,
  logMessage?: string,
): Promise<Instant> {
  await authorize(call, 'setDatastreamVersionable', pid, id, { 'datastream:newVersionable': String(versionable) });
  return set(call, 'setDatastreamVersionable', pid, id, { versionable }, logMessage);
}

/** For an addDatastream that names no id. That call makes the check, and tells of an absent object. */
export async function unusedDatastreamId(call: Call, pid: string): Promise<string> {
  return nextId('DS', (await loadObject(call, pid).catch(unlessAbsent))?.object.datastreams ?? []);
}
