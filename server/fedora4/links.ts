// Finds the `info:fedora/` URI behind a link to another resource in Fedora 4.
import { LRUCache } from 'lru-cache';
import { HAS_PARENT, isBinary, linksOf, statementsOf } from '../../translators/fedora4/graph.ts';
import { identify } from '../../translators/fedora4/identity.ts';
import type { LayoutsAt } from '../../translators/fedora4/layouts/index.ts';
import { proxyLayout } from '../../translators/fedora4/layouts/proxy.ts';
import { binaryView } from '../../translators/fedora4/view.ts';
import { datastreamUri, objectUri } from '../../translators/model/identifiers.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { Fedora4Client } from './client.ts';
import { Fedora4Error } from './connection.ts';

/** Long enough to spare a crawl from asking about one placeholder for every object that links to it. */
const MEMORY_MS = 1000;

export class Links {
  readonly #client: Fedora4Client;
  readonly #catalog: Catalog;
  readonly #layoutsAt: LayoutsAt;
  readonly #recent = new LRUCache<string, { uri?: string }>({ max: 10_000, ttl: MEMORY_MS });

  constructor(client: Fedora4Client, catalog: Catalog, layoutsAt: LayoutsAt) {
    this.#client = client;
    this.#catalog = catalog;
    this.#layoutsAt = layoutsAt;
  }

  /** Leaves out the paths that have none, such as placeholders. */
  async resolve(paths: readonly string[]): Promise<Map<string, string>> {
    const links = new Map<string, string>();
    for (const path of new Set(paths)) {
      const pid = await this.#catalog.pidAt(path);
      const found = pid === undefined ? (this.#recent.get(path) ?? (await this.#ask(path))) : { uri: objectUri(pid) };
      if (found.uri !== undefined) links.set(path, found.uri);
    }
    return links;
  }

  async #ask(path: string): Promise<{ uri?: string }> {
    const uri = await this.#lookUp(path).catch((error) => {
      // One damaged object must not stop those that link to it.
      if (error instanceof Fedora4Error && [200, 403, 500].includes(error.status ?? 0)) return undefined;
      throw error;
    });
    this.#recent.set(path, { uri });
    return { uri };
  }

  async #lookUp(path: string): Promise<string | undefined> {
    const graph = await this.#client.describe(path);
    if (!graph) return undefined;
    const statements = statementsOf(graph, path);
    if (!isBinary(statements)) {
      const identity = identify(statements, this.#layoutsAt(path));
      return identity && objectUri(identity.pid);
    }
    const [parent = ''] = linksOf(statements, HAS_PARENT);
    const owner = identify(
      statementsOf((await this.#client.describe(parent)) ?? graph, parent),
      this.#layoutsAt(parent),
    );
    const name = path.slice(parent.length + 1);
    return owner && datastreamUri(owner.pid, binaryView(graph, path, owner.layout ?? proxyLayout, name).id);
  }
}
