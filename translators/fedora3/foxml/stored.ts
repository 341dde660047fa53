// FOXML to and from a real Fedora 3, in which every date is given and none may change.

import { NO_CHECKSUM, parseChecksumType } from '../../model/checksum.ts';
import { isBytes } from '../../model/content.ts';
import { formatDate, type Instant, parseXsdDate } from '../../model/dates.ts';
import type { DigitalObject, Version } from '../../model/object.ts';
import { attributeOf } from '../../xml/parser.ts';
import type { ByteSink, ByteSource, StreamedDocument } from '../../xml/stream.ts';
import { childElements, childrenNamed, parseXml } from '../../xml/tree.ts';
import { ingestedForm } from '../inline-xml.ts';
import { invalidFoxml, parseFoxml } from './parse.ts';
import { type SubmittedDatastream, type SubmittedVersion, submissionOf } from './read.ts';
import { PROPERTY } from './schema.ts';
import { writeFoxml } from './write.ts';

function required(date: Instant | undefined, name: string): Instant {
  if (date === undefined) throw invalidFoxml(`${name} has no date`);
  return date;
}

/** By DSID/VERSION. */
export const statedSizes = ({ root }: StreamedDocument): Map<string, number> =>
  new Map(
    childrenNamed(root, 'datastream').flatMap((datastream) =>
      childElements(datastream).map((version) => [
        `${attributeOf(datastream, 'ID')}/${attributeOf(version, 'ID')}`,
        Number(attributeOf(version, 'SIZE')),
      ]),
    ),
  );

/** Managed content that the document does not hold is given its stated size, and no digest. */
export async function readStoredFoxml(source: ByteSource, newSink: () => ByteSink): Promise<DigitalObject> {
  const parsed = await parseFoxml(source, newSink, '1.1');
  const { pid = '', createdDate, datastreams, ...submission } = submissionOf(parsed);
  const inside = (name: string) => childrenNamed(parsed.root, name).flatMap(childElements);
  const modified = inside('objectProperties').find(
    (element) => attributeOf(element, 'NAME') === PROPERTY.lastModifiedDate,
  );
  const sizes = statedSizes(parsed);
  const versionOf = (
    { checksumType, checksum, created, ...version }: SubmittedVersion,
    { id, controlGroup }: SubmittedDatastream,
  ): Version => {
    const type = parseChecksumType(checksumType ?? 'DISABLED', undefined);
    const isElsewhere = controlGroup === 'M' && !isBytes(version.content);
    return {
      ...version,
      created: required(created, version.id),
      checksum: type && { type, value: checksum ?? NO_CHECKSUM.value },
      content: isElsewhere ? { size: Math.max(sizes.get(`${id}/${version.id}`) || 0, 0), sha1: '' } : version.content,
    };
  };
  return {
    ...submission,
    pid,
    createdDate: required(createdDate, pid),
    lastModifiedDate: required(parseXsdDate((modified && attributeOf(modified, 'VALUE')) ?? ''), pid),
    datastreams: datastreams.map((datastream) => ({
      ...datastream,
      versions: datastream.versions.map((version) => versionOf(version, datastream)),
    })),
  };
}

/** `contents` has the text of each inline version, and the location of each managed one. */
export function writeFoxmlToIngest(
  object: DigitalObject,
  contents: ReadonlyMap<Version, string>,
): AsyncGenerator<string> {
  const datastreams = object.datastreams.map((datastream) => ({
    ...datastream,
    versions: datastream.versions.map((version): Version => {
      const given = contents.get(version);
      if (given === undefined) return version;
      if (datastream.controlGroup !== 'X') return { ...version, content: { url: given } };
      // Fedora 3 turns some white space round, so it is sent turned.
      const text = ingestedForm(datastream.id, parseXml(`<content>${given}</content>`).children);
      // It would refuse some of its own sums of inline XML, so it is left to make them again.
      const checksum = version.checksum && { ...version.checksum, value: NO_CHECKSUM.value };
      return { ...version, checksum, content: { ...version.content, text } };
    }),
  }));
  return writeFoxml(
    { ...object, datastreams },
    {
      context: 'migrate',
      baseUrl: '',
      inlineXml: async ({ version: { content } }) => (isBytes(content) && content.text) || '',
      bytes: async () => [],
    },
  );
}

/** Leaves out the dates that are this instant, for Fedora 3 to fill in with its own. */
export async function* undated(foxml: AsyncIterable<string>, now: Instant): AsyncGenerator<string> {
  const date = formatDate(now);
  for await (const part of foxml) {
    if (part.startsWith('<foxml:datastreamVersion ')) yield part.replace(` CREATED="${date}"`, '');
    else if (part.startsWith('<?xml'))
      yield part.replace(`<foxml:property NAME="${PROPERTY.createdDate}" VALUE="${date}"/>`, '');
    else yield part;
  }
}
