// API-M.

import { toAbsoluteUrls } from '../../../translators/fedora3/datastreams/local-urls.ts';
import { splitAltIds } from '../../../translators/fedora3/foxml/read.ts';
import type { API_M } from '../../../translators/fedora3/soap/contract.ts';
import type { SoapArguments } from '../../../translators/fedora3/soap/request.ts';
import { Attachment, type SoapRecord } from '../../../translators/fedora3/soap/response.ts';
import { isValid } from '../../../translators/fedora3/validation/report.ts';
import { NO_CHECKSUM } from '../../../translators/model/checksum.ts';
import { isBytes, sizeOf } from '../../../translators/model/content.ts';
import { formatDate } from '../../../translators/model/dates.ts';
import { badArgument } from '../../../translators/model/errors.ts';
import type { DatastreamVersion } from '../../../translators/model/object.ts';
import { isUri, type Triple } from '../../../translators/model/triple.ts';
import type { Call } from '../../repository/call.ts';
import type { DatastreamArguments } from '../../repository/datastreams/arguments.ts';
import {
  compareDatastreamChecksum,
  DatastreamNotFound,
  getDatastream,
  getDatastreamHistory,
  getDatastreams,
} from '../../repository/datastreams/reads.ts';
import {
  addRelationship,
  getRelationships,
  purgeRelationship,
  type RelationshipArguments,
} from '../../repository/datastreams/relationships.ts';
import {
  setDatastreamState,
  setDatastreamVersionable,
  unusedDatastreamId,
} from '../../repository/datastreams/settings.ts';
import { purgeDatastream, putDatastream } from '../../repository/datastreams/writes.ts';
import { exportObject, getObjectXML } from '../../repository/objects/export.ts';
import { ingest } from '../../repository/objects/ingest.ts';
import { modifyObject, purgeObject } from '../../repository/objects/objects.ts';
import { getNextPID } from '../../repository/objects/pids.ts';
import { validate } from '../../repository/objects/validation.ts';
import { type Handler, pidOf, spooled } from './handler.ts';

async function* asBytes(parts: AsyncIterable<string | Buffer> | Iterable<string | Buffer>): AsyncGenerator<Buffer> {
  for await (const part of parts) yield typeof part === 'string' ? Buffer.from(part) : part;
}

function datastreamRecord({ baseUrl }: Call, { datastream, version }: DatastreamVersion): SoapRecord {
  const { content, checksum = NO_CHECKSUM } = version;
  return {
    controlGroup: datastream.controlGroup,
    ID: datastream.id,
    versionID: version.id,
    altIDs: version.altIds,
    label: version.label,
    versionable: datastream.versionable,
    MIMEType: version.mimeType,
    formatURI: version.formatUri || undefined,
    createDate: formatDate(version.created),
    size: sizeOf(content),
    state: datastream.state,
    location: isBytes(content) ? undefined : toAbsoluteUrls(content.url, baseUrl),
    checksumType: checksum.type,
    checksum: checksum.value,
  };
}

/** An absent datastream is an empty answer, though an absent object is a fault. */
function asEmpty(error: unknown): never[] {
  if (error instanceof DatastreamNotFound) return [];
  throw error;
}

function versionArguments(operation: DatastreamArguments['operation'], args: SoapArguments): DatastreamArguments {
  const checksum = args.word('checksum');
  return {
    operation,
    location: args.word('dsLocation'),
    altIds: args.items('altIDs')?.flatMap(splitAltIds),
    label: args.text('dsLabel'),
    formatUri: args.text('formatURI'),
    checksumType: args.word('checksumType'),
    checksum: checksum === NO_CHECKSUM.value ? undefined : checksum,
    mimeType: args.word('MIMEType'),
    typed: true,
    logMessage: args.text('logMessage'),
    payload: async () => ({ content: spooled(args.bytes('dsContent')) }),
  };
}

const modifyDatastream =
  (operation: DatastreamArguments['operation']): Handler =>
  async (call, args) => {
    const { version } = await putDatastream(
      call,
      pidOf(args),
      args.required('dsID'),
      versionArguments(operation, args),
    );
    return formatDate(version.created);
  };

const relationshipArguments = (args: SoapArguments): RelationshipArguments => ({
  subject: args.required('pid'),
  predicate: args.word('relationship'),
  object: args.text('object'),
  isLiteral: args.flag('isLiteral'),
  datatype: args.word('datatype'),
});

const tuple = ({ subject, predicate, object }: Triple): SoapRecord =>
  isUri(object)
    ? { subject, predicate, object: object.uri, isLiteral: false }
    : { subject, predicate, object: object.text, isLiteral: true, datatype: object.datatype };

export const MANAGEMENT_HANDLERS: Record<keyof typeof API_M, Handler> = {
  getNextPID: (call, args) => getNextPID(call, args.count('numPIDs') ?? 1, args.word('pidNamespace')),

  async ingest(call, args) {
    const bytes = args.bytes('objectXML');
    if (!bytes?.size) throw badArgument('ingest needs objectXML');
    const document = async (): Promise<AsyncIterable<Buffer> | undefined> => spooled(bytes);
    return ingest(call, { format: args.word('format'), logMessage: args.text('logMessage'), document });
  },

  async modifyObject(call, args) {
    const date = await modifyObject(call, pidOf(args), {
      state: args.word('state'),
      label: args.text('label'),
      ownerId: args.text('ownerId'),
      logMessage: args.text('logMessage'),
    });
    return formatDate(date);
  },

  getObjectXML: async (call, args) => {
    const document = await getObjectXML(call, pidOf(args));
    return new Attachment('text/xml', asBytes(typeof document === 'string' ? [document] : document));
  },

  async export(call, args) {
    const { mimeType, parts } = await exportObject(call, pidOf(args), args.word('format'), args.word('context'));
    return new Attachment(mimeType, asBytes(parts));
  },

  purgeObject: async (call, args) => formatDate(await purgeObject(call, pidOf(args), args.text('logMessage'))),

  async validate(call, args) {
    const validation = await validate(call, pidOf(args), args.date('asOfDateTime'));
    return {
      pid: validation.pid,
      valid: isValid(validation),
      objModels: validation.models,
      objProblems: validation.problems,
      datastreamProblems: [...validation.datastreamProblems].map(([datastreamID, problem]) => ({
        datastreamID,
        problem,
      })),
    };
  },

  async addDatastream(call, args) {
    const pid = pidOf(args);
    const id = args.word('dsID') ?? (await unusedDatastreamId(call, pid));
    await putDatastream(call, pid, id, {
      ...versionArguments('addDatastream', args),
      controlGroup: args.required('controlGroup'),
      state: args.required('dsState'),
      versionable: args.flag('versionable'),
    });
    return id;
  },

  modifyDatastreamByReference: modifyDatastream('modifyDatastreamByReference'),
  modifyDatastreamByValue: modifyDatastream('modifyDatastreamByValue'),

  async setDatastreamState(call, args) {
    const [id, state] = [args.required('dsID'), args.required('dsState')];
    return formatDate(await setDatastreamState(call, pidOf(args), id, state, args.text('logMessage')));
  },

  async setDatastreamVersionable(call, args) {
    const [id, versionable] = [args.required('dsID'), args.flag('versionable')];
    return formatDate(await setDatastreamVersionable(call, pidOf(args), id, versionable, args.text('logMessage')));
  },

  compareDatastreamChecksum: (call, args) =>
    compareDatastreamChecksum(call, pidOf(args), args.required('dsID'), args.date('versionDate')),

  getDatastream: (call, args) =>
    getDatastream(call, pidOf(args), args.required('dsID'), { asOf: args.date('asOfDateTime') }).then(
      (found) => datastreamRecord(call, found),
      asEmpty,
    ),

  async getDatastreams(call, args) {
    const found = await getDatastreams(call, pidOf(args), { asOf: args.date('asOfDateTime') }, args.word('dsState'));
    return found.map((entry) => datastreamRecord(call, entry));
  },

  async getDatastreamHistory(call, args) {
    const found = await getDatastreamHistory(call, pidOf(args), args.required('dsID')).catch(asEmpty);
    return found.map((entry) => datastreamRecord(call, entry));
  },

  async purgeDatastream(call, args) {
    const range = { start: args.date('startDT'), end: args.date('endDT') };
    return (await purgeDatastream(call, pidOf(args), args.required('dsID'), range, args.text('logMessage'))).map(
      formatDate,
    );
  },

  getRelationships: async (call, args) =>
    (await getRelationships(call, args.required('pid'), args.word('relationship'))).map(tuple),
  addRelationship: (call, args) => addRelationship(call, relationshipArguments(args)),
  purgeRelationship: (call, args) => purgeRelationship(call, relationshipArguments(args)),
};
