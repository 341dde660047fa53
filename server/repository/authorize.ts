// Puts the access check to a call, together with the object that it names.

import type { Instant } from '../../translators/model/dates.ts';
import { FedoraError, readOnlyRefusal } from '../../translators/model/errors.ts';
import { currentVersion, type Datastream } from '../../translators/model/object.ts';
import { type Arguments, asOfArguments, isAdministrator } from '../../translators/xacml/request.ts';
import { WRITES } from '../access/policies/actions.ts';
import type { Action } from '../access/policies/enforcement.ts';
import type { ObjectRecord } from '../catalog/record.ts';
import { objectNotFound } from '../objects/objects.ts';
import type { Call } from './call.ts';

/** The record that each call was last judged on, which is then the one that it reads. */
const judged = new WeakMap<Call, { pid: string; record: Promise<ObjectRecord | undefined> }>();

async function lookUp({ repository }: Call, pid: string): Promise<ObjectRecord | undefined> {
  const { objects } = repository;
  const builtIn = repository.systemObjects.get(pid);
  return builtIn ? ((await objects.findIndexed(pid)) ?? builtIn) : await objects.find(pid);
}

export const forgetJudged = (call: Call): boolean => judged.delete(call);

export function findObject(call: Call, pid: string): Promise<ObjectRecord | undefined> {
  const last = judged.get(call);
  forgetJudged(call);
  return last?.pid === pid ? last.record : lookUp(call, pid);
}

/** Returns if the call may go ahead, and throws if not. */
export async function authorize(
  call: Call,
  action: Action,
  pid?: string,
  datastreamId?: string,
  args?: Arguments,
): Promise<void> {
  const { repository, user, origin, hops } = call;
  const isWrite = WRITES.has(action);
  if (isWrite && call.trace) call.trace.isWrite = true;
  const found = pid && action !== 'ingest' ? { pid, record: lookUp(call, pid) } : undefined;
  let record: ObjectRecord | undefined;
  try {
    record = await found?.record;
  } catch (error) {
    // An object that cannot be read may be restricted. An administrator may still get at its bytes.
    if (!isAdministrator(user)) throw error;
  }
  const { answer, why } = await repository.access.decide(
    { user, origin, action, pid, datastreamId, arguments: args },
    record,
    hops,
  );
  if (answer !== 'permit')
    throw new FedoraError('denied', `${action} is not permitted${isAdministrator(user) ? `: ${why}` : ''}`);
  if (call.noOp) throw new FedoraError('denied', 'noOp');
  if (isWrite && repository.readOnly) throw readOnlyRefusal();
  if (!found) return;
  if (call.onPermitted) await call.onPermitted({ action, pid: found.pid, datastreamId, args, record });
  judged.set(call, found);
}

/**
 * The object without the datastreams and old versions whose content the caller has no permit for, or the very
 * same record if nothing is hidden. An administrator's copy is always whole.
 */
export async function viewable({ repository, user, origin, hops }: Call, record: ObjectRecord): Promise<ObjectRecord> {
  if (isAdministrator(user)) return record;
  const { object } = record;
  const request = { user, origin, action: 'getDatastreamDissemination', pid: object.pid } as const;
  const mayRead = async (datastreamId: string, asOf?: Instant): Promise<boolean> =>
    (await repository.access.decide({ datastreamId, arguments: asOfArguments(asOf), ...request }, record, hops))
      .answer === 'permit';
  const shown = async (datastream: Datastream): Promise<Datastream[]> => {
    const { id, versions } = datastream;
    if (!(await mayRead(id))) return [];
    const current = currentVersion(datastream);
    const permits = await Promise.all(versions.map((version) => version === current || mayRead(id, version.created)));
    return [permits.every(Boolean) ? datastream : { ...datastream, versions: versions.filter((_, n) => permits[n]) }];
  };
  const datastreams = (await Promise.all(object.datastreams.map(shown))).flat();
  const isWhole = object.datastreams.every((datastream, n) => datastream === datastreams[n]);
  return isWhole ? record : { ...record, object: { ...object, datastreams } };
}

export async function loadObject(call: Call, pid: string): Promise<ObjectRecord> {
  const record = await findObject(call, pid);
  if (!record) throw objectNotFound(pid);
  return record;
}
