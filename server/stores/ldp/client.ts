// Reads from Fedora by LDP. Paths are decoded and relative to the REST root.

import type { Readable } from 'node:stream';
import {
  CONTAINS,
  childrenOf,
  type Graph,
  hasType,
  isBinary,
  linksOf,
  mergeGraphs,
  statementsOf,
} from '../../../translators/ldp/graph.ts';
import { MANIFEST, nameOf } from '../../../translators/ldp/paths.ts';
import { encodePath } from '../../../translators/ldp/rdf.ts';
import { FedoraError } from '../../../translators/model/errors.ts';
import { NS } from '../../../translators/model/vocabulary.ts';
import type { ByteRange } from '../../content/bytes.ts';
import { StoreError } from '../errors.ts';
import { brokenAnswer, type Connection, isUnreadable, type Request, type Response } from './connection.ts';

const prefer = (kind: 'include' | 'omit', ...uris: string[]): string =>
  `return=representation; ${kind}="${uris.join(' ')}"`;

const OWN = prefer('omit', `${NS.ldp}PreferContainment`, `${NS.ldp}PreferMembership`);

/** How much of a resource to ask for. */
export const PREFER = {
  own: OWN,
  whole: 'return=representation',
  childrenOnly: prefer('omit', `${NS.ldp}PreferMinimalContainer`, `${NS.ldp}PreferMembership`),
  inbound: `${OWN}; include="${NS.fedora}InboundReferences"`,
  embedded: prefer('include', `${NS.fedora}EmbedResources`, 'http://www.w3.org/ns/oa#PreferContainedDescriptions'),
} as const;

export interface RestRoot {
  readonly connection: Connection;
  /** Its path on the server. */
  readonly prefix: string;
  readonly base: string;
}

export interface Download {
  readonly headers: Response['headers'];
  readonly body: Readable;
}

/** From here on, a download is worth a connection of its own. */
const LARGE_BYTES = 2 * 1024 * 1024;
export const N_TRIPLES = 'application/n-triples';

export abstract class LdpClient {
  /** The product, as messages name it. */
  abstract readonly name: string;
  readonly connection: Connection;
  /** The REST root's URL as Fedora writes it, which behind a reverse proxy may not be the one we call. */
  readonly base: string;
  /** The container that the proxy serves. */
  readonly root: string;
  readonly #prefix: string;

  constructor({ connection, prefix, base }: RestRoot) {
    this.connection = connection;
    this.base = base;
    this.root = decodeURIComponent(connection.url.pathname.replace(/\/$/, '').slice(prefix.length));
    this.#prefix = prefix;
  }

  urlPath(path: string): string {
    return this.#prefix + (encodePath(path) || '/');
  }

  /** Undefined if there is nothing at that path, or only a tombstone. */
  abstract describe(path: string, preference?: string): Promise<Graph | undefined>;

  /** As `describe`, for a resource that is known to be a binary. */
  abstract describeBinary(path: string): Promise<Graph | undefined>;

  protected abstract description(path: string, preference: string, expect: number[]): Request;

  protected abstract parseTriples(text: string): Graph;

  protected parse(path: string, text: string): Graph {
    try {
      return this.parseTriples(text);
    } catch (error) {
      throw brokenAnswer(path, error);
    }
  }

  /** A container and its children. One unreadable container among them does not take the rest along. */
  async describeWithChildren(path: string): Promise<Graph | undefined> {
    try {
      const graph = await this.describe(path, PREFER.embedded);
      // A description that lacks a child has ended early.
      if (!graph || childrenOf(graph, path).every((child) => graph.has(child))) return graph;
    } catch (error) {
      if (!isUnreadable(error)) throw error;
    }
    const own = await this.describe(path, PREFER.whole);
    if (!own) return undefined;
    const graphs = [own];
    for (const child of childrenOf(own, path)) {
      const graph = await this.describe(child).catch(async (error) => {
        // Without one of its binaries, the object would look whole and be wrong.
        if (!isUnreadable(error) || nameOf(child) === MANIFEST || (await this.typeOfBytes(child))) throw error;
      });
      if (graph) graphs.push(graph);
    }
    return mergeGraphs(...graphs);
  }

  /** A server whose Fedora is not deployed says 404 to everything, and that must not pass for absence. */
  async confirmPresent(): Promise<void> {
    await this.connection.send({ method: 'OPTIONS', path: this.urlPath(this.root), expect: [200] });
  }

  /** Throws unless the served container can be read. */
  async check(): Promise<void> {
    const statements = statementsOf((await this.describe(this.root)) ?? new Map(), this.root);
    if (statements.length === 0 || isBinary(statements) || hasType(statements, `${NS.fedora}Pairtree`)) {
      throw new StoreError(`${this.connection.url} is not a container`);
    }
  }

  isUp(): Promise<boolean> {
    return this.check().then(
      () => true,
      () => false,
    );
  }

  /** Whether this failure to describe a resource lies in the resource: it comes again while Fedora is up. */
  async isRuined(path: string, failure: unknown): Promise<boolean> {
    return isUnreadable(failure) && (await this.isUp()) && this.describe(path).then(() => false, isUnreadable);
  }

  /** The media type of a binary, which Fedora gives even when it cannot describe it. A container has none. */
  async typeOfBytes(path: string): Promise<string | undefined> {
    const request = { method: 'HEAD', path: this.urlPath(path), expect: [200, 307, 404, 410, 500] };
    const { headers } = await this.connection.send(request);
    return String(headers.link).includes('NonRDFSource') ? String(headers['content-type']) : undefined;
  }

  /** Whether not even a tombstone is there. Only for a write, which fails by itself if Fedora is not deployed. */
  async isVacant(path: string): Promise<boolean> {
    // A HEAD would cost the connection, which undici closes after one.
    return (await this.connection.send(this.description(path, PREFER.own, [200, 404, 410, 500]))).status === 404;
  }

  /** In batches as they arrive, since a container may hold a million. */
  async *children(path: string): AsyncGenerator<string[]> {
    const { statusCode, body } = await this.connection.open(
      this.description(path, PREFER.childrenOnly, [200, 404, 410]),
    );
    if (statusCode !== 200) {
      await body.dump();
      if (await this.describe(path)) throw new StoreError(`${this.name} would not list ${path}`);
      return;
    }
    let rest = Buffer.alloc(0);
    try {
      for await (const chunk of body) {
        const all = Buffer.concat([rest, chunk]);
        const end = all.lastIndexOf('\n') + 1;
        rest = all.subarray(end);
        yield linksOf(statementsOf(this.parse(path, all.toString('utf8', 0, end)), path), CONTAINS);
      }
    } catch (error) {
      throw error instanceof FedoraError ? error : brokenAnswer(path, error);
    }
    if (rest.toString().trim()) throw brokenAnswer(path, 'it ends in the middle of a triple');
  }

  /**
   * Undefined if no bytes are there. The range must lie within them: Fedora 4 mishandles any other.
   * `size` is how many are expected, where that is known.
   */
  async download(path: string, range?: ByteRange, size = 0): Promise<Download | undefined> {
    const headers = { accept: '*/*', ...(range && { range: `bytes=${range.start}-${range.end}` }) };
    const [url, status] = [this.urlPath(path), range ? 206 : 200];
    const large = size >= LARGE_BYTES && (await this.connection.openLarge({ path: url, headers, status, size }));
    if (large) return { headers: { 'content-length': String(size) }, body: large };
    const absent = [307, 404, 410, ...(range ? [416] : [])];
    const response = await this.connection.open({ method: 'GET', path: url, headers, expect: [status, ...absent] });
    if (!absent.includes(response.statusCode)) return response;
    await response.body.dump();
    return undefined;
  }
}
