// Checks an original's bytes against what its FOXML says of them. That was written long ago, so it owes nothing to our reading.

import { checksumForm } from '../fedora3/inline-xml.ts';
import type { Checksum } from '../model/checksum.ts';
import { isBytes, sizeOf } from '../model/content.ts';
import type { DatastreamVersion, DigitalObject, Version } from '../model/object.ts';
import { XmlError } from '../xml/decode.ts';
import type { Finding } from './compare.ts';
import type { Measured } from './measures.ts';
import { measure } from './measures.ts';

/** Fedora 3 also stores words such as `none` and `ExceptionReadingStream` in its place. */
export const recordedChecksum = ({ checksum }: Version): Checksum | undefined =>
  checksum && /^[\da-f]+$/i.test(checksum.value.trim()) ? checksum : undefined;

/** Undefined if the version has no checksum. */
export function hasItsChecksum(version: Version, { sums }: Measured): boolean | undefined {
  const checksum = recordedChecksum(version);
  return checksum && sums?.[checksum.type] === checksum.value.trim().toLowerCase();
}

/** Inline XML is summed in a form of its own, and not as it is served. */
export async function measureInline(version: Version, bytes: Buffer): Promise<Measured> {
  const type = recordedChecksum(version)?.type;
  const measured = await measure([bytes]);
  if (!type) return measured;
  try {
    return { ...measured, sums: (await measure([Buffer.from(checksumForm(bytes.toString()))], [type])).sums };
  } catch (error) {
    if (error instanceof XmlError) return { ...measured, sums: {} };
    throw error;
  }
}

/** `version` is as the FOXML has it, where a size of 0 may stand for an unknown one. */
export function judgeVersion({ datastream, version }: DatastreamVersion, found: Measured): Finding | undefined {
  const place = { datastream: datastream.id, version: version.id };
  if (found.isMissing) return { kind: 'corrupt', ...place, text: found.problem ?? '', isMissing: true };
  const [isSummed, stated] = [hasItsChecksum(version, found), sizeOf(version.content)];
  const mismatch = `The original's bytes do not have their recorded ${version.checksum?.type} checksum`;
  if (datastream.controlGroup === 'X')
    return isSummed === false
      ? { kind: 'note', ...place, text: `${mismatch}, as is common with inline XML` }
      : undefined;
  if (isSummed === false) return { kind: 'corrupt', ...place, text: mismatch };
  if (stated === 0 || stated === found.size) return undefined;
  const text = `The original has ${found.size} bytes, and its FOXML states a size of ${stated}`;
  return isSummed || found.size > stated
    ? { kind: 'note', ...place, text: `${text}. All ${found.size} count` }
    : { kind: 'corrupt', ...place, text: `${text}. It has no checksum, so it may have been cut short` };
}

/** `measured` is `stored` with the bytes of each version read through. */
export function judgeOriginal(stored: DigitalObject, measured: DigitalObject): Finding[] {
  return stored.datastreams.flatMap((datastream, index) =>
    datastream.versions.flatMap((version, place) => {
      const found = measured.datastreams[index]?.versions[place]?.content;
      return (found && isBytes(found) && judgeVersion({ datastream, version }, found)) || [];
    }),
  );
}
