// A RELS-EXT may come with thousands of versions. Fedora 4 needs a transaction and a snapshot for each, and Fedora 6
// takes time in the square of their number. So the oldest stay in the manifest, as they stood in the FOXML.

import { fromText, sizeOf, textOf } from '../../model/content.ts';
import { type DigitalObject, newestFirst, type Version } from '../../model/object.ts';

/** So many of a datastream's newest versions are always resources in the store. */
const AS_RESOURCES = 32;
/** Each write stores the manifest anew, and each reading parses it. */
const MANIFEST_BYTES = 4 * 1024 * 1024;

/** The versions that are to stay in the manifest, each with its form there. Only those that come as text can. */
export function versionsInManifest({ datastreams }: DigitalObject): Map<Version, Version> {
  const kept = new Map<Version, Version>();
  let room = MANIFEST_BYTES;
  for (const datastream of datastreams.filter(({ versions }) => versions.length > AS_RESOURCES)) {
    for (const version of newestFirst(datastream).slice(AS_RESOURCES).reverse()) {
      const text = textOf(version.content);
      if (text === undefined || sizeOf(version.content) > room) continue;
      room -= sizeOf(version.content);
      kept.set(version, { ...version, snapshot: undefined, content: fromText(text) });
    }
  }
  return kept;
}
