// Reads from Fedora 4.

import type { Graph } from '../../../translators/ldp/graph.ts';
import { HAS_DIGEST, HAS_MIME_TYPE, HAS_SIZE, statementsOf } from '../../../translators/ldp/graph.ts';
import { versionsPath } from '../../../translators/ldp/paths.ts';
import { parseNTriples } from '../../../translators/ldp/rdf.ts';
import { NS } from '../../../translators/model/vocabulary.ts';
import { LdpClient, N_TRIPLES, PREFER } from '../ldp/client.ts';
import type { Request } from '../ldp/connection.ts';
import { brokenAnswer, isUnreadable } from '../ldp/connection.ts';

interface Tagged {
  readonly graph: Graph;
  readonly etag: string;
}

const WRITABLE = `${NS.fedora}writable`;

export class Fedora4Client extends LdpClient {
  readonly name = 'Fedora 4';

  /** Asks for `fcr:metadata`, which is a container itself and spares a binary's bytes. */
  protected description(path: string, preference: string, expect: number[]): Request {
    const headers = { accept: N_TRIPLES, prefer: preference };
    return { method: 'GET', path: this.urlPath(`${path}/fcr:metadata`), headers, expect };
  }

  protected parseTriples(text: string): Graph {
    return parseNTriples(text, this.base);
  }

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
    const { status, headers, body } = await this.connection.send(this.description(path, preference, [200, 404, 410]));
    if (status === 404) await this.confirmPresent();
    if (status !== 200) return undefined;
    const graph = this.parse(path, body.toString());
    if (!graph.has(path) && preference !== PREFER.childrenOnly)
      throw brokenAnswer(path, 'it says nothing of the resource');
    return { graph, etag: String(headers.etag).replace(/^W\//, '') };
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
      const found = [...this.parse(path, (await this.connection.send(request)).body.toString()).values()].flat();
      const facts = found.filter(({ predicate }) => predicate === HAS_DIGEST || predicate === HAS_SIZE);
      return new Map([[path, [...facts, { predicate: HAS_MIME_TYPE, object: { text: type } }]]]);
    }
  }

  async hasTombstone(path: string): Promise<boolean> {
    return (await this.connection.send(this.description(path, PREFER.own, [200, 404, 410]))).status === 410;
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
    return status === 200 ? this.parse(path, body.toString()) : new Map();
  }
}
