// The calls that Fedora 3 would have made for one write of a datastream.

import { type ApiCall, OMITTED } from '../../../translators/fedora3/messages/atom-entry.ts';
import { withoutLogin } from '../../../translators/model/content.ts';
import { formatShortDate, type Instant } from '../../../translators/model/dates.ts';
import type { Datastream } from '../../../translators/model/object.ts';
import type { DatastreamArguments } from './arguments.ts';

export interface DatastreamWrite {
  readonly pid: string;
  /** As the write left it. */
  readonly datastream: Datastream;
  readonly actions: readonly string[];
  readonly date: Instant;
  readonly hadContent: boolean;
}

/** Fedora 3 turns a request's content into an upload, which is gone by the time that a subscriber hears of it. */
const SPENT_UPLOAD = 'uploaded://0';

export function datastreamCalls(write: DatastreamWrite, given: DatastreamArguments): ApiCall[] {
  const { pid, datastream, actions, date, hadContent } = write;
  const { id: dsID, state: dsState, versionable, controlGroup } = datastream;
  const { altIds: altIDs = [], label: dsLabel = null, formatUri: formatURI = null } = given;
  const { checksumType = null, checksum = null, logMessage = null } = given;
  // Subscribers have no need of a password.
  const dsLocation = given.location === undefined ? (hadContent ? SPENT_UPLOAD : null) : withoutLogin(given.location);
  const sum = { checksumType, checksum };
  const argumentsOf: Record<string, ApiCall['args']> = {
    addDatastream: { altIDs, dsLabel, versionable, formatURI, dsLocation, controlGroup, dsState, ...sum },
    modifyDatastreamByReference: { altIDs, dsLabel, formatURI, dsLocation, ...sum },
    modifyDatastreamByValue: { altIDs, dsLabel, formatURI, dsContent: hadContent ? OMITTED : null, ...sum },
    setDatastreamState: { dsState },
    setDatastreamVersionable: { versionable },
  };
  const calls = actions.map((method) => ({
    method,
    pid,
    args: { pid, dsID, ...argumentsOf[method], logMessage },
    result: method === 'addDatastream' ? dsID : formatShortDate(date),
  }));
  if (given.operation) return calls;
  // Over REST it reads the datastream before and after.
  const read = { method: 'getDatastream', pid, args: { pid, dsID, asOfDateTime: null }, result: OMITTED };
  return [{ ...read, result: actions.includes('addDatastream') ? 'null' : OMITTED }, ...calls, read];
}
