// Reads from Fedora 4 by LDP. Paths are decoded and relative to the REST root.

import type { Readable } from 'node:stream';
import {
  CONTAINS,
  type Graph,
  HAS_DIGEST,
  HAS_MIME_TYPE,
  HAS_SIZE,
  hasType,
  isBinary,
  linksOf,
  statementsOf,
} from '../../../translators/ldp/graph.ts';
import { parentOf, versionsPath } from '../../../translators/ldp/paths.ts';
import { encodePath, parseNTriples } from '../../../translators/ldp/rdf.ts';
import { FedoraError } from '../../../translators/model/errors.ts';
import { NS } from '../../../translators/model/vocabulary.ts';
import type { ByteRange } from '../../content/bytes.ts';
import { StoreError, WrongRepository } from '../errors.ts';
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
  embedded: prefer('include', `${NS.fedora}EmbedResources`),
} as const;

interface Tagged {
  readonly graph: Graph;
  readonly etag: string;
}

export interface Download {
  readonly headers: Response['headers'];
  readonly body: Readable;
}

/** From here on, a download is worth a connection of its own. */
const LARGE_BYTES = 2 * 1024 * 1024;
const N_TRIPLES = 'application/n-triples';
const WRITABLE = `${NS.fedora}writable`;

export class LdpClient {
  readonly connection: Connection;
  /** The REST root's URL as Fedora 4 writes it, which behind a reverse proxy may not be the one we call. */
  readonly base: string;
  /** The container that the proxy serves. */
  readonly root: string;
  readonly #prefix: string;

  private constructor(connection: Connection, prefix: string, base: string) {
    this.connection = connection;
    this.base = base;
    this.root = decodeURIComponent(connection.url.pathname.replace(/\/$/, '').slice(prefix.length));
    this.#prefix = prefix;
  }

  /** Finds the REST root at or above the given URL, since transactions and links start there. */
  static async connect(connection: Connection): Promise<LdpClient> {
    const { href, pathname } = connection.url;
    const start = pathname.replace(/\/$/, '');
    for (let prefix = start; ; prefix = parentOf(prefix)) {
      const headers = { accept: N_TRIPLES, prefer: PREFER.own };
      const expect = [200, 301, 302, 400, 401, 403, 404, 406, 410];
      const { status, body } = await connection.send({ method: 'GET', path: `${prefix}/`, headers, expect });
      if (prefix === start && status !== 200) {
        const advice = [401, 403].includes(status)
          ? 'Put a login in the URL: http://NAME:PASSWORD@HOST/…'
          : 'Give the REST root, or a container that exists.';
        throw new WrongRepository(`${href} answered ${status}. ${advice}`);
      }
      const base = new RegExp(`^<([^>]*?)/?> <${NS.rdf}type> <${NS.fedora}RepositoryRoot>`, 'm').exec(
        body.toString(),
      )?.[1];
      if (base !== undefined) return new LdpClient(connection, prefix, base);
      if (prefix === '') throw new WrongRepository(`${href} is not in a Fedora 4 whose root this login may read.`);
    }
  }

  urlPath(path: string): string {
    return this.#prefix + (encodePath(path) || '/');
  }

  /** Asks for `fcr:metadata`, which is a container itself and spares a binary's bytes. */
  #description(path: string, preference: string, expect: number[]): Request {
    const headers = { accept: N_TRIPLES, prefer: preference };
    return { method: 'GET', path: this.urlPath(`${path}/fcr:metadata`), headers, expect };
  }

  #parse(path: string, text: string): Graph {
    try {
      return parseNTriples(text, this.base);
    } catch (error) {
      throw brokenAnswer(path, error);
    }
  }

  /** Undefined if there is nothing at that path, or only a tombstone. */
  async describe(path: string, preference: string = PREFER.own): Promise<Graph | undefined> {
    return (await this.describeWithTag(path, preference))?.graph;
  }

  async describeWithTag(path: string, preference: string = PREFER.own): Promise<Tagged | undefined> {
    const first = await this.#describeOnce(path, preference);
    // Fedora 4 says this after a resource's own properties, so without it the description may have ended early.
    const isWhole = !first || statementsOf(first.graph, path).some(({ predicate }) => predicate === WRITABLE);
    return isWhole || preference === PREFER.childrenOnly ? first : this.#describeOnce(path, preference);
  }

  async #describeOnce(path: string, preference: string): Promise<Tagged | undefined> {
    const { status, headers, body } = await this.connection.send(this.#description(path, preference, [200, 404, 410]));
    if (status === 404) await this.confirmPresent();
    if (status !== 200) return undefined;
    const graph = this.#parse(path, body.toString());
    if (!graph.has(path) && preference !== PREFER.childrenOnly)
      throw brokenAnswer(path, 'it says nothing of the resource');
    return { graph, etag: String(headers.etag).replace(/^W\//, '') };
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

  /** Whether this failure to describe a resource lies in the resource: it comes again while Fedora 4 is up. */
  async isRuined(path: string, failure: unknown): Promise<boolean> {
    return isUnreadable(failure) && (await this.isUp()) && this.describe(path).then(() => false, isUnreadable);
  }

  /** The media type of a binary, which Fedora 4 gives even when it cannot describe it. A container has none. */
  async typeOfBytes(path: string): Promise<string | undefined> {
    const request = { method: 'HEAD', path: this.urlPath(path), expect: [200, 307, 404, 410, 500] };
    const { headers } = await this.connection.send(request);
    return String(headers.link).includes('NonRDFSource') ? String(headers['content-type']) : undefined;
  }

  /** If its description is ruined, a fixity check still gives digest and size. */
  async describeBinary(path: string): Promise<Graph | undefined> {
    try {
      return await this.describe(path);
    } catch (error) {
      const type = isUnreadable(error) && (await this.typeOfBytes(path));
      if (!type) throw error;
      const request = {
        method: 'GET',
        path: this.urlPath(`${path}/fcr:fixity`),
        headers: { accept: N_TRIPLES },
        expect: [200],
      };
      const found = [...this.#parse(path, (await this.connection.send(request)).body.toString()).values()].flat();
      const facts = found.filter(({ predicate }) => predicate === HAS_DIGEST || predicate === HAS_SIZE);
      return new Map([[path, [...facts, { predicate: HAS_MIME_TYPE, object: { text: type } }]]]);
    }
  }

  /** Whether not even a tombstone is there. Only for a write, which fails by itself if Fedora is not deployed. */
  async isVacant(path: string): Promise<boolean> {
    // A HEAD would cost the connection, which undici closes after one.
    return (await this.connection.send(this.#description(path, PREFER.own, [200, 404, 410, 500]))).status === 404;
  }

  async hasTombstone(path: string): Promise<boolean> {
    return (await this.connection.send(this.#description(path, PREFER.own, [200, 404, 410]))).status === 410;
  }

  /** In batches as they arrive, since a container may hold a million. */
  async *children(path: string): AsyncGenerator<string[]> {
    const { statusCode, body } = await this.connection.open(
      this.#description(path, PREFER.childrenOnly, [200, 404, 410]),
    );
    if (statusCode !== 200) {
      await body.dump();
      if (await this.describe(path)) throw new StoreError(`Fedora 4 would not list ${path}`);
      return;
    }
    let rest = Buffer.alloc(0);
    try {
      for await (const chunk of body) {
        const all = Buffer.concat([rest, chunk]);
        const end = all.lastIndexOf('\n') + 1;
        rest = all.subarray(end);
        yield linksOf(statementsOf(this.#parse(path, all.toString('utf8', 0, end)), path), CONTAINS);
      }
    } catch (error) {
      throw error instanceof FedoraError ? error : brokenAnswer(path, error);
    }
    if (rest.toString().trim()) throw brokenAnswer(path, 'it ends in the middle of a triple');
  }

  /** The graph that lists a resource's snapshots. Empty if it has none. */
  async versions(path: string): Promise<Graph> {
    const request = {
      method: 'GET',
      path: this.urlPath(versionsPath(path)),
      headers: { accept: N_TRIPLES },
      expect: [200, 404],
    };
    const { status, body } = await this.connection.send(request);
    if (status === 404 && !body.includes('not versioned')) await this.confirmPresent();
    return status === 200 ? this.#parse(path, body.toString()) : new Map();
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
