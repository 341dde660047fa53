// The manifest keeps all that the mapping to triples loses. docs/storage.md describes each field.

import { z } from 'zod';
import { CHECKSUM_TYPES } from '../model/checksum.ts';
import { formatDate } from '../model/dates.ts';
import { messageOf } from '../model/errors.ts';
import { isPid } from '../model/identifiers.ts';
import type { DigitalObject } from '../model/object.ts';
import { isWithin, livePath } from './paths.ts';

const MANIFEST_FORMAT = 1;

export interface Manifest {
  readonly object: DigitalObject;
  readonly mapping: {
    readonly layout: string;
    /** Of the layout's definition, to tell a change of settings from a change of content. */
    readonly layoutDigest: string;
    /** A digest of each thing that the triples and binaries said when the manifest was written. */
    readonly written: readonly string[];
  };
  /** Snapshots of purged versions that are still to be deleted. */
  readonly discard: readonly string[];
}

const date = z.codec(z.iso.datetime(), z.number(), { decode: Date.parse, encode: formatDate });
const state = z.enum(['A', 'I', 'D']);
const place = z.string().refine((path) => !/(^|\/)\.\.?(\/|$)|\/\/|^$|\/$/.test(path), 'not a plain path');

const version = z.object({
  id: z.string(),
  label: z.string(),
  created: date,
  mimeType: z.string(),
  formatUri: z.string(),
  altIds: z.array(z.string()),
  checksum: z.object({ type: z.enum(CHECKSUM_TYPES), value: z.string() }).optional(),
  content: z.union([
    z.object({
      size: z.number(),
      sha1: z.string(),
      digest: z
        .string()
        .regex(/^sha-(256|512):[\da-f]+$/)
        .optional(),
      text: z.string().optional(),
    }),
    z.object({ url: z.string() }),
  ]),
  snapshot: place.optional(),
});

const datastream = z
  .object({
    id: z.string(),
    controlGroup: z.enum(['X', 'M', 'E', 'R']),
    state,
    versionable: z.boolean(),
    binary: place.optional(),
    versions: z.array(version).min(1),
  })
  // A manifest that a native client has edited must not lead the proxy to the snapshots of other objects.
  .refine(
    ({ binary = '', versions }) =>
      versions.every(({ snapshot }) => !snapshot?.startsWith('/') || (binary !== '' && isWithin(snapshot, binary))),
    'a snapshot of another resource',
  );

const auditRecord = z.object({
  id: z.string(),
  processType: z.string(),
  action: z.string(),
  componentId: z.string(),
  responsibility: z.string(),
  date,
  justification: z.string(),
});

const schema = z.object({
  format: z.literal(MANIFEST_FORMAT),
  object: z.object({
    pid: z.string().refine(isPid, 'not a PID'),
    state,
    label: z.string(),
    ownerId: z.string(),
    createdDate: date,
    lastModifiedDate: date,
    extProperties: z.array(z.object({ name: z.string(), value: z.string() })),
    datastreams: z.array(datastream),
    auditTrail: z.array(auditRecord),
  }),
  mapping: z.object({ layout: z.string(), layoutDigest: z.string(), written: z.array(z.string()) }),
  discard: z.array(place.refine((path) => /.\/fcr:versions\/[^/]+$/.test(path), 'not a snapshot of a binary')),
});

/** The names of binaries whose datastreams were purged, and which are there only until their snapshots are deleted. */
export function purgedBinaries({ object, discard }: Manifest): string[] {
  if (discard.length === 0) return [];
  const held = new Set(object.datastreams.map(({ binary }) => binary));
  return [...new Set(discard.map(livePath))].filter((name) => !held.has(name) && !name.startsWith('/'));
}

export class ManifestError extends Error {}

export function writeManifest(manifest: Manifest): string {
  return `${JSON.stringify(schema.encode({ format: MANIFEST_FORMAT, ...manifest } as z.output<typeof schema>), null, 1)}\n`;
}

export function readManifest(text: string): Manifest {
  let json: { format?: unknown } | null;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw new ManifestError(`its manifest is not JSON: ${messageOf(error)}`);
  }
  if (typeof json?.format === 'number' && json.format > MANIFEST_FORMAT) {
    throw new ManifestError(`its manifest has format ${json.format}, which needs a newer fcrepo3-proxy`);
  }
  const result = schema.safeParse(json);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  throw new ManifestError(`its manifest is not valid at ${issue?.path.join('.')}: ${issue?.message}`);
}
