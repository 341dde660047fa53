// What the plans of a write have in common, whichever Fedora they are for.

import { asStored, fromText, isBytes } from '../../model/content.ts';
import type { Datastream, DigitalObject, Version } from '../../model/object.ts';
import { versionKey } from '../../model/object.ts';
import type { Manifest } from '../manifest.ts';
import { writeManifest } from '../manifest.ts';
import { MANIFEST } from '../paths.ts';
import type { KnownIds } from '../reading/view.ts';
import { isSameContent } from '../storable.ts';
import type { LdpRequest } from './graph-editor.ts';
export function knownIds(object: DigitalObject | undefined): KnownIds {
  return new Map(
    object?.datastreams.flatMap(({ id, binary }) => (binary === undefined ? [] : [[binary, id] as const])),
  );
}

export function manifestRequest(path: string, manifest: Manifest): LdpRequest {
  return {
    kind: 'put',
    path: `${path}/${MANIFEST}`,
    mimeType: 'application/json',
    bytes: fromText(writeManifest(manifest)),
  };
}

/** Those that are purged, and those whose bytes a change of control group rewrites. */
export function lostVersions(old: Datastream, now: Datastream): Version[] {
  if (old.versions === now.versions) return [];
  const kept = new Map(now.versions.map((version) => [versionKey(version), version]));
  return old.versions.filter((version) => {
    const same = kept.get(versionKey(version));
    return !same || (old.controlGroup !== now.controlGroup && !isSameContent(same.content, version.content));
  });
}

/** The version once a binary has its bytes. */
export function stored(version: Version, snapshot: string | undefined): Version {
  const { content } = version;
  return { ...version, snapshot, content: isBytes(content) ? asStored(content) : content };
}
