// Works out the requests that take an object in Fedora 4 from one state to the next.

import { isMetadataId } from '../../fedora3/metadata.ts';
import { isBytes, textOf } from '../../model/content.ts';
import { datastreamUri } from '../../model/identifiers.ts';
import {
  currentVersion,
  type Datastream,
  type DatastreamVersion,
  type DigitalObject,
  findDatastream,
  isSameVersion,
  newestFirst,
  type Version,
} from '../../model/object.ts';
import { RDF_TYPE } from '../../model/vocabulary.ts';
import { childrenOf, type Graph, HAS_MIME_TYPE, isBinary, statementsOf } from '../graph.ts';
import type { Manifest } from '../manifest.ts';
import { writeField } from '../mapping/fields.ts';
import { pidStatement, statusStatement } from '../mapping/identity.ts';
import { directContainer } from '../mapping/membership.ts';
import { keepNesting } from '../mapping/nesting.ts';
import type { Mapping } from '../mapping/relationships.ts';
import { below, isWithin, livePath, nameIn, snapshotLabel, snapshotPath } from '../paths.ts';
import { type Dependencies, dependenciesOf } from '../reading/dependencies.ts';
import { layoutDigest, valueDigestsOf } from '../reading/value-digests.ts';
import { type BinaryView, binariesOf, type View, viewOf } from '../reading/view.ts';
import { isSameContent, isStorable, storedMimeType } from '../storable.ts';
import { describeBinary, describeObject, describeTriples, type ObjectState } from './describe.ts';
import { GraphEditor, type LdpRequest } from './graph-editor.ts';
import { versionsInManifest } from './long-history.ts';
import { knownIds, lostVersions, manifestRequest, stored } from './plan.ts';
import { unlinkBinaries } from './removal.ts';

export interface Write {
  readonly path: string;
  /** Fedora 4's own URL. */
  readonly base: string;
  /** The container and its children as they are. Empty if there is none yet. */
  readonly graph: Graph;
  readonly mapping: Mapping;
  readonly before?: ObjectState;
  readonly after: ObjectState;
  /** What an earlier write left to delete. */
  readonly discard: readonly string[];
  /** The snapshots that Fedora 4 has of the binaries that lose versions. */
  readonly snapshots?: readonly string[];
  /** The manifest's digests of the binaries that the graph leaves out. */
  readonly unread?: readonly string[];
}

export interface WritePlan {
  /** Snapshots cannot be made in a transaction. Nothing here shows until the transaction is committed. */
  readonly preparation: readonly LdpRequest[];
  readonly transaction: readonly LdpRequest[];
  /** Snapshots of the bytes just written, which keep them from a native client that overwrites. */
  readonly afterwards: readonly LdpRequest[];
  readonly manifest: Manifest;
  readonly uses?: Dependencies;
  /** What the triples will say. */
  readonly view: View;
}

class Planner {
  readonly #write: Write;
  readonly #editor: GraphEditor;
  /** By name. */
  readonly #live: ReadonlyMap<string, BinaryView>;
  readonly #preparation: LdpRequest[] = [];
  readonly #afterwards: LdpRequest[] = [];
  readonly #discard: Set<string>;
  /** The snapshots of binaries that are to go whole. */
  readonly #ofPurged: string[] = [];
  readonly #newBinaries = new Set<string>();
  /** What the binary of each datastream with an ingested history describes so far. */
  readonly #described = new Map<string, DatastreamVersion>();

  constructor(write: Write) {
    this.#write = write;
    this.#editor = new GraphEditor(write.graph);
    const { graph, path, mapping, before } = write;
    const live = before && binariesOf(graph, path, mapping.layout, knownIds(before.object));
    this.#live = new Map(live?.map((binary) => [binary.name, binary]));
    this.#discard = new Set(write.discard);
  }

  plan(): WritePlan {
    const { path, base, graph, mapping, before, after } = this.#write;
    const editor = this.#editor;
    if (!graph.has(path)) editor.create(path);
    const wanted = before ? after.object.datastreams : this.#ingestHistories(after.object);
    for (const { id, binary } of before?.object.datastreams ?? []) {
      if (binary !== undefined && !findDatastream(after.object, id)) this.#purgeBinary(id, binary);
    }
    const object = { ...after.object, datastreams: wanted.map((datastream) => this.#store(datastream)) };
    const ids = knownIds(object);
    for (const status of ['pending', 'purged'] as const) editor.remove(path, statusStatement(status));
    describeObject(editor, path, mapping.layout, object, before?.object);
    describeTriples(editor, {
      path,
      isStorable: (statement) => isStorable(statement, base),
      mapping,
      ids,
      before,
      after,
      newBinaries: this.#newBinaries,
    });
    keepNesting(editor, graph, path, mapping.layout);

    const kept = new Set(object.datastreams.flatMap(({ versions }) => versions.map(({ snapshot }) => snapshot)));
    const discard = [...this.#discard].filter((snapshot) => !kept.has(snapshot) && ids.has(livePath(snapshot)));
    discard.push(...this.#ofPurged);
    const result = viewOf(editor.graph, path, mapping, ids);
    const written = valueDigestsOf(result).concat(this.#write.unread ?? []);
    const manifest = {
      object,
      mapping: { layout: mapping.layout.name, layoutDigest: layoutDigest(mapping.layout), written },
      discard,
    };
    const transaction = [...editor.flush(), manifestRequest(path, manifest)];
    return {
      preparation: this.#preparation,
      transaction,
      afterwards: this.#afterwards,
      manifest,
      view: result,
      uses: dependenciesOf(editor.graph, path, mapping, result),
    };
  }

  /** One that has snapshots outlives the commit, since they can be deleted neither in it nor without the binary. */
  #purgeBinary(id: string, name: string): void {
    const { path, mapping, snapshots = [] } = this.#write;
    const binary = below(path, name);
    if (
      unlinkBinaries(this.#editor, path, new Map([[binary, datastreamUri(mapping.pid, id)]]), mapping.layout).length ===
      0
    )
      return;
    const snapshot = isWithin(binary, path) && snapshots.find((each) => livePath(each) === name);
    if (snapshot) this.#ofPurged.push(snapshot);
    if (snapshot) this.#editor.deleteLater(binary);
    else this.#editor.delete(binary);
  }

  /** Puts and snapshots each earlier version, in a container that is marked so that readers pass it over. */
  #ingestHistories(object: DigitalObject): readonly Datastream[] {
    const [{ path, graph, mapping }, { pid, datastreams }] = [this.#write, object];
    if (datastreams.every(({ versions }) => versions.length === 1)) return datastreams;
    this.#editor.add(path, pidStatement(pid));
    if (!graph.has(path)) this.#editor.add(path, statusStatement('pending'));
    const placed = versionsInManifest(object);
    return datastreams.map((datastream) => {
      const name = this.#freeName(datastream.id);
      const binary = `${path}/${name}`;
      for (const version of newestFirst(datastream).slice(1).reverse()) {
        if (placed.has(version)) continue;
        const label = snapshotLabel(version);
        this.#editor.put(binary, storedMimeType(version.mimeType, version.content), version.content);
        describeBinary(
          this.#editor,
          binary,
          mapping.layout,
          { datastream, version },
          this.#described.get(datastream.id),
        );
        this.#described.set(datastream.id, { datastream, version });
        this.#preparation.push(...this.#editor.flush(), { kind: 'snapshot', path: binary, label });
        placed.set(version, stored(version, snapshotPath(name, label)));
      }
      return { ...datastream, versions: datastream.versions.map((version) => placed.get(version) ?? version) };
    });
  }

  /** The direct container in which the layout keeps files. DC and RELS describe the object, and are none. */
  #fileContainer(id: string): string | undefined {
    const { path, graph, mapping } = this.#write;
    const { files } = mapping.layout;
    return files && !isMetadataId(id) ? directContainer(graph, path, files.link) : undefined;
  }

  #linkFile(id: string, binary: string): void {
    const { path, mapping } = this.#write;
    const { files } = mapping.layout;
    if (!files || isMetadataId(id)) return;
    const link = { predicate: files.link, object: { path: binary } };
    if (this.#fileContainer(id)) this.#editor.expectAlso(path, link);
    else this.#editor.add(path, link);
    this.#editor.add(binary, { predicate: RDF_TYPE, object: { uri: files.type } });
  }

  /** The datastream's id, unless a nested container or another datastream has that name. */
  #freeName(id: string): string {
    const { path, graph } = this.#write;
    const parent = this.#fileContainer(id) ?? path;
    const containers = childrenOf(graph, parent).filter((child) => !isBinary(statementsOf(graph, child)));
    const isTaken = (name: string): boolean =>
      containers.some((child) => isWithin(child, below(path, name))) || this.#live.has(name);
    let name = nameIn(path, `${parent}/${id}`);
    while (isTaken(name)) name += '~';
    return name;
  }

  #store(datastream: Datastream): Datastream {
    const { path, graph, mapping, before } = this.#write;
    const old = before && findDatastream(before.object, datastream.id);
    const current = currentVersion(datastream);
    const live = old?.binary === undefined ? undefined : this.#live.get(old.binary);
    const superseded = !old || !isSameVersion(current, currentVersion(old));
    // What was rebuilt from triples stays in the manifest until it is written to.
    if (!live && !superseded) return datastream;

    const name = live?.name ?? this.#freeName(datastream.id);
    const binary = below(path, name);
    const versions = old && live ? this.#keepEarlier(datastream, old, live) : datastream.versions;
    const restored = superseded && current.snapshot !== undefined;
    const brings = isBytes(current.content) && (current.content.text ?? current.content.file) !== undefined;
    const mimeType = storedMimeType(current.mimeType, current.content);
    const replacing = !live || brings || restored || !isSameContent(current.content, live.content);
    if (replacing) {
      if (live?.isContainer) this.#editor.delete(binary);
      if (graph.has(path) && !graph.has(binary)) this.#preparation.unshift({ kind: 'clearTombstone', path: binary });
      const copyOf = restored && !brings && isBytes(current.content) ? below(path, current.snapshot ?? '') : undefined;
      this.#editor.put(binary, mimeType, current.content, copyOf);
      this.#afterwards.push({ kind: 'snapshot', path: binary, label: snapshotLabel(current) });
      if (!live) this.#linkFile(datastream.id, binary);
    } else if (old && isBytes(current.content) && current.mimeType !== currentVersion(old).mimeType) {
      writeField(this.#editor, binary, [HAS_MIME_TYPE], [{ text: mimeType }]);
    }
    const isNew = !old || !live || (replacing && live.isContainer);
    const described = isNew ? this.#described.get(datastream.id) : { datastream: old, version: currentVersion(old) };
    describeBinary(this.#editor, binary, mapping.layout, { datastream, version: current }, described);
    if (isNew) this.#newBinaries.add(datastream.id);
    return {
      ...datastream,
      binary: name,
      versions: versions.map((version) => (version === current ? stored(version, version.snapshot) : version)),
    };
  }

  /** Snapshots the versions that only the live binary holds, and lists the snapshots of those that go. */
  #keepEarlier(datastream: Datastream, old: Datastream, live: BinaryView): readonly Version[] {
    if (live.isContainer) return datastream.versions;
    const current = currentVersion(datastream);
    const lost = lostVersions(old, datastream);
    const snapshots = new Set(lost.length > 0 ? this.#write.snapshots : []);
    for (const version of lost) {
      // A write that failed may have left a snapshot which no manifest names.
      const unnamed = snapshotPath(live.name, snapshotLabel(version));
      if (snapshots.has(unnamed)) this.#discard.add(unnamed);
      if (version.snapshot && isWithin(version.snapshot, live.name)) this.#discard.add(version.snapshot);
    }
    const isOnlyLive = (version: Version): boolean =>
      version !== current &&
      !version.snapshot &&
      textOf(version.content) === undefined &&
      isSameContent(version.content, live.content);
    const newest = newestFirst(datastream).find(isOnlyLive);
    if (!newest) return datastream.versions;
    const label = snapshotLabel(newest);
    this.#preparation.push({ kind: 'snapshot', path: below(this.#write.path, live.name), label });
    return datastream.versions.map((version) =>
      isOnlyLive(version) ? stored(version, snapshotPath(live.name, label)) : version,
    );
  }
}

export const planWrite = (write: Write): WritePlan => new Planner(write).plan();
