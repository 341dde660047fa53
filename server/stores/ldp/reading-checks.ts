// What a reading of an object gives reason to do about it.

import { dateOf } from '../../../translators/ldp/graph.ts';
import { layoutDigest } from '../../../translators/ldp/reading/value-digests.ts';
import { NS } from '../../../translators/model/vocabulary.ts';
import type { ObjectRecord } from '../../catalog/record.ts';
import type { LdpObjectReading, LdpReading } from './object-reader.ts';

/** A younger write may still be running, in a proxy with another catalog. */
const ABANDONED_MS = 3_600_000;

/** Under other settings than the manifest's, what looks like a change may be none, and is only shown. */
export const hasChanges = (reading: LdpReading): reading is LdpObjectReading =>
  reading.status === 'object' &&
  reading.manifest?.mapping.layoutDigest === layoutDigest(reading.mapping.layout) &&
  reading.manifest.object !== reading.record.object;

/** Whether it may have straddled another proxy's commit, or rest on a stray 404 or a description that ended early. */
export function needsSecondLook(reading: LdpReading, known: ObjectRecord | undefined, isInTree: boolean): boolean {
  if (reading.status === 'absent') return known !== undefined;
  if (reading.status === 'other') return known !== undefined || isInTree;
  if (reading.status !== 'object') return false;
  return reading.manifest ? hasChanges(reading) : known ? known.fingerprint !== reading.record.fingerprint : isInTree;
}

/** Whether it shows a write that was cut short long ago. Its intent may have been lost with a catalog. */
export function isAbandoned(reading: LdpReading): boolean {
  if (reading.status === 'absent' || reading.status === 'other' || reading.status === 'damaged') return false;
  const isUnfinished =
    reading.status === 'object' ? !!reading.manifest?.discard.length : reading.status === 'pending' || reading.unerased;
  if (!isUnfinished) return false;
  return [...reading.graph.values()].every(
    (statements) => (dateOf(statements, `${NS.fedora}lastModified`) ?? 0) < Date.now() - ABANDONED_MS,
  );
}
