// Reads only what an edit changes of a large object that the proxy has made. In any doubt it gives nothing.

import { isDeepStrictEqual } from 'node:util';
import { CONTAINS, type Graph, isBinary, mergeGraphs, statementsOf } from '../../../translators/ldp/graph.ts';
import { proxyLayout } from '../../../translators/ldp/layouts/proxy.ts';
import { type Manifest, ManifestError, readManifest } from '../../../translators/ldp/manifest.ts';
import { identify } from '../../../translators/ldp/mapping/identity.ts';
import { below, EARLIER_VERSIONS, MANIFEST } from '../../../translators/ldp/paths.ts';
import { changedDatastreams, unreadDigests } from '../../../translators/ldp/reading/changed-parts.ts';
import { dependenciesOf } from '../../../translators/ldp/reading/dependencies.ts';
import { layoutDigest } from '../../../translators/ldp/reading/value-digests.ts';
import { viewOf } from '../../../translators/ldp/reading/view.ts';
import { knownIds } from '../../../translators/ldp/writing/plan.ts';
import { type DigitalObject, findDatastream } from '../../../translators/model/object.ts';
import { parseMetadata } from '../../catalog/metadata-reader.ts';
import type { ObjectRecord } from '../../catalog/record.ts';
import { toBuffer } from '../../content/bytes.ts';
import { UnexpectedContent } from '../errors.ts';
import type { LdpClient } from './client.ts';
import { type Contents, storedIn } from './contents.ts';
import { bytesAt, type LdpObjectReading } from './object-reader.ts';
import { NO_AUTHORISATIONS } from './restrictions.ts';

/** A request for one part costs about as much as this many datastreams add to a whole reading. */
const DATASTREAMS_PER_REQUEST = 4;
/** The container, its manifest, its earlier versions and POLICY. */
const FEWEST_REQUESTS = 4;

export class PartReader {
  readonly #client: LdpClient;
  readonly #contents: Contents;

  constructor(client: LdpClient, contents: Contents) {
    this.#client = client;
    this.#contents = contents;
  }

  isWorthwhile({ object, fingerprint, uses, restrictions }: ObjectRecord, requests = FEWEST_REQUESTS): boolean {
    return object.datastreams.length > requests * DATASTREAMS_PER_REQUEST && !fingerprint && !uses && !restrictions;
  }

  async read(record: ObjectRecord, edited: DigitalObject): Promise<LdpObjectReading | undefined> {
    try {
      return await this.#read(record, edited);
    } catch (error) {
      // A whole reading says what is wrong.
      if (error instanceof UnexpectedContent || error instanceof ManifestError) return undefined;
      throw error;
    }
  }

  async #read(record: ObjectRecord, edited: DigitalObject): Promise<LdpObjectReading | undefined> {
    const { path, object } = record;
    const { pid } = object;
    const after = await parseMetadata(storedIn(this.#contents, record), path, edited, record);
    const ids = changedDatastreams(record, after);
    if (!this.isWorthwhile(record, FEWEST_REQUESTS + ids.length - 1)) return undefined;
    const binaries = ids.map((id) => findDatastream(object, id)?.binary);
    const names = ids.map((id, n) => binaries[n] ?? id);
    const graph = await this.#describe(path, [MANIFEST, EARLIER_VERSIONS, ...names]);
    const isAsRecorded = (name: string, n: number): boolean =>
      binaries[n] === undefined ? !graph.has(below(path, name)) : isBinary(statementsOf(graph, below(path, name)));
    const identity = identify(path, statementsOf(graph, path), [proxyLayout]);
    if (identity?.pid !== pid || identity.status || !names.every(isAsRecorded)) return undefined;
    const manifest = await this.#manifestOf(record, graph);
    if (!manifest) return undefined;
    const mapping = { pid, layout: proxyLayout, links: new Map() };
    const view = viewOf(graph, path, mapping, knownIds(object));
    const unread = unreadDigests(manifest, record, view, ids);
    if (!unread || view.events.length > 0 || dependenciesOf(graph, path, mapping, view)) return undefined;
    return { status: 'object', pid, graph, record, mapping, view, authorisations: NO_AUTHORISATIONS, manifest, unread };
  }

  /** The container as if it had no other children than these. */
  async #describe(path: string, names: readonly string[]): Promise<Graph> {
    const children = names.map((name) => below(path, name));
    const graphs: (Graph | undefined)[] = [];
    for (const each of [path, ...children]) graphs.push(await this.#client.describe(each));
    const graph = mergeGraphs(...graphs);
    const links = children
      .filter((child) => graph.has(child))
      .map((child) => ({ predicate: CONTAINS, object: { path: child } }));
    return mergeGraphs(graph, new Map([[path, links]]));
  }

  /** Nothing unless the record shows just what the manifest says, and no purge is unfinished. */
  async #manifestOf({ path, object }: ObjectRecord, graph: Graph): Promise<Manifest | undefined> {
    const bytes = bytesAt(graph, below(path, MANIFEST));
    if (!bytes) return undefined;
    const manifest = readManifest((await toBuffer(await this.#contents.open(below(path, MANIFEST), bytes))).toString());
    const isPlain = manifest.mapping.layoutDigest === layoutDigest(proxyLayout) && manifest.discard.length === 0;
    return isPlain && isDeepStrictEqual(manifest.object, object) ? { ...manifest, object } : undefined;
  }
}
