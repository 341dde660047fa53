// Works out the one transaction that takes an object in Fedora 6 from one state to the next.

import type { Bytes } from '../../model/content.ts';
import { fromText, isBytes } from '../../model/content.ts';
import type { Datastream, DigitalObject, Version } from '../../model/object.ts';
import { currentVersion, isSameVersion } from '../../model/object.ts';
import { isUri } from '../../model/triple.ts';
import { NS, RDF_TYPE } from '../../model/vocabulary.ts';
import { externalGroupOf, URI_LIST } from '../fedora6-rdf.ts';
import type { Graph, Statement } from '../graph.ts';
import { bytesOf, childrenOf, HAS_MIME_TYPE, isBinary, LOCATION, statementsOf } from '../graph.ts';
import type { Manifest } from '../manifest.ts';
import { writeField } from '../mapping/fields.ts';
import type { Mapping } from '../mapping/relationships.ts';
import { below, EARLIER_VERSIONS, isWithin, nameIn, snapshotLabel } from '../paths.ts';
import type { Dependencies } from '../reading/dependencies.ts';
import { dependenciesOf } from '../reading/dependencies.ts';
import { layoutDigest, valueDigestsOf } from '../reading/value-digests.ts';
import type { View } from '../reading/view.ts';
import { binaryView, viewOf } from '../reading/view.ts';
import { externalUrl, isReserved, isSameContent, isStorableInFedora6, storedMimeType } from '../storable.ts';
import type { ObjectState } from './describe.ts';
import { describeBinary, describeObject, describeTriples } from './describe.ts';
import type { LdpRequest } from './graph-editor.ts';
import { GraphEditor } from './graph-editor.ts';
import { versionsInManifest } from './long-history.ts';
import { knownIds, manifestRequest, stored } from './plan.ts';
export interface Fedora6Write {
  readonly path: string;
  /** Fedora 6's own URL. */
  readonly base: string;
  /** The container and its children as they are. Empty if there is none. */
  readonly graph: Graph;
  readonly mapping: Mapping;
  readonly before?: ObjectState;
  readonly after: ObjectState;
  /** The object as its manifest has it, which lacks the native changes that `before` shows. */
  readonly written?: DigitalObject;
  /** The manifest's digests of the binaries that the graph leaves out. */
  readonly unread?: readonly string[];
  /** Set to make the container anew. `path` is where the bytes are now, and `graph` what is said there. */
  readonly from?: { readonly path: string; readonly graph: Graph };
}

export interface Fedora6Plan {
  readonly transaction: readonly LdpRequest[];
  readonly manifest: Manifest;
  /** What the triples will say. */
  readonly view: View;
  readonly uses?: Dependencies;
}

/** Fedora 6 keeps these names for its own files. */
const RESERVED_NAMES = ['fcr-root', 'fcr-container.nt'];

const isEarlierVersion = (name: string): boolean => isWithin(name, EARLIER_VERSIONS);

/** Such a version is read from the OCFL root, which a later start may not be given. */
export const isInOcflRoot = (snapshot: string): boolean => /\/fcr:versions\/v\d+$/.test(snapshot);

const bringsBytes = ({ content }: Version): boolean => isBytes(content) && (content.text ?? content.file) !== undefined;

const isOwnStatement = ({ predicate, object }: Statement): boolean =>
  !isReserved(predicate === RDF_TYPE && isUri(object) ? object.uri : predicate);

class Planner {
  readonly #write: Fedora6Write;
  readonly #editor: GraphEditor;
  readonly #old: ReadonlyMap<string, Datastream>;
  readonly #written: ReadonlySet<Datastream> | undefined;
  readonly #inManifest: ReadonlyMap<Version, Version>;
  readonly #newBinaries = new Set<string>();
  /** The names of the object's children, and those that datastreams hold. */
  readonly #taken: Set<string>;
  #hasVersionsContainer: boolean;

  constructor(write: Fedora6Write) {
    const { path, graph, before } = write;
    this.#write = write;
    this.#editor = new GraphEditor(graph);
    this.#old = new Map(before?.object.datastreams.map((datastream) => [datastream.id, datastream]));
    this.#written = write.written && new Set(write.written.datastreams);
    this.#inManifest = versionsInManifest(write.after.object);
    this.#taken = new Set([...RESERVED_NAMES, ...childrenOf(graph, path).map((child) => nameIn(path, child))]);
    for (const name of knownIds(before?.object).keys()) this.#taken.add(name);
    this.#hasVersionsContainer = this.#taken.has(EARLIER_VERSIONS);
  }

  plan(): Fedora6Plan {
    const { path, base, graph, mapping, before, after, from } = this.#write;
    const editor = this.#editor;
    if (!graph.has(path)) editor.create(path);
    this.#carryStatements(from?.path, path);
    const object = { ...after.object, datastreams: after.object.datastreams.map((each) => this.#store(each)) };
    if (from) this.#carryAudit(from.path, from.graph);
    else this.#deleteUnused(object);
    const ids = knownIds(object);
    describeObject(editor, path, mapping.layout, object, before?.object);
    describeTriples(editor, {
      path,
      isStorable: (statement) => isStorableInFedora6(statement, base),
      mapping,
      ids,
      before,
      after,
      newBinaries: this.#newBinaries,
    });
    const view = viewOf(editor.graph, path, mapping, ids);
    const layout = { layout: mapping.layout.name, layoutDigest: layoutDigest(mapping.layout) };
    const written = valueDigestsOf(view).concat(this.#write.unread ?? []);
    const manifest = { object, mapping: { ...layout, written }, discard: [] };
    return {
      transaction: [...editor.flush(), manifestRequest(path, manifest)],
      manifest,
      view,
      uses: dependenciesOf(editor.graph, path, mapping, view),
    };
  }

  #carryStatements(source: string | undefined, path: string): void {
    const statements = source === undefined ? [] : statementsOf(this.#write.from?.graph ?? new Map(), source);
    for (const statement of statements.filter(isOwnStatement)) this.#editor.add(path, statement);
  }

  /** The manifest has the trail, but migration-utils' own copy of it is what native applications know. */
  #carryAudit(source: string, graph: Graph): void {
    const [from, to] = [`${source}/AUDIT`, `${this.#write.path}/AUDIT`];
    const bytes = bytesOf(statementsOf(graph, from));
    if (!bytes || !childrenOf(graph, source).includes(from)) return;
    this.#editor.put(to, 'text/xml', bytes, from);
    this.#carryStatements(from, to);
  }

  /** The binaries of purged datastreams and versions. A memento cannot be deleted, and is only no longer named. */
  #deleteUnused(object: DigitalObject): void {
    const namesOf = ({ binary, versions }: Datastream): string[] => [
      ...(binary === undefined ? [] : [binary]),
      ...versions.flatMap(({ snapshot }) => (snapshot && isEarlierVersion(snapshot) ? snapshot : [])),
    ];
    const kept = new Set(object.datastreams.flatMap(namesOf));
    const unused = [...this.#old.values()].flatMap(namesOf).filter((name) => !kept.has(name));
    this.#editor.deleteAll(unused.map((name) => below(this.#write.path, name)));
  }

  #freeName(id: string): string {
    let name = id;
    while (this.#taken.has(name)) name += '~';
    this.#taken.add(name);
    return name;
  }

  /** Where the bytes of a version that brings none are now. */
  #sourceOf(version: Version, old: Datastream | undefined): string | undefined {
    const { path, from } = this.#write;
    if (bringsBytes(version)) return undefined;
    // A datastream that migration-utils deleted has no binary, and its current bytes are in a memento.
    const place = version.snapshot ?? old?.binary ?? (old && currentVersion(old).snapshot);
    return place && below(from?.path ?? path, place);
  }

  /** Whether a datastream that this write leaves alone can stay as Fedora 6 has it. */
  #isSettled(datastream: Datastream): boolean {
    if (this.#write.from || this.#written?.has(datastream) === false) return false;
    return !datastream.binary || !datastream.versions.some(({ snapshot = '' }) => isInOcflRoot(snapshot));
  }

  #store(datastream: Datastream): Datastream {
    const { path, graph, mapping, from } = this.#write;
    const old = this.#old.get(datastream.id);
    if (datastream === old && this.#isSettled(old)) return old;
    const name = old?.binary ?? this.#freeName(datastream.id);
    const binary = below(path, name);
    const current = currentVersion(datastream);
    const isLive = isBinary(statementsOf(graph, binary));
    const live = isLive ? binaryView(graph, binary, mapping.layout, name).content : undefined;
    const isRestored =
      current.snapshot !== undefined && old !== undefined && !isSameVersion(current, currentVersion(old));
    const replacing = !live || bringsBytes(current) || isRestored || !isSameContent(current.content, live);
    const versions = this.#keepEarlier(datastream, old, replacing);
    if (from && old?.binary) this.#carryStatements(below(from.path, old.binary), binary);
    if (replacing) this.#put(binary, current, this.#sourceOf(current, old));
    else if (old && isBytes(current.content) && current.mimeType !== currentVersion(old).mimeType)
      writeField(this.#editor, binary, [HAS_MIME_TYPE], [{ text: storedMimeType(current.mimeType, current.content) }]);
    const described = old?.binary && (isLive || from) ? { datastream: old, version: currentVersion(old) } : undefined;
    describeBinary(this.#editor, binary, mapping.layout, { datastream, version: current }, described);
    if (!described) this.#newBinaries.add(datastream.id);
    return { ...datastream, binary: name, versions };
  }

  /** A URL is kept as a list of one. As external content, Fedora 6 would have to allow it, and would fetch it. */
  #put(path: string, { content, mimeType }: Version, copyOf?: string): void {
    const editor = this.#editor;
    if (externalGroupOf(statementsOf(editor.graph, path)))
      editor.expect(path, (all) => all.filter(({ predicate }) => !predicate.startsWith(NS.proxy)));
    if (isBytes(content)) editor.put(path, storedMimeType(mimeType, content), content, copyOf);
    else editor.put(path, URI_LIST, fromText(`${externalUrl(content.url)}\r\n`));
    writeField(editor, path, [LOCATION], isBytes(content) ? [] : [{ text: externalUrl(content.url) }]);
  }

  /** Gives each earlier version a binary of its own, unless the live one or the manifest holds its bytes. */
  #keepEarlier(datastream: Datastream, old: Datastream | undefined, replacing: boolean): Version[] {
    const current = currentVersion(datastream);
    const copies = new Map<string, string>();
    return datastream.versions.map((version) => {
      const { content, snapshot } = version;
      if (version === current || !isBytes(content)) return stored(version, undefined);
      const asText = this.#inManifest.get(version);
      if (asText) return asText;
      const isSafe = snapshot ? !this.#write.from && !isInOcflRoot(snapshot) : !replacing;
      if (isSafe && !bringsBytes(version)) return version;
      const source = this.#sourceOf(version, old);
      const name = (source && copies.get(source)) || this.#putEarlier(datastream, version, source);
      if (source) copies.set(source, name);
      return stored(version, name);
    });
  }

  #putEarlier({ id }: Datastream, version: Version, source?: string): string {
    const { path } = this.#write;
    if (!this.#hasVersionsContainer) {
      this.#editor.create(below(path, EARLIER_VERSIONS));
      this.#hasVersionsContainer = true;
    }
    const label = snapshotLabel(version);
    const name = this.#freeName(`${EARLIER_VERSIONS}/${label.startsWith(`${id}.`) ? label : `${id}-${label}`}`);
    this.#editor.putAside(
      below(path, name),
      storedMimeType(version.mimeType, version.content),
      version.content as Bytes,
      source,
    );
    return name;
  }
}

export const planFedora6Write = (write: Fedora6Write): Fedora6Plan => new Planner(write).plan();
