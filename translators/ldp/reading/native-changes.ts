// The store wins: what a native client has changed since the manifest was written is laid over it.

import { modifyAction } from '../../fedora3/datastreams/audit.ts';
import {
  generatedDatastream,
  isMetadataId,
  METADATA_IDS,
  type Metadata,
  type MetadataId,
} from '../../fedora3/metadata.ts';
import { isBytes, textOf } from '../../model/content.ts';
import { derived } from '../../model/derived.ts';
import { datastreamUri } from '../../model/identifiers.ts';
import type { AuditRecord } from '../../model/object.ts';
import {
  currentVersion,
  type Datastream,
  type DigitalObject,
  findDatastream,
  isReference,
  nextVersionId,
  type Version,
  withAuditRecords,
  withVersion,
} from '../../model/object.ts';
import { type Triple, tripleKey } from '../../model/triple.ts';
import type { Change } from '../graph.ts';
import type { Layout } from '../layouts/layout.ts';
import type { Manifest } from '../manifest.ts';
import { withEvents } from '../mapping/premis.ts';
import { isSameContent } from '../storable.ts';
import { amended, heldTriples } from './amendments.ts';
import { type Sighting, triplesIn } from './history.ts';
import { controlGroupOf, metadataDocument, migratedDatastream, versionOf } from './migrated.ts';
import {
  BINARY_PROPERTIES,
  type BinaryProperty,
  binaryDigest,
  layoutDigest,
  OBJECT_PROPERTIES,
  objectDigest,
  tripleDigest,
} from './value-digests.ts';
import type { BinaryView, View } from './view.ts';

/** The audit record of a native change has the store's name for its process. */
export const isNativeChange = ({ processType }: AuditRecord): boolean => /^Fedora \d$/.test(processType);

/** Whether DC or RELS got other bytes, and not only other triples. */
export const wasOverwritten = ({ justification }: AuditRecord): boolean => justification.startsWith('Overwritten in ');

const binariesById = derived(({ binaries }: View) => new Map(binaries.map((binary) => [binary.id, binary])));

type TriplesByKey = ReadonlyMap<string, Triple>;

const byKey = (triples: readonly Triple[]): TriplesByKey => new Map(triples.map((each) => [tripleKey(each), each]));

const onlyIn = (these: TriplesByKey, others: TriplesByKey): Triple[] =>
  [...these].filter(([key]) => !others.has(key)).map(([, triple]) => triple);

/** Binaries go first, since the triples are then compared with what DC and RELS hold. */
export class NativeChanges {
  #base: DigitalObject;
  /** Changes are gathered, since making a new object for each would take time in the square of their number. */
  readonly #datastreams: Map<string, Datastream>;
  readonly #records: Omit<AuditRecord, 'id'>[] = [];
  readonly #manifest: Manifest;
  readonly #view: View;
  readonly #store: string;
  readonly #written: ReadonlySet<string>;
  /** Under other settings a value may be out of sight and not gone, so nothing is taken away. */
  readonly #mayRemove: boolean;

  constructor(manifest: Manifest, view: View, layout: Layout, store: string) {
    this.#store = store;
    this.#base = manifest.object;
    this.#datastreams = new Map(manifest.object.datastreams.map((datastream) => [datastream.id, datastream]));
    this.#manifest = manifest;
    this.#view = view;
    this.#written = new Set(manifest.mapping.written);
    this.#mayRemove = manifest.mapping.layoutDigest === layoutDigest(layout);
  }

  /** The manifest's own object, for as long as nothing has changed. */
  get object(): DigitalObject {
    const records = this.#records.splice(0);
    if (records.length === 0) return this.#base;
    const lastModifiedDate = records.reduce((latest, { date }) => Math.max(latest, date), this.#base.lastModifiedDate);
    const datastreams = [...this.#datastreams.values()];
    this.#base = withAuditRecords({ ...this.#base, datastreams, lastModifiedDate }, records);
    return this.#base;
  }

  /** Binaries with other bytes than the proxy left there. Their snapshots may hold the earlier ones. */
  replacedBinaries(): BinaryView[] {
    return this.#view.binaries.filter((binary) => !this.#written.has(binaryDigest(binary, 'content')));
  }

  applyBinaries(snapshots: ReadonlyMap<string, readonly Sighting[]>): void {
    const ids = new Map(this.#view.binaries.map(({ name, id }) => [name, id]));
    for (const datastream of this.#manifest.object.datastreams) {
      if (datastream.binary === undefined || ids.get(datastream.binary) === datastream.id) continue;
      this.#record('purgeDatastream', datastream.id, this.#view.changed, { ...datastream, versions: [] });
    }
    for (const binary of this.#view.binaries) {
      const datastream = this.#datastreams.get(binary.id);
      const sightings = snapshots.get(binary.name) ?? [];
      if (datastream) this.#applyBinary(datastream, binary, sightings);
      else this.#record('addDatastream', binary.id, binary.changed, migratedDatastream(binary, [], sightings));
    }
  }

  applyTriples(metadata: Metadata, unreadable: readonly MetadataId[]): void {
    const changed = OBJECT_PROPERTIES.filter((property) => {
      const value = this.#view[property];
      return this.#isNew(objectDigest(this.#view, property), value) && value !== this.#base[property];
    });
    if (changed.length > 0) {
      this.#base = {
        ...this.#base,
        ...Object.fromEntries(changed.map((property) => [property, this.#view[property]])),
      };
      this.#record('modifyObject', '', this.#view.changed);
    }
    for (const id of METADATA_IDS) if (!unreadable.includes(id)) this.#applyMetadata(id, metadata);
    this.#base = withEvents(this.object, this.#view.events);
  }

  #isNew(fact: string, value: unknown): boolean {
    return !this.#written.has(fact) && value !== undefined && (this.#mayRemove || String(value) !== '');
  }

  /** The store's date for the change, unless its clock would put that before what is already there. */
  #dated(change: Change, datastream?: Datastream): Change {
    const floor = Math.max(this.#manifest.object.lastModifiedDate, datastream ? currentVersion(datastream).created : 0);
    return { ...change, date: Math.max(change.date, floor + 1) };
  }

  #record(action: string, componentId: string, change: Change, datastream?: Datastream, how = 'Changed'): void {
    const { date, agent } = this.#dated(change);
    if (datastream?.versions.length) this.#datastreams.set(datastream.id, datastream);
    else if (datastream) this.#datastreams.delete(datastream.id);
    const justification = `${how} in ${this.#store}`;
    this.#records.push({ processType: this.#store, action, componentId, responsibility: agent, date, justification });
  }

  #applyBinary(original: Datastream, binary: BinaryView, sightings: readonly Sighting[]): void {
    const current = currentVersion(original);
    const isNew = (property: BinaryProperty): boolean =>
      this.#isNew(binaryDigest(binary, property), binary[property]) &&
      (property === 'content'
        ? !isSameContent(binary.content, current.content)
        : String(binary[property]) !== String(property === 'state' ? original.state : current[property]));
    const changed = BINARY_PROPERTIES.filter(isNew);
    const change = this.#dated(binary.changed, original);
    let datastream: Datastream = { ...original, binary: binary.name };
    if (changed.some((property) => property !== 'state')) {
      const values = Object.fromEntries(
        changed.filter((property) => property !== 'state').map((property) => [property, binary[property]]),
      );
      const version = { ...current, ...values, id: nextVersionId(original), created: change.date, snapshot: undefined };
      datastream = changed.includes('content')
        ? withNewContent(datastream, version, binary, sightings)
        : withVersion(datastream, version);
      const how = changed.includes('content') && isMetadataId(original.id) ? 'Overwritten' : 'Changed';
      this.#record(modifyAction(datastream.controlGroup), original.id, change, datastream, how);
    }
    if (changed.includes('state') && binary.state) {
      this.#record('setDatastreamState', original.id, change, { ...datastream, state: binary.state });
    }
  }

  #applyMetadata(id: MetadataId, metadata: Metadata): void {
    const { pid, label } = this.#base;
    const datastream = this.#datastreams.get(id);
    const stated = byKey(triplesIn(pid, id, this.#view));
    const held = byKey(heldTriples(pid, id, metadata));
    // If its binary was deleted, the triples are all that is left of it.
    const lost = !datastream && (id === 'DC' || findDatastream(this.#manifest.object, id) !== undefined);
    const added = onlyIn(stated, held).filter((triple) => lost || !this.#written.has(tripleDigest(triple)));
    const isGone = (triple: Triple): boolean =>
      this.#mayRemove &&
      !stated.has(tripleKey(triple)) &&
      this.#written.has(tripleDigest(triple)) &&
      !!this.#changeOf(id, triple);
    const touched = [...added, ...onlyIn(held, stated).filter(isGone)];
    if (touched.length === 0 && !(lost && id === 'DC')) return;
    const changes = touched.flatMap((triple) => this.#changeOf(id, triple) ?? []).sort((a, b) => a.date - b.date);
    const change = this.#dated(changes.at(-1) ?? this.#view.changed, datastream);
    if (!datastream) {
      const made = generatedDatastream(id, metadataDocument(pid, id, added, label), change.date);
      this.#record('addDatastream', id, change, { ...made, versionable: true });
    } else if (!isReference(datastream.controlGroup)) {
      const amendment = { added, isGone, date: change.date };
      this.#record(modifyAction(datastream.controlGroup), id, change, amended(pid, datastream, metadata, amendment));
    }
  }

  /** The last change to the resource that a triple is about, if that still exists. */
  #changeOf(id: MetadataId, { subject }: Triple): Change | undefined {
    if (id !== 'RELS-INT') return this.#view.changed;
    return binariesById(this.#view).get(subject.slice(datastreamUri(this.#base.pid, '').length))?.changed;
  }
}

/** Bytes that were overwritten live on only where a snapshot has them. */
function withNewContent(
  datastream: Datastream,
  version: Version,
  binary: BinaryView,
  sightings: readonly Sighting[],
): Datastream {
  const surviving = datastream.versions.flatMap((earlier): Version[] => {
    if (isBytes(earlier.content) !== isBytes(binary.content)) return [];
    if (earlier.snapshot || !isBytes(earlier.content) || textOf(earlier.content) !== undefined) return [earlier];
    const { snapshot } =
      sightings.findLast((sighting) => isSameContent(sighting.binary.content, earlier.content)) ?? {};
    return snapshot ? [{ ...earlier, snapshot }] : [];
  });
  // Native bytes need not be XML that can stand inline, so such a datastream becomes managed.
  const staysReference = isReference(datastream.controlGroup) && !isBytes(binary.content);
  const controlGroup = staysReference ? datastream.controlGroup : controlGroupOf(binary);
  const checksum = version.checksum && versionOf(binary, version.id, version.created).checksum;
  return { ...datastream, controlGroup, versions: [...surviving, { ...version, checksum }] };
}
