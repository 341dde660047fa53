// Finds the bytes of a damaged object. Fedora 4 will not list what is in it, but still serves a binary by its name.

import { NO_METADATA } from '../../../translators/fedora3/metadata.ts';
import { childrenOf, type Graph, isBinary, statementsOf } from '../../../translators/ldp/graph.ts';
import type { Layouts } from '../../../translators/ldp/layouts/index.ts';
import { proxyLayout } from '../../../translators/ldp/layouts/proxy.ts';
import { ManifestError, readManifest } from '../../../translators/ldp/manifest.ts';
import { identify, pidFromPath } from '../../../translators/ldp/mapping/identity.ts';
import { MANIFEST, nameIn, pidAt } from '../../../translators/ldp/paths.ts';
import { migratedDatastream } from '../../../translators/ldp/reading/migrated.ts';
import { binaryView } from '../../../translators/ldp/reading/view.ts';
import { isDatastreamId } from '../../../translators/model/identifiers.ts';
import type { DigitalObject } from '../../../translators/model/object.ts';
import type { ObjectRecord } from '../../catalog/record.ts';
import { toBuffer } from '../../content/bytes.ts';
import { type LdpClient, PREFER } from './client.ts';
import { isUnreadable } from './connection.ts';

const unlessUnreadable = (error: unknown): undefined => {
  if (isUnreadable(error) || error instanceof ManifestError) return undefined;
  throw error;
};

export class Salvage {
  readonly #client: LdpClient;
  readonly #layouts: Layouts;

  constructor(client: LdpClient, layouts: Layouts) {
    this.#client = client;
    this.#layouts = layouts;
  }

  /** The PID of a container whose triples cannot be read, where something else tells it. */
  async pidAt(path: string): Promise<string | undefined> {
    if (await this.#client.typeOfBytes(path)) return undefined;
    const own = await this.#client.describe(path).catch(unlessUnreadable);
    const layouts = this.#layouts.at(path);
    const stated = own
      ? identify(path, statementsOf(own, path), layouts)?.pid
      : layouts.map(({ pid }) => pidFromPath(pid, path)).find(Boolean);
    return pidAt(this.#client.root, path) ?? (await this.#manifestObject(path))?.pid ?? stated;
  }

  /** The object as the proxy last wrote it, if it has a manifest that can be read. */
  async #manifestObject(path: string): Promise<DigitalObject | undefined> {
    const response = await this.#client.download(`${path}/${MANIFEST}`).catch(unlessUnreadable);
    const text = response && (await toBuffer(response.body)).toString();
    try {
      return text === undefined ? undefined : readManifest(text).object;
    } catch (error) {
      return unlessUnreadable(error);
    }
  }

  /** A record that is good for reading this one datastream's content, and for nothing else. */
  async recordFor(path: string, pid: string, id: string): Promise<ObjectRecord | undefined> {
    const object = (await this.#manifestObject(path)) ?? (await this.#objectAround(path, pid, id));
    const holds = object?.pid === pid && object.datastreams.some((datastream) => datastream.id === id);
    return holds ? { path, object, metadata: NO_METADATA, problems: {} } : undefined;
  }

  async #objectAround(path: string, pid: string, id: string): Promise<DigitalObject | undefined> {
    if (!isDatastreamId(id)) return undefined;
    const [layout = proxyLayout] = this.#layouts.at(path);
    const listed = childrenOf(
      (await this.#client.describe(path, PREFER.whole).catch(unlessUnreadable)) ?? new Map(),
      path,
    );
    for (const binary of new Set([`${path}/${id}`, `${path}/files/${id}`, ...listed])) {
      const graph: Graph = (await this.#client.describeBinary(binary).catch(unlessUnreadable)) ?? new Map();
      const view = binaryView(graph, binary, layout, nameIn(path, binary));
      if (!isBinary(statementsOf(graph, binary)) || view.id !== id) continue;
      const { date } = view.changed;
      const properties = {
        pid,
        state: 'A',
        label: '',
        ownerId: '',
        createdDate: date,
        lastModifiedDate: date,
      } as const;
      return { ...properties, extProperties: [], datastreams: [migratedDatastream(view, [], [])], auditTrail: [] };
    }
    return undefined;
  }
}
