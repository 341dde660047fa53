// A small edit of a large object reads only the parts that it changes. The manifest keeps its digests of the rest, so a
// native change there is still found by the next whole reading.

import { metadataTriples } from '../../fedora3/metadata.ts';
import { datastreamUri, objectUri } from '../../model/identifiers.ts';
import { findDatastream } from '../../model/object.ts';
import { triplesMinus } from '../../model/triple.ts';
import { POLICY_ID } from '../../xacml/read.ts';
import type { Manifest } from '../manifest.ts';
import type { ObjectState } from '../writing/describe.ts';
import { tripleDigest, valueDigestsOf } from './value-digests.ts';
import type { View } from './view.ts';

/** The datastreams whose bytes or triples an edit changes, and POLICY, which says who may make it. */
export function changedDatastreams(before: ObjectState, after: ObjectState): string[] {
  const [old, now] = [before.metadata['RELS-INT'], after.metadata['RELS-INT']];
  const changedTriples = old === now ? [] : [...triplesMinus(old, now), ...triplesMinus(now, old)];
  const subjects = new Set(changedTriples.map(({ subject }) => subject));
  const ids = new Set([...before.object.datastreams, ...after.object.datastreams].map(({ id }) => id));
  const isChanged = (id: string): boolean =>
    findDatastream(before.object, id) !== findDatastream(after.object, id) ||
    subjects.has(datastreamUri(before.object.pid, id));
  return [...new Set([POLICY_ID, ...[...ids].filter(isChanged)])];
}

/**
 * `view` is of the container and these datastreams. Gives the manifest's digests of everything else, or nothing if
 * the view does not say just what the manifest does.
 */
export function unreadDigests(
  { mapping }: Manifest,
  { object, metadata }: ObjectState,
  view: View,
  ids: readonly string[],
): string[] | undefined {
  const [written, seen] = [new Set(mapping.written), new Set(valueDigestsOf(view))];
  const subjects = new Set([objectUri(object.pid), ...ids.map((id) => datastreamUri(object.pid, id))]);
  const held = metadataTriples(object.pid, metadata).filter(({ subject }) => subjects.has(subject));
  const isAnythingNew = [...seen].some((digest) => !written.has(digest));
  const isAnythingGone = held.map(tripleDigest).some((digest) => written.has(digest) && !seen.has(digest));
  return isAnythingNew || isAnythingGone ? undefined : mapping.written.filter((digest) => !seen.has(digest));
}
