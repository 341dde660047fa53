// A version whose bytes are gone is left out of the copy, once the operator accepts that. The audit trail says so.

import { withSomeDublinCore } from '../fedora3/metadata.ts';
import { sizeOf } from '../model/content.ts';
import { formatDate, type Instant } from '../model/dates.ts';
import type { Datastream, DigitalObject, Version } from '../model/object.ts';
import { findDatastream, withAuditRecords, withContents } from '../model/object.ts';
import type { Finding } from './compare.ts';
import { compareObjects } from './compare.ts';
import type { Measured } from './measures.ts';
import { measure } from './measures.ts';

const PROCESS = 'fcrepo3-proxy migrate';
const ACTION = 'omitMissingVersion';

const isMissing = ({ content }: Version): boolean => (content as Measured).isMissing === true;
const naming = ({ id, created }: Version): string => `Version ${id} of ${formatDate(created)} `;

async function without(
  object: DigitalObject,
  isLeftOut: (datastream: Datastream, version: Version) => boolean,
): Promise<DigitalObject> {
  const datastreams = object.datastreams.map((datastream) => ({
    ...datastream,
    versions: datastream.versions.filter((version) => !isLeftOut(datastream, version)),
  }));
  const rest = { ...object, datastreams: datastreams.filter(({ versions }) => versions.length > 0) };
  if (findDatastream(rest, 'DC') || !findDatastream(object, 'DC')) return rest;
  // The DC that takes the place of a lost one is the only content that has not been measured.
  return withContents(withSomeDublinCore(rest), async ({ datastream }, content) =>
    datastream.id === 'DC' ? { ...content, ...(await measure([Buffer.from(content.text ?? '')])) } : content,
  );
}

function justificationFor(version: Version): string {
  const { label, mimeType, checksum, content } = version;
  const known = [
    JSON.stringify(label),
    mimeType,
    sizeOf(content) > 0 && `${sizeOf(content)} bytes`,
    checksum && `${checksum.type} ${checksum.value}`,
  ];
  return `${naming(version)}(${known.filter(Boolean).join(', ')}) was missing from Fedora 3's storage. The operator accepted that, and the object was moved without it.`;
}

/** What is stored of an original that has been measured. */
export async function withoutMissing(original: DigitalObject, operator: string, date: Instant): Promise<DigitalObject> {
  const records = original.datastreams.flatMap(({ id: componentId, versions }) =>
    versions.filter(isMissing).map((version) => ({
      processType: PROCESS,
      action: ACTION,
      componentId,
      responsibility: operator,
      date,
      justification: justificationFor(version),
    })),
  );
  return records.length > 0
    ? withAuditRecords(await without(original, (_, version) => isMissing(version)), records)
    : original;
}

/** Compares as `compareObjects` does, but for the versions that the move left out or that have been lost since. */
export async function compareDespiteMissing(
  original: DigitalObject,
  copy: DigitalObject,
  fault: 'damage' | 'lost',
): Promise<Finding[]> {
  const records = copy.auditTrail.filter(({ processType, action }) => processType === PROCESS && action === ACTION);
  const notes: Finding[] = [];
  const moved = await without(original, ({ id }, version) => {
    const isOmitted = records.some(
      (record) => record.componentId === id && record.justification.startsWith(naming(version)),
    );
    if (isOmitted && !isMissing(version))
      notes.push({
        kind: 'note',
        datastream: id,
        version: version.id,
        text: 'The object was moved without it, and its file is back in the storage',
      });
    return isOmitted;
  });
  // That its bytes are gone is a finding about the original, and no fault of the copy.
  const isOfLostBytes = ({ datastream = '', version, text }: Finding): boolean =>
    text.startsWith('The content is ') &&
    findDatastream(moved, datastream)?.versions.some((each) => each.id === version && isMissing(each)) === true;
  return [...compareObjects(moved, copy, fault).filter((finding) => !isOfLostBytes(finding)), ...notes];
}
