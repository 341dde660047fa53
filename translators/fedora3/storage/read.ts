// Reads an object that Fedora 3 stored or exported. Unlike an ingest, this changes nothing and fetches nothing.

import { NO_CHECKSUM, parseChecksumType } from '../../model/checksum.ts';
import { type Bytes, type Content, isBytes } from '../../model/content.ts';
import type { Instant } from '../../model/dates.ts';
import type { DatastreamVersion } from '../../model/object.ts';
import { type DigitalObject, isReference } from '../../model/object.ts';
import type { ByteSink, ByteSource } from '../../xml/stream.ts';
import { type Files, readAtom } from '../atom/read.ts';
import { parseFoxml } from '../foxml/parse.ts';
import { type Submission, submissionOf } from '../foxml/read.ts';
import { statedSizes } from '../foxml/stored.ts';
import type { Format } from '../ingest-export/formats.ts';
import { rewritten } from '../inline-xml.ts';
import { withSomeDublinCore } from '../metadata.ts';
import { readMets } from '../mets/read.ts';

/** Content that has not been read. Its `size` is the one that the document states, and 0 if that is unknown. */
export interface Unread extends Bytes {
  /** Where the document says that it lies, unless that is the token of its own version. */
  readonly location?: string;
  /** Only if the document holds it: as the sink of that number, or as an entry of its zip. */
  readonly part?: { readonly key: number | string; readonly size: number };
}

export interface Serialized {
  readonly submission: Submission;
  /** By DSID/VERSION. */
  readonly sizes?: ReadonlyMap<string, number>;
}

const tokenOf = (pid: string, datastream: string, version: string): string => `${pid}+${datastream}+${version}`;

/** Fedora 3 reads the token that the FOXML gives. An export gives a URL in its place. */
export function contentToken(pid: string, { datastream, version }: DatastreamVersion): string {
  const { location = '' } = version.content as Unread;
  return /^[^+/]+(\+[^+/]+){2}$/.test(location) ? location : tokenOf(pid, datastream.id, version.id);
}

/** Fedora 3 turns some white space round whenever it writes FOXML. In an export, it has to be turned back. */
export interface Serialization extends Format {
  readonly isStored?: boolean;
}

export async function readSerialized(
  { family, version, isStored }: Serialization,
  source: ByteSource,
  newSink: () => ByteSink,
  files?: Files,
): Promise<Serialized> {
  if (family === 'METS') return { submission: await readMets(source, newSink) };
  if (family !== 'FOXML') return { submission: await readAtom(source, newSink, files) };
  const parsed = await parseFoxml(source, newSink, version);
  return {
    submission: submissionOf(parsed, isStored ? (_, nodes) => rewritten(nodes) : undefined),
    sizes: statedSizes(parsed),
  };
}

/** Only a document that Fedora 3 did not write can lack a date. */
export const isUndated = ({ createdDate, datastreams }: Submission, modified: Instant | undefined): boolean =>
  [createdDate, modified, ...datastreams.flatMap(({ versions }) => versions.map(({ created }) => created))].includes(
    undefined,
  );

/** A missing date is taken from the object's others, and only then from `fileDate`. */
export function storedObject(
  { submission, sizes }: Serialized,
  modified: Instant | undefined,
  fileDate: Instant,
): DigitalObject {
  const { pid = '' } = submission;
  const createdDate = submission.createdDate ?? modified ?? fileDate;
  let latest = createdDate;
  const datastreams = submission.datastreams.map((datastream) => ({
    ...datastream,
    versions: datastream.versions.map(({ checksumType = 'DISABLED', checksum, created = createdDate, ...version }) => {
      const [type, given] = [parseChecksumType(checksumType, undefined), version.content];
      const size = Math.max(sizes?.get(`${datastream.id}/${version.id}`) || 0, 0);
      let content: Content | Unread = given;
      if (isBytes(given) && given.text === undefined) content = { ...given, size };
      else if (!isBytes(given) && !isReference(datastream.controlGroup))
        content = {
          size,
          sha1: '',
          ...(given.url !== tokenOf(pid, datastream.id, version.id) && { location: given.url }),
        };
      latest = Math.max(latest, created);
      return { ...version, created, checksum: type && { type, value: checksum ?? NO_CHECKSUM.value }, content };
    }),
  }));
  return withSomeDublinCore({ ...submission, pid, createdDate, lastModifiedDate: modified ?? latest, datastreams });
}
