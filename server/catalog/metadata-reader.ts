// Parses an object's DC, RELS and POLICY. One that is damaged is noted and passed over, and its bytes stay readable.

import { isServiceDefinition, readMethodNames } from '../../translators/fedora3/index-triples.ts';
import { MAX_XML_BYTES } from '../../translators/fedora3/inline-xml.ts';
import { METADATA_IDS, type Metadata, NO_METADATA, readMetadata } from '../../translators/fedora3/metadata.ts';
import { type Bytes, digestOf, isBytes, sha1 } from '../../translators/model/content.ts';
import { FedoraError, messageOf } from '../../translators/model/errors.ts';
import type { DatastreamVersion } from '../../translators/model/object.ts';
import { type DigitalObject, findVersion, isSameVersion } from '../../translators/model/object.ts';
import { objectPolicies, type StoredPolicy } from '../../translators/xacml/object-policies.ts';
import { MAX_POLICY_BYTES, POLICY_ID } from '../../translators/xacml/read.ts';
import { decodeXml, XmlError } from '../../translators/xml/decode.ts';
import { type Element, parseXml } from '../../translators/xml/tree.ts';
import { type Body, toBuffer } from '../content/bytes.ts';
import type { ObjectRecord, Problems } from './record.ts';

/** What `read` makes of the document, or why it cannot be read. A failure of the store is thrown. */
export async function tryDocument<T>(
  bytes: Bytes,
  open: () => Promise<Body>,
  read: (root: Element) => T,
): Promise<{ value: T } | { problem: string }> {
  if (bytes.size > MAX_XML_BYTES) return { problem: `it is over ${MAX_XML_BYTES} bytes` };
  const document = await toBuffer(await open());
  try {
    return { value: read(parseXml(decodeXml(document))) };
  } catch (error) {
    if (error instanceof XmlError || error instanceof FedoraError) return { problem: error.message };
    throw error;
  }
}

/** Opens a version of the object at that path. */
export interface VersionOpener {
  openVersion(path: string, entry: DatastreamVersion): Promise<Body>;
}

export type Parsed = Pick<ObjectRecord, 'object' | 'metadata' | 'problems' | 'policy'>;

/** Its newest version, whatever its state. */
async function readPolicy(
  contents: VersionOpener,
  path: string,
  object: DigitalObject,
  known?: StoredPolicy,
): Promise<StoredPolicy | undefined> {
  const entry = findVersion(object, POLICY_ID);
  const content = entry?.version.content;
  if (!entry || !content || !isBytes(content)) return content && !isBytes(content) ? content : undefined;
  if (known && 'sha1' in known && known.sha1 === digestOf(content)) return known;
  if (content.size > MAX_POLICY_BYTES) return { problem: `it is over ${MAX_POLICY_BYTES} bytes` };
  const document = await toBuffer(await contents.openVersion(path, entry));
  try {
    // Managed content that has not moved has no digest, and policies are told apart by theirs.
    return { sha1: digestOf(content) || sha1(document), text: decodeXml(document) };
  } catch (error) {
    return { problem: messageOf(error) };
  }
}

/** What `known` has already parsed is not fetched again. */
export async function parseMetadata(
  contents: VersionOpener,
  path: string,
  object: DigitalObject,
  known?: Parsed,
): Promise<Parsed> {
  let metadata: Metadata = NO_METADATA;
  const problems: Problems = {};
  for (const id of METADATA_IDS) {
    const entry = findVersion(object, id);
    const content = entry?.version.content;
    if (!entry || !content || !isBytes(content)) continue;
    const before = known && findVersion(known.object, id)?.version;
    if (
      before &&
      isSameVersion(before, entry.version) &&
      isBytes(before.content) &&
      digestOf(before.content) === digestOf(content) &&
      !known.problems[id]
    ) {
      metadata = { ...metadata, [id]: known.metadata[id] };
      continue;
    }
    const result = await tryDocument(
      content,
      () => contents.openVersion(path, entry),
      (root) => readMetadata(object.pid, id, root),
    );
    if ('value' in result) metadata = { ...metadata, ...result.value };
    else problems[id] = result.problem;
  }
  const methodMap = isServiceDefinition(object.pid, metadata) ? findVersion(object, 'METHODMAP') : undefined;
  if (methodMap && isBytes(methodMap.version.content)) {
    const open = (): Promise<Body> => contents.openVersion(path, methodMap);
    const names = await tryDocument(methodMap.version.content, open, readMethodNames);
    if ('value' in names) metadata = { ...metadata, methods: names.value };
  }
  const policy = await readPolicy(contents, path, object, known?.policy);
  for (const named of policy && 'url' in policy ? [] : objectPolicies(policy))
    if ('problem' in named) problems.POLICY = named.problem;
  return { object, metadata, problems, policy };
}
