// Finds out what other resources in the store are to Fedora 3: those that an object links to, and the one it lies in.

import { LRUCache } from 'lru-cache';
import {
  type Graph,
  HAS_PARENT,
  isBinary,
  linksOf,
  type Statement,
  statementsOf,
} from '../../../translators/ldp/graph.ts';
import type { Layouts } from '../../../translators/ldp/layouts/index.ts';
import type { Layout } from '../../../translators/ldp/layouts/layout.ts';
import { proxyLayout } from '../../../translators/ldp/layouts/proxy.ts';
import { identify } from '../../../translators/ldp/mapping/identity.ts';
import { MEMBERSHIP_RESOURCE } from '../../../translators/ldp/mapping/membership.ts';
import { type Nesting, nestingPredicate } from '../../../translators/ldp/mapping/nesting.ts';
import { isWithin, nameIn } from '../../../translators/ldp/paths.ts';
import { binaryView } from '../../../translators/ldp/reading/view.ts';
import { datastreamUri, objectUri } from '../../../translators/model/identifiers.ts';
import type { Catalog } from '../../catalog/catalog.ts';
import { StoreError } from '../errors.ts';
import type { LdpClient } from './client.ts';

/** Long enough to spare a crawl from asking about one parent or placeholder for each of its thousand objects. */
const MEMORY_MS = 1000;

type Known = Pick<Catalog, 'pidAt'> & Partial<Pick<Catalog, 'isLeader'>>;

export class Links {
  readonly #client: LdpClient;
  readonly #catalog: Known;
  readonly #layouts: Layouts;
  readonly #recent = new LRUCache<string, Promise<Graph>>({ max: 1000, ttl: MEMORY_MS });

  constructor(client: LdpClient, catalog: Known, layouts: Layouts) {
    this.#client = client;
    this.#catalog = catalog;
    this.#layouts = layouts;
  }

  /** The `info:fedora/` URI of each path that has one. A placeholder has none. */
  async resolve(paths: readonly string[]): Promise<Map<string, string>> {
    const links = new Map<string, string>();
    for (const path of new Set(paths)) {
      const pid = await this.#pidAt(path);
      const uri = pid === undefined ? await this.#datastreamAt(path) : objectUri(pid);
      if (uri !== undefined) links.set(path, uri);
    }
    return links;
  }

  /** What its lying in this parent says of an object. */
  async nestingIn(path: string, layout: Layout): Promise<Nesting | undefined> {
    if (Object.keys(layout.nesting).length === 0 || !isWithin(path, this.#client.root)) return undefined;
    const parent = await this.#pidAt(path);
    const predicate = parent && nestingPredicate(layout, await this.statementsAt(path));
    return parent && predicate ? { parent, predicate } : undefined;
  }

  forget(path: string): void {
    this.#recent.delete(path);
  }

  /** Nothing for a resource that is absent or ruined. */
  async statementsAt(path: string): Promise<readonly Statement[]> {
    // Only the leader hears of changes. Another proxy could enter what it remembers after the change was followed.
    if (this.#catalog.isLeader?.() === false) return statementsOf(await this.#describe(path), path);
    const graph = this.#recent.get(path) ?? this.#describe(path);
    if (!this.#recent.has(path)) this.#recent.set(path, graph);
    return statementsOf(await graph, path);
  }

  async #describe(path: string): Promise<Graph> {
    try {
      return (await this.#client.describe(path)) ?? new Map();
    } catch (error) {
      // One damaged object must not stop those that link to it. An outage must, or the link would seem gone.
      if (error instanceof StoreError && error.status === 403) return new Map();
      if (await this.#client.isRuined(path, error)) return new Map();
      this.forget(path);
      throw error;
    }
  }

  async #pidAt(path: string): Promise<string | undefined> {
    return (
      (await this.#catalog.pidAt(path)) ?? identify(path, await this.statementsAt(path), this.#layouts.at(path))?.pid
    );
  }

  async #datastreamAt(path: string): Promise<string | undefined> {
    const statements = await this.statementsAt(path);
    if (!isBinary(statements)) return undefined;
    const [parent = ''] = linksOf(statements, HAS_PARENT);
    const [holder = parent] = linksOf(await this.statementsAt(parent), MEMBERSHIP_RESOURCE);
    const owner = identify(holder, await this.statementsAt(holder), this.#layouts.at(holder));
    const graph = new Map([[path, statements]]);
    return (
      owner && datastreamUri(owner.pid, binaryView(graph, path, owner.layout ?? proxyLayout, nameIn(holder, path)).id)
    );
  }
}
