// Reads what a path in the store stands for. It never writes.

import { setImmediate as nextTurn } from 'node:timers/promises';
import { readAuditTrail } from '../../../translators/fedora3/datastreams/audit.ts';
import { METADATA_IDS } from '../../../translators/fedora3/metadata.ts';
import { childrenOf, type Graph, isBinary, statementsOf } from '../../../translators/ldp/graph.ts';
import type { Layouts } from '../../../translators/ldp/layouts/index.ts';
import type { Layout } from '../../../translators/ldp/layouts/layout.ts';
import { proxyLayout } from '../../../translators/ldp/layouts/proxy.ts';
import { type Manifest, ManifestError, readManifest } from '../../../translators/ldp/manifest.ts';
import type { Identity } from '../../../translators/ldp/mapping/identity.ts';
import { identify } from '../../../translators/ldp/mapping/identity.ts';
import type { Mapping } from '../../../translators/ldp/mapping/relationships.ts';
import { below, EARLIER_VERSIONS, MANIFEST, objectPath, parentOf, pidAt } from '../../../translators/ldp/paths.ts';
import type { Dependencies } from '../../../translators/ldp/reading/dependencies.ts';
import type { Sighting } from '../../../translators/ldp/reading/history.ts';
import { NativeChanges } from '../../../translators/ldp/reading/native-changes.ts';
import type { BinaryView } from '../../../translators/ldp/reading/view.ts';
import { binaryView, type KnownIds, type View, viewOf, wantedLinks } from '../../../translators/ldp/reading/view.ts';
import { knownIds } from '../../../translators/ldp/writing/plan.ts';
import { type Bytes, isBytes } from '../../../translators/model/content.ts';
import type { AuditRecord } from '../../../translators/model/object.ts';
import { parseMetadata, tryDocument } from '../../catalog/metadata-reader.ts';
import type { ObjectRecord } from '../../catalog/record.ts';
import { toBuffer } from '../../content/bytes.ts';
import { UnexpectedContent } from '../errors.ts';
import type { LdpClient } from './client.ts';
import { brokenAnswer } from './connection.ts';
import type { Contents } from './contents.ts';
import type { Links } from './links.ts';
import type { Authorisations } from './restrictions.ts';
import { withRestrictions } from './restrictions.ts';

export interface LdpObjectReading {
  readonly status: 'object';
  readonly pid: string;
  readonly graph: Graph;
  readonly record: ObjectRecord;
  readonly mapping: Mapping;
  readonly view: View;
  readonly authorisations: Authorisations;
  readonly manifest?: Manifest;
  /** Set if the store has only a tombstone, and the object was read from its history. */
  readonly isDeleted?: boolean;
  /** Set if the graph has only some of the binaries: the manifest's digests of the others. */
  readonly unread?: readonly string[];
}

export type LdpReading =
  | LdpObjectReading
  | { readonly status: 'absent'; readonly pid?: undefined; readonly graph?: undefined }
  | { readonly status: 'other'; readonly pid?: undefined; readonly graph: Graph }
  | {
      readonly status: 'pending' | 'purged';
      readonly pid: string;
      readonly graph: Graph;
      /** What is left of an object whose purge has taken effect and was cut short. */
      readonly unerased?: LdpObjectReading;
    }
  | { readonly status: 'damaged'; readonly pid?: string; readonly graph?: Graph; readonly reason: string };

/** An object's triples, and what they say. */
export interface Description extends Pick<LdpObjectReading, 'graph' | 'view' | 'mapping' | 'authorisations'> {
  readonly uses?: Dependencies;
}

/** The containers in a reading that may be objects of their own. */
export function nestedContainers(path: string, reading: LdpReading): string[] {
  const { graph } = reading;
  const datastreams = reading.status === 'object' ? reading.record.object.datastreams : [];
  const own = new Set(datastreams.map(({ binary }) => below(path, binary ?? MANIFEST))).add(
    below(path, EARLIER_VERSIONS),
  );
  return graph
    ? childrenOf(graph, path).filter((child) => !isBinary(statementsOf(graph, child)) && !own.has(child))
    : [];
}

export function bytesAt(graph: Graph, path: string): Bytes | undefined {
  const { content } = binaryView(graph, path, proxyLayout, path);
  return isBytes(content) ? content : undefined;
}

export abstract class ObjectReader<Client extends LdpClient = LdpClient> {
  protected readonly client: Client;
  protected readonly contents: Contents;
  protected readonly links: Links;
  readonly #layouts: Layouts;

  constructor(client: Client, contents: Contents, links: Links, layouts: Layouts) {
    this.client = client;
    this.contents = contents;
    this.links = links;
    this.#layouts = layouts;
  }

  /** `known` is the last record of it, from which whatever has not changed is taken. */
  async read(path: string, known?: ObjectRecord): Promise<LdpReading> {
    try {
      return await this.#read(path, known);
    } catch (error) {
      // Someone else wrote between our reading the description and the bytes.
      if (error instanceof UnexpectedContent) return this.#read(path, known);
      throw error;
    }
  }

  /** Where an object can be found without a crawl. */
  placesOf(pid: string): [string, ...string[]] {
    return [objectPath(this.client.root, pid)];
  }

  /** The PID of which this is one of the places. */
  pidPlacedAt(path: string): string | undefined {
    return pidAt(this.client.root, path);
  }

  /** The object's triples from wherever its layout keeps them, and what they say. */
  protected abstract survey(
    path: string,
    children: Graph,
    pid: string,
    layout: Layout,
    manifest?: Manifest,
  ): Promise<Description>;

  /** The earlier states of each of these binaries, by its name and oldest first. */
  protected abstract snapshotsOf(
    path: string,
    binaries: readonly BinaryView[],
    layout: Layout,
  ): Promise<Map<string, Sighting[]>>;

  /** For an object that has no manifest. */
  protected abstract readMigrated(
    path: string,
    children: Graph,
    pid: string,
    layout: Layout,
    known?: ObjectRecord,
  ): Promise<LdpReading>;

  protected async readAbsent(_path: string, _known?: ObjectRecord): Promise<LdpReading> {
    return { status: 'absent' };
  }

  protected async view(
    path: string,
    graph: Graph,
    unlinked: Mapping,
    ids?: KnownIds,
  ): Promise<{ view: View; mapping: Mapping }> {
    const view = viewOf(graph, path, unlinked, ids);
    const mapping = { ...unlinked, links: await this.links.resolve(wantedLinks(view, path)) };
    return { view: mapping.links.size > 0 ? viewOf(graph, path, mapping, ids) : view, mapping };
  }

  protected async readAudit(
    path: string,
    graph: Graph,
    { audit }: View,
  ): Promise<{ value: AuditRecord[] } | { problem: string }> {
    const bytes = audit === undefined ? undefined : bytesAt(graph, below(path, audit ?? ''));
    return bytes
      ? tryDocument(bytes, () => this.contents.open(below(path, audit ?? ''), bytes), readAuditTrail)
      : { value: [] };
  }

  async #read(path: string, known?: ObjectRecord): Promise<LdpReading> {
    const graph = await this.client.describeWithChildren(path);
    if (!graph) return this.readAbsent(path, known);
    const inTree = pidAt(this.client.root, path);
    const identity = identify(path, statementsOf(graph, path), inTree ? [proxyLayout] : this.#layouts.at(path));
    if (!identity?.status) return this.#readObject(path, graph, identity, known);
    if (identity.status !== 'purging') return { status: identity.status, pid: identity.pid, graph };
    const rest = await this.#readObject(path, graph, identity);
    return { status: 'purged', pid: identity.pid, graph, unerased: rest.status === 'object' ? rest : undefined };
  }

  async #readObject(
    path: string,
    graph: Graph,
    identity: Identity | undefined,
    known?: ObjectRecord,
  ): Promise<LdpReading> {
    const manifest = bytesAt(graph, `${path}/${MANIFEST}`);
    try {
      if (manifest) return await this.#readWithManifest(path, graph, manifest, known);
    } catch (error) {
      if (error instanceof ManifestError)
        return {
          status: 'damaged',
          pid: identity?.pid ?? pidAt(this.client.root, path),
          graph,
          reason: error.message,
        };
      throw error;
    }
    if (!identity) return { status: 'other', graph };
    return this.readMigrated(path, graph, identity.pid, identity.layout ?? proxyLayout, known);
  }

  async #readWithManifest(
    path: string,
    children: Graph,
    bytes: Bytes,
    known?: ObjectRecord,
  ): Promise<LdpObjectReading> {
    const manifest = readManifest((await toBuffer(await this.contents.open(`${path}/${MANIFEST}`, bytes))).toString());
    const { pid } = manifest.object;
    const layout = this.#layouts.named(manifest.mapping.layout, path);
    if (!layout)
      throw new ManifestError(
        `its manifest names the layout "${manifest.mapping.layout}", which the settings do not give`,
      );
    const ids = knownIds(manifest.object);
    // With thousands of triples each step takes a while, and other clients are served in between.
    await nextTurn();
    const { uses, ...survey } = await this.survey(path, children, pid, layout, manifest);
    await nextTurn();
    const { view } = survey;
    // A late failure can cut an answer short, and that must not pass for the deletion of a datastream.
    const seen = new Set(view.binaries.map(({ name }) => name));
    for (const name of [...ids.keys()].filter((known) => !seen.has(known))) {
      const child = below(path, name);
      const isOwn = parentOf(child) === path;
      if (isOwn && isBinary(statementsOf((await this.client.describe(child)) ?? new Map(), child)))
        throw brokenAnswer(path, `it lacks ${name}`);
    }
    const changes = new NativeChanges(manifest, view, layout, this.client.name);
    changes.applyBinaries(await this.snapshotsOf(path, changes.replacedBinaries(), layout));
    const before = await parseMetadata(this.contents, path, changes.object, known);
    changes.applyTriples(
      before.metadata,
      METADATA_IDS.filter((id) => before.problems[id]),
    );
    const parsed =
      changes.object === before.object ? before : await parseMetadata(this.contents, path, changes.object, before);
    return { status: 'object', pid, ...survey, manifest, record: withRestrictions({ path, ...parsed, uses }, survey) };
  }
}
