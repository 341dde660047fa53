import { writeNTriples, writeRdfXml } from '../../../translators/fedora3/answers/rdf-formats.ts';
import type { ManagementCall } from '../../../translators/fedora3/management-call.ts';
import { methodCall } from '../../../translators/fedora3/management-call.ts';
import { generatedContent, generatedDatastream, relationshipsOf } from '../../../translators/fedora3/metadata.ts';
import {
  effectiveRelationships,
  expandPredicate,
  isSubjectOf,
  type RelsId,
  relationshipProblem,
} from '../../../translators/fedora3/rels.ts';
import { badArgument, refused } from '../../../translators/model/errors.ts';
import { looksLikePid, objectUri, pidOfUri } from '../../../translators/model/identifiers.ts';
import {
  currentVersion,
  findVersion,
  isReference,
  nextVersionId,
  withDatastream,
  withVersion,
} from '../../../translators/model/object.ts';
import { isAbsoluteUri, type Term, type Triple, tripleKey } from '../../../translators/model/triple.ts';
import { trimSpace } from '../../../translators/xml/tree.ts';
import type { WriteRequest } from '../../objects/objects.ts';
import { authorize, loadObject } from '../authorize.ts';
import type { Call } from '../call.ts';
import { changeObject } from '../changes.ts';
import { tell, telling } from '../messages.ts';
import { checksumFor } from './content.ts';

export interface RelationshipArguments {
  /** A PID, or the URI of an object or datastream. */
  readonly subject: string;
  readonly predicate?: string;
  readonly object?: string;
  readonly isLiteral: boolean;
  readonly datatype?: string;
}

interface Subject {
  readonly pid: string;
  readonly uri: string;
  readonly home: RelsId;
}

function resolveSubject(subject: string): Subject {
  const uri = looksLikePid(subject) ? objectUri(subject) : subject;
  const pid = pidOfUri(uri);
  if (pid === undefined || !looksLikePid(pid))
    throw refused(`The subject "${subject}" is not a PID or an info:fedora/ URI`);
  return { pid, uri, home: uri === objectUri(pid) ? 'RELS-EXT' : 'RELS-INT' };
}

function termOf({ object, isLiteral, datatype }: RelationshipArguments): Term | undefined {
  if (object === undefined) return undefined;
  // Literals are read back trimmed, so they are compared so.
  return isLiteral ? { text: trimSpace(object), datatype: datatype || undefined } : { uri: object };
}

/** Whether a triple has that predicate, and that object if one is given. */
function matcher(subject: string, predicate: string, object?: Term): (triple: Triple) => boolean {
  const key = (triple: Triple): string => tripleKey({ ...triple, predicate: expandPredicate(triple.predicate) });
  return (triple) => key(triple) === key({ subject, predicate, object: object ?? triple.object });
}

function requirePredicate({ predicate }: RelationshipArguments): string {
  if (!predicate) throw badArgument('The predicate is missing');
  if (!isAbsoluteUri(predicate)) throw refused(`The predicate "${predicate}" is not an absolute URI`);
  return predicate;
}

/** Writes the datastream anew, unless `change` gives nothing. Says whether it did. No audit record is made. */
async function rewrite(
  call: Call,
  { pid, home }: Subject,
  change: (triples: readonly Triple[]) => Triple[] | undefined,
  describe: WriteRequest['describe'],
): Promise<boolean> {
  const { relsControlGroup, defaultChecksumType } = call.repository.settings;
  let changed = false;
  await changeObject(
    call,
    pid,
    async ({ object, metadata, problems }, now) => {
      const existing = findVersion(object, home);
      if (problems[home]) throw refused(`${home} cannot be read, so replace it whole: ${problems[home]}`);
      if (existing && isReference(existing.datastream.controlGroup)) throw refused(`${home} is not inline or managed`);
      const triples = change(metadata[home]);
      changed = triples !== undefined;
      if (!triples) return undefined;
      // Fedora 3 stores it without a declaration, even as managed content.
      const document = writeRdfXml(triples).replace(/^<\?xml.*\n/, '');
      const datastream = existing?.datastream ?? generatedDatastream(home, document, now, relsControlGroup);
      const content = generatedContent(document, datastream.controlGroup === 'X');
      const checksum = await checksumFor(call, existing ? existing.version.checksum?.type : defaultChecksumType, {
        ...datastream,
        content,
      });
      const version = { ...currentVersion(datastream), created: now, content, checksum, snapshot: undefined };
      return withDatastream(
        object,
        withVersion(datastream, existing ? { ...version, id: nextVersionId(datastream) } : version),
      );
    },
    describe,
    home,
  );
  return changed;
}

export async function getRelationships(call: Call, subject: string, predicate?: string): Promise<Triple[]> {
  const { pid, uri } = resolveSubject(subject);
  await authorize(call, 'getRelationships', pid);
  const { metadata } = await loadObject(call, pid);
  const triples = effectiveRelationships(pid, relationshipsOf(metadata)).filter(
    (triple) => triple.subject === uri && (!predicate || triple.predicate === predicate),
  );
  const args = { relationship: predicate ?? null };
  await tell(call, { method: 'getRelationships', pid, args, result: `\n${writeNTriples(triples)}` });
  return triples;
}

/** Rewrites, and tells subscribers even if nothing changed, as Fedora 3 does. */
function relate(
  call: Call,
  method: string,
  given: RelationshipArguments,
  change: (triples: readonly Triple[]) => Triple[] | undefined,
): Promise<boolean> {
  const subject = resolveSubject(given.subject);
  const { predicate: relationship = null, object = null, isLiteral, datatype = null } = given;
  const made = { method, pid: subject.pid, args: { relationship, object, isLiteral, datatype } };
  const describe = (): ManagementCall =>
    methodCall(method, { ...given, pid: subject.uri, relationship: given.predicate });
  return telling(
    call,
    subject.pid,
    () => rewrite(call, subject, change, describe),
    (changed) => ({ ...made, result: String(changed) }),
  );
}

/** Says whether the relationship was new. */
export async function addRelationship(call: Call, args: RelationshipArguments): Promise<boolean> {
  const { pid, uri, home } = resolveSubject(args.subject);
  await authorize(call, 'addRelationship', pid);
  const [predicate, object] = [requirePredicate(args), termOf(args)];
  if (!object) throw badArgument('The object is missing');
  return relate(call, 'addRelationship', args, (triples) => {
    const problem = isSubjectOf(home, pid, uri)
      ? relationshipProblem(home, predicate, object)
      : `${uri} is not a datastream`;
    if (problem) throw refused(`${home} validation failed: ${problem}`);
    return triples.some(matcher(uri, predicate, object))
      ? undefined
      : [...triples, { subject: uri, predicate, object }];
  });
}

/** Without an object, every value of the predicate goes. Says whether anything did. */
export async function purgeRelationship(call: Call, args: RelationshipArguments): Promise<boolean> {
  const subject = resolveSubject(args.subject);
  await authorize(call, 'purgeRelationship', subject.pid);
  const matches = matcher(subject.uri, requirePredicate(args), termOf(args));
  return relate(call, 'purgeRelationship', args, (triples) =>
    triples.some(matches) ? triples.filter((triple) => !matches(triple)) : undefined,
  );
}
