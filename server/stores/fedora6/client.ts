// Reads from Fedora 6.

import {
  externalStatements,
  isWhollyDescribed,
  mayBeExternal,
  parseFedora6,
} from '../../../translators/ldp/fedora6-rdf.ts';
import type { Graph, Statement } from '../../../translators/ldp/graph.ts';
import { childrenOf, hasType, statementsOf } from '../../../translators/ldp/graph.ts';
import { livePath, nameOf, snapshotPath, versionsPath } from '../../../translators/ldp/paths.ts';
import { isInOcflRoot } from '../../../translators/ldp/writing/fedora6-plan.ts';
import { NS } from '../../../translators/model/vocabulary.ts';
import type { ByteRange } from '../../content/bytes.ts';
import { StoreError } from '../errors.ts';
import type { Download, RestRoot } from '../ldp/client.ts';
import { LdpClient, N_TRIPLES, PREFER } from '../ldp/client.ts';
import type { Request, Response } from '../ldp/connection.ts';
import { brokenAnswer } from '../ldp/connection.ts';
import type { OcflRoot } from './ocfl-root.ts';
export class Fedora6Client extends LdpClient {
  readonly name = 'Fedora 6';
  readonly ocfl: OcflRoot | undefined;

  constructor(root: RestRoot, ocfl?: OcflRoot) {
    super(root);
    this.ocfl = ocfl;
  }

  /** A binary answers 406 to this, unless it happens to hold N-Triples. */
  protected description(path: string, preference: string, expect: number[]): Request {
    return { method: 'GET', path: this.urlPath(path), headers: { accept: N_TRIPLES, prefer: preference }, expect };
  }

  protected parseTriples(text: string): Graph {
    return parseFedora6(text, this.base);
  }

  async describe(path: string, preference: string = PREFER.own): Promise<Graph | undefined> {
    const response = await this.connection.open(this.description(path, preference, [200, 307, 404, 406, 410]));
    if (![307, 406].includes(response.statusCode) && !String(response.headers.link).includes('ldp#NonRDFSource'))
      return this.#graphIn(response, path, livePath(path));
    await response.body.dump();
    return this.describeBinary(path);
  }

  /** For a memento too. The graph has it under the path of the live binary. */
  async describeBinary(path: string): Promise<Graph | undefined> {
    const binary = livePath(path);
    const description = `${binary}/fcr:metadata${path.slice(binary.length)}`;
    const response = await this.connection.open(this.description(description, PREFER.own, [200, 404, 410]));
    return this.#graphIn(response, path, binary);
  }

  /** The names of a resource's mementos, oldest first. They outlive its deletion. */
  async mementos(path: string): Promise<string[]> {
    const timeMap = versionsPath(path);
    const { status, body } = await this.connection.send(this.description(timeMap, PREFER.whole, [200, 404, 410]));
    if (status !== 200) return this.confirmPresent().then(() => []);
    const graph = this.parse(timeMap, body.toString());
    if (!isWhollyListed(statementsOf(graph, timeMap))) throw brokenAnswer(timeMap, 'it ends early');
    return childrenOf(graph, timeMap).map(nameOf);
  }

  /** Undefined if not even a tombstone is there. */
  async kindAt(path: string): Promise<'group' | 'resource' | 'tombstone' | undefined> {
    const { statusCode, headers, body } = await this.connection.open(
      this.description(path, PREFER.own, [200, 307, 404, 406, 410]),
    );
    await body.dump();
    if (statusCode === 404) return undefined;
    return statusCode === 410 ? 'tombstone' : String(headers.link).includes('#ArchivalGroup>') ? 'group' : 'resource';
  }

  /** Whether a deleted container was an archival group. */
  async wasGroup(path: string): Promise<boolean> {
    for (const memento of (await this.mementos(path)).reverse()) {
      const kind = await this.kindAt(snapshotPath(path, memento));
      if (kind !== 'tombstone') return kind === 'group';
    }
    return false;
  }

  /** No container lists the objects that migration-utils has deleted. */
  override async *children(path: string): AsyncGenerator<string[]> {
    yield* super.children(path);
    if (path === this.root && this.ocfl) yield* this.ocfl.deletedObjects(path);
  }

  override async download(path: string, range?: ByteRange, size?: number): Promise<Download | undefined> {
    if (!isInOcflRoot(path)) return super.download(path, range, size);
    if (!this.ocfl) throw new StoreError(`Only the OCFL root has ${path}. Name it with --ocfl-root`);
    const body = await this.ocfl.open(livePath(path), nameOf(path), range);
    return body && { headers: {}, body };
  }

  async #graphIn({ statusCode, body }: Response, path: string, subject: string): Promise<Graph | undefined> {
    const text = await body.text().catch((error) => Promise.reject(brokenAnswer(path, error)));
    if (statusCode === 404) await this.confirmPresent();
    if (statusCode !== 200) return undefined;
    const graph = new Map(this.parse(path, text));
    const described = [subject, ...childrenOf(graph, subject).filter((child) => graph.has(child))];
    if (!described.every((each) => isWhollyDescribed(statementsOf(graph, each))))
      throw brokenAnswer(path, 'it ends early');
    for (const binary of described.filter((each) => mayBeExternal(statementsOf(graph, each))))
      graph.set(binary, [
        ...statementsOf(graph, binary),
        ...(await this.#external(binary === subject ? path : binary)),
      ]);
    return graph;
  }

  async #external(path: string): Promise<Statement[]> {
    const { status, headers } = await this.connection.send({
      method: 'HEAD',
      path: this.urlPath(path),
      expect: [200, 307],
    });
    const url = headers['content-location'];
    return url === undefined ? [] : externalStatements(String(url), status === 307);
  }
}

const isWhollyListed = (statements: readonly Statement[]): boolean => hasType(statements, `${NS.ldp}RDFSource`);
