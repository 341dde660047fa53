// Adding, modifying and purging datastreams.

import {
  type DateRange,
  isAuditId,
  modifyAction,
  purgeJustification,
} from '../../../translators/fedora3/datastreams/audit.ts';
import type { ManagementCall } from '../../../translators/fedora3/management-call.ts';
import { methodCall } from '../../../translators/fedora3/management-call.ts';
import { OMITTED } from '../../../translators/fedora3/messages/atom-entry.ts';
import { parseChecksumType } from '../../../translators/model/checksum.ts';
import { type Bytes, type Content, isBytes } from '../../../translators/model/content.ts';
import type { Instant } from '../../../translators/model/dates.ts';
import { badArgument, FedoraError, refused } from '../../../translators/model/errors.ts';
import { isDatastreamId } from '../../../translators/model/identifiers.ts';
import {
  type ControlGroup,
  type Datastream,
  type DatastreamVersion,
  type DigitalObject,
  findDatastream,
  findVersion,
  isControlGroup,
  isReference,
  isState,
  nextVersionId,
  type Version,
  withDatastream,
  withVersion,
} from '../../../translators/model/object.ts';
import { type Arguments, asOfArguments } from '../../../translators/xacml/request.ts';
import type { Action } from '../../access/policies/enforcement.ts';
import type { ObjectRecord } from '../../catalog/record.ts';
import { authorize, loadObject } from '../authorize.ts';
import type { Call } from '../call.ts';
import type { Change } from '../changes.ts';
import { audited, changeObject, checkLabel, checkUnchanged } from '../changes.ts';
import { dateArgument, telling } from '../messages.ts';
import { withServiceUrls } from '../methods/service-urls.ts';
import type { DatastreamArguments } from './arguments.ts';
import { acceptContent, checksumFor, fetchContent, hasServiceUrls, toReference, withLocalUrls } from './content.ts';
import { datastreamCalls } from './messages.ts';
import { datastreamNotFound } from './reads.ts';

/** What policies are told of a write. Of one that modifies, each name starts with `new`. */
function askedOf(action: Action, args: DatastreamArguments, mimeType = args.mimeType): Arguments {
  const { formatUri, location, altIds, checksumType, checksum, state, controlGroup, versionable } = args;
  const values = { mimeType, formatUri, location, altIds, checksumType, checksum, state };
  if (action === 'addDatastream')
    return Object.fromEntries(
      Object.entries({ ...values, controlGroup }).map(([name, value]) => [`datastream:${name}`, value]),
    );
  const changes = Object.entries({ ...values, versionable: versionable?.toString() });
  return Object.fromEntries(
    changes.map(([name, value]) => [`datastream:new${name.charAt(0).toUpperCase()}${name.slice(1)}`, value]),
  );
}

function checkOperation({ id, controlGroup }: Datastream, { operation }: DatastreamArguments): void {
  if (operation === 'addDatastream') throw refused(`A datastream already exists with ID: ${id}`);
  if (operation === 'modifyDatastreamByValue' ? isReference(controlGroup) : operation && controlGroup === 'X')
    throw refused(`${id} is in control group ${controlGroup}, which ${operation} cannot change`);
}

/** Checks all that can be checked without the content, and gives the control group. */
function checkArguments(object: DigitalObject, id: string, args: DatastreamArguments): ControlGroup {
  const existing = findVersion(object, id);
  if (!existing && !args.typed && !args.mimeType && !args.location) {
    throw badArgument(`There is no datastream ${id}, and a new one needs a Content-Type or a mimeType`);
  }
  if (!existing && args.controlGroup === undefined) throw datastreamNotFound(object.pid, id);
  checkLabel(args.label);
  if (args.checksumType) parseChecksumType(args.checksumType, undefined);
  if (existing) {
    checkOperation(existing.datastream, args);
    checkUnchanged(`${object.pid}/${id}`, existing.version.created, args.lastModifiedDate);
    const revived = args.state === 'A' || args.state === 'I';
    if (existing.datastream.state === 'D' && !revived)
      throw refused(`${id} is in state D. Set dsState to A or I to change it`);
    return existing.datastream.controlGroup;
  }
  if (!isDatastreamId(id))
    throw refused(`"${id}" is no datastream id: it must be an XML name of at most 64 characters, without a colon`);
  if (isAuditId(id)) throw refused(`${id} is kept by the repository and cannot be added`);
  if (!isState(args.state)) throw refused(`The datastream state "${args.state}" is not A, I or D`);
  const { controlGroup = '' } = args;
  if (!isControlGroup(controlGroup)) throw refused(`The control group "${controlGroup}" is not X, M, E or R`);
  return controlGroup;
}

interface Received {
  readonly content?: Content;
  /** As they came, before inline XML was rewritten. */
  readonly bytes?: Bytes;
  readonly mimeType?: string;
}

async function receive(
  call: Call,
  pid: string,
  id: string,
  controlGroup: ControlGroup,
  isNew: boolean,
  args: DatastreamArguments,
): Promise<Received> {
  const { location } = args;
  const payload = await args.payload();
  const mimeType = args.mimeType ?? payload.mimeType;

  if (isReference(controlGroup)) {
    if (isNew && !location) throw refused(`A datastream in control group ${controlGroup} needs a dsLocation`);
    return { mimeType, content: location ? toReference(call, location, controlGroup) : undefined };
  }
  // A location wins over a body, except when inline XML is modified.
  const body = location && (isNew || controlGroup !== 'X') ? undefined : payload.content;
  let bytes: Bytes | undefined;
  if (body) {
    if (!args.operation && (isNew || controlGroup === 'M')) await authorize(call, 'upload');
    bytes = await call.spool.receive(body);
  } else if (location) {
    bytes = await fetchContent(call, location);
  }
  if (isNew && !bytes) throw badArgument('A new datastream needs content or a dsLocation');
  return { mimeType, bytes, content: bytes && (await acceptContent(pid, id, controlGroup, bytes)) };
}

async function newVersion(
  call: Call,
  record: ObjectRecord,
  datastream: Datastream,
  args: DatastreamArguments,
  received: Received,
  now: Instant,
): Promise<Version> {
  const { objects, settings } = call.repository;
  const { id, controlGroup } = datastream;
  const existing = findVersion(record.object, id);
  const old = existing?.version;
  const content = received.content ?? old?.content;
  if (!content) throw new FedoraError('conflict', `${id} was purged while this request was being received`);
  const type =
    old && !args.checksumType
      ? old.checksum?.type
      : parseChecksumType(args.checksumType ?? 'DEFAULT', settings.defaultChecksumType);
  const claimed = old || args.checksumType ? args.checksum : undefined;
  const open = existing && (() => objects.openHeldContent(record, existing));
  const sameSum = !received.content && isBytes(content) && type === old?.checksum?.type && claimed === undefined;
  return {
    id: old ? nextVersionId(datastream) : `${id}.0`,
    label: args.label ?? old?.label ?? '',
    created: now,
    mimeType: received.mimeType ?? old?.mimeType ?? (controlGroup === 'X' ? 'text/xml' : ''),
    formatUri: args.formatUri ?? old?.formatUri ?? '',
    altIds: args.altIds ?? old?.altIds ?? [],
    checksum: sameSum ? old?.checksum : await checksumFor(call, type, { controlGroup, content, open }, claimed),
    content: hasServiceUrls(record.object.pid, record.metadata, id, controlGroup)
      ? withLocalUrls(call, content)
      : content,
  };
}

/** The actions of one modification in Fedora 3's order, and the datastream that they leave. */
function modified(
  old: Datastream,
  version: Version,
  args: DatastreamArguments,
): { datastream: Datastream; actions: Action[] } {
  const state = isState(args.state) ? args.state : old.state;
  const { versionable = old.versionable } = args;
  const actions: Action[] = [args.operation ?? modifyAction(old.controlGroup)];
  if (old.state === 'D') actions.unshift('setDatastreamState');
  else if (state !== old.state) actions.push('setDatastreamState');
  if (versionable !== old.versionable) actions.push('setDatastreamVersionable');
  return { datastream: { ...withVersion(old, version), state, versionable }, actions };
}

/** addDatastream or modifyDatastream, together with any change of state or versionable, as one write. */
export async function putDatastream(
  call: Call,
  pid: string,
  id: string,
  args: DatastreamArguments,
): Promise<DatastreamVersion> {
  await authorize(call, args.operation ?? 'getDatastream', pid, id, args.operation && askedOf(args.operation, args));
  const { object: seen } = await loadObject(call, pid);
  const isNew = !findDatastream(seen, id);
  const controlGroup = checkArguments(seen, id, args);
  const first = args.operation ?? (isNew ? 'addDatastream' : modifyAction(controlGroup));
  // The write is judged again once its content has come, and with it the type of a part.
  await authorize(call, first, pid, id, askedOf(first, args, args.mimeType ?? args.declaredType));
  const received = await receive(call, pid, id, controlGroup, isNew, args);

  let made: readonly Action[] = [];
  let planned: DatastreamVersion;
  const change = async (record: ObjectRecord, now: Instant): Promise<DigitalObject> => {
    if (checkArguments(record.object, id, args) !== controlGroup) {
      throw new FedoraError('conflict', `${id} got another control group while this request was being received`);
    }
    const old = findDatastream(record.object, id);
    const fresh = {
      id,
      controlGroup,
      state: isState(args.state) ? args.state : 'A',
      versionable: args.versionable ?? true,
      versions: [],
    } as const;
    const version = await newVersion(call, record, old ?? fresh, args, received, now);
    const { datastream, actions } = old
      ? modified(old, version, args)
      : { datastream: { ...fresh, versions: [version] }, actions: ['addDatastream' as const] };
    made = actions;
    planned = { datastream, version };
    let object = withDatastream(record.object, datastream);
    for (const action of actions) {
      await authorize(call, action, pid, id, askedOf(action, args, received.mimeType));
      object = audited(call, object, action, id, now, args.logMessage);
    }
    return object;
  };
  const describe = (): ManagementCall => ({
    ...planned,
    ...received,
    kind: 'datastream',
    pid,
    actions: made,
    logMessage: args.logMessage,
  });
  const record = await telling(
    call,
    pid,
    () => changeObject(call, pid, change, describe, id),
    ({ object }) => {
      const { datastream, version } = findVersion(object, id) as DatastreamVersion;
      const hadContent = received.content !== undefined;
      return datastreamCalls({ pid, datastream, actions: made, date: version.created, hadContent }, args);
    },
  );
  const { object } = await withServiceUrls(call, record);
  return findVersion(object, id) as DatastreamVersion;
}

/** Purges the versions in a range of dates, both ends included, and answers with their dates. */
export async function purgeDatastream(
  call: Call,
  pid: string,
  id: string,
  range: DateRange,
  logMessage?: string,
): Promise<Instant[]> {
  await authorize(call, 'purgeDatastream', pid, id, asOfArguments(range.end));
  const { start = Number.NEGATIVE_INFINITY, end = Number.POSITIVE_INFINITY } = range;
  const isPurged = ({ created }: Version): boolean => created >= start && created <= end;
  let dates: Instant[] = [];
  const change: Change = async ({ object }, now) => {
    const datastream = findDatastream(object, id);
    const versions = datastream?.versions.filter((version) => !isPurged(version)) ?? [];
    if (id === 'DC' && versions.length === 0) throw refused('The last version of DC cannot be purged');
    dates = datastream?.versions.filter(isPurged).map(({ created }) => created) ?? [];
    const rest = datastream ? withDatastream(object, { ...datastream, versions }) : object;
    return audited(call, rest, 'purgeDatastream', id, now, purgeJustification(id, range, dates, logMessage));
  };
  const args = {
    pid,
    dsID: id,
    startDT: dateArgument(range.start),
    endDT: dateArgument(range.end),
    logMessage: logMessage ?? null,
  };
  const describe = (): ManagementCall =>
    methodCall('purgeDatastream', {
      pid,
      dsID: id,
      startDT: args.startDT ?? undefined,
      endDT: args.endDT ?? undefined,
      logMessage,
    });
  await telling(
    call,
    pid,
    () => changeObject(call, pid, change, describe),
    () => ({ method: 'purgeDatastream', pid, args, result: OMITTED }),
  );
  return dates;
}
