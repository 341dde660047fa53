import { readDublinCore, writeDublinCore } from '../../../translators/fedora3/datastreams/dublin-core.ts';
import type { Submission, SubmittedDatastream } from '../../../translators/fedora3/foxml/read.ts';
import { parseFormat } from '../../../translators/fedora3/ingest-export/formats.ts';
import { storedForm } from '../../../translators/fedora3/inline-xml.ts';
import {
  dublinCoreOfLabel,
  generatedContent,
  generatedDatastream,
  NO_METADATA,
  readMetadata,
} from '../../../translators/fedora3/metadata.ts';
import { parseChecksumType } from '../../../translators/model/checksum.ts';
import { type Content, fromText, isBytes } from '../../../translators/model/content.ts';
import type { Instant } from '../../../translators/model/dates.ts';
import { FedoraError, refused } from '../../../translators/model/errors.ts';
import { isPid } from '../../../translators/model/identifiers.ts';
import {
  type Datastream,
  type DigitalObject,
  findVersion,
  isReference,
  isState,
  MAX_LABEL_LENGTH,
  type Version,
  withDatastream,
} from '../../../translators/model/object.ts';
import { FOXML_1_1 } from '../../../translators/model/vocabulary.ts';
import { POLICY_ID } from '../../../translators/xacml/read.ts';
import { objectExists } from '../../objects/objects.ts';
import { authorize } from '../authorize.ts';
import { type Call, callerOf } from '../call.ts';
import { audited } from '../changes.ts';
import {
  checkPolicy,
  checksumFor,
  fetchContent,
  hasServiceUrls,
  readXml,
  toReference,
  withLocalUrls,
} from '../datastreams/content.ts';
import { telling } from '../messages.ts';
import { readSubmission } from './formats.ts';
import { isRetained, mintPids } from './pids.ts';

export interface IngestArguments {
  /** Without one, the document's own PID holds if its namespace is retained, or a new one is minted. */
  readonly pid?: string;
  readonly format?: string;
  readonly logMessage?: string;
  /** Asked for only once the caller may ingest. Without a document, the object is made from the rest. */
  readonly document: () => Promise<AsyncIterable<Buffer> | undefined>;
  readonly namespace?: string;
  readonly label?: string;
  readonly ownerId?: string;
  readonly state?: string;
}

function emptySubmission({ user }: Call, { label = '', ownerId, state: given }: IngestArguments): Submission {
  const state = given?.trim().charAt(0).toUpperCase() || 'A';
  if (!isState(state)) throw refused(`The state "${given}" is not A, I or D`);
  if (label.length > MAX_LABEL_LENGTH)
    throw new FedoraError('invalidObject', `A label may have at most ${MAX_LABEL_LENGTH} characters`);
  return {
    state,
    label,
    ownerId: ownerId?.trim() ? ownerId : (user?.name ?? ''),
    extProperties: [],
    datastreams: [],
    auditTrail: [],
  };
}

async function gatherContent(
  call: Call,
  { id, controlGroup }: SubmittedDatastream,
  content: Content,
): Promise<Content> {
  if (!isBytes(content) && isReference(controlGroup)) return toReference(call, content.url, controlGroup);
  const bytes = isBytes(content) ? content : await fetchContent(call, content.url);
  return controlGroup === 'X' && bytes.text === undefined ? fromText(storedForm(await readXml(id, bytes))) : bytes;
}

async function gather(call: Call, datastream: SubmittedDatastream, now: Instant): Promise<Datastream> {
  const versions: Version[] = [];
  for (const { checksumType = 'DEFAULT', checksum: claimed, created = now, ...version } of datastream.versions) {
    const type = parseChecksumType(checksumType, call.repository.settings.defaultChecksumType);
    const content = await gatherContent(call, datastream, version.content);
    const checksum = await checksumFor(call, type, { controlGroup: datastream.controlGroup, content }, claimed);
    versions.push({ ...version, created, content, checksum });
  }
  return { ...datastream, versions };
}

/** Rewrites the current DC, or makes one from the label. */
async function withDublinCore(call: Call, object: DigitalObject, now: Instant): Promise<DigitalObject> {
  const { dcControlGroup, defaultChecksumType } = call.repository.settings;
  const given = findVersion(object, 'DC');
  if (given && !isBytes(given.version.content)) throw refused('DC must be inline or managed');
  const document =
    given && isBytes(given.version.content)
      ? writeDublinCore(object.pid, readDublinCore(await readXml('DC', given.version.content)))
      : dublinCoreOfLabel(object);
  const datastream = given?.datastream ?? generatedDatastream('DC', document, now, dcControlGroup);
  const current = given?.version ?? datastream.versions[0];
  const content = generatedContent(document, datastream.controlGroup === 'X');
  const checksum = await checksumFor(call, given ? current?.checksum?.type : defaultChecksumType, {
    ...datastream,
    content,
  });
  const versions = datastream.versions.map((version) =>
    version === current ? { ...version, content, checksum } : version,
  );
  return withDatastream(object, { ...datastream, versions });
}

/** Checks RELS-EXT and RELS-INT, which also tells whether the object is a service deployment. */
async function withRelationshipsChecked(call: Call, object: DigitalObject): Promise<DigitalObject> {
  let metadata = NO_METADATA;
  for (const id of ['RELS-EXT', 'RELS-INT'] as const) {
    const content = findVersion(object, id)?.version.content;
    if (content && isBytes(content))
      metadata = { ...metadata, ...readMetadata(object.pid, id, await readXml(id, content)) };
  }
  const datastreams = object.datastreams.map((datastream) => {
    if (!hasServiceUrls(object.pid, metadata, datastream.id, datastream.controlGroup)) return datastream;
    return {
      ...datastream,
      versions: datastream.versions.map((version) => ({ ...version, content: withLocalUrls(call, version.content) })),
    };
  });
  return { ...object, datastreams };
}

/** Answers with the PID. */
export async function ingest(call: Call, args: IngestArguments): Promise<string> {
  const { objects, systemObjects } = call.repository;
  const asked = { 'object:formatUri': args.format || FOXML_1_1, 'object:encoding': 'UTF-8' };
  await authorize(call, 'ingest', args.pid, undefined, asked);
  const format = parseFormat(args.format, 'invalidObject');
  if (args.pid !== undefined && !isPid(args.pid))
    throw new FedoraError('invalidObject', `The PID ${args.pid} has over 64 characters`);
  const document = await args.document();
  const submission = document ? await readSubmission(call, format, document) : emptySubmission(call, args);
  if (args.pid && submission.pid && args.pid !== submission.pid) {
    throw refused(`The document has the PID ${submission.pid}, and the request has ${args.pid}`);
  }
  const named = args.pid ?? (submission.pid && isRetained(call, submission.pid) ? submission.pid : undefined);
  if (named !== args.pid) await authorize(call, 'ingest', named, undefined, asked);
  // The store would refuse it too, but only after all the content had been fetched.
  if (named && (systemObjects.has(named) || (await objects.findIndexed(named)))) throw objectExists(named);

  const now = Date.now();
  const datastreams: Datastream[] = [];
  for (const datastream of submission.datastreams) datastreams.push(await gather(call, datastream, now));
  const [pid = ''] = named ? [named] : await mintPids(call, 1, document ? undefined : args.namespace);
  // A rule on a namespace must also hold where the PID is minted.
  if (!named) await authorize(call, 'ingest', pid, undefined, asked);
  let object: DigitalObject = {
    ...submission,
    pid,
    createdDate: submission.createdDate ?? now,
    lastModifiedDate: now,
    datastreams,
  };
  object = await withRelationshipsChecked(call, await withDublinCore(call, object, now));
  const policy = findVersion(object, POLICY_ID)?.version.content;
  if (policy && isBytes(policy)) await checkPolicy(policy);
  if (args.logMessage) object = audited(call, object, 'ingest', '', now, args.logMessage);
  const told = { logMessage: args.logMessage ?? null, format: args.format || FOXML_1_1 };
  await telling(
    call,
    pid,
    () => objects.create(object, callerOf(call)),
    () => ({ method: 'ingest', pid, args: told, result: pid }),
  );
  return pid;
}
