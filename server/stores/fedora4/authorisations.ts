// Fetches the Hydra and WebAC authorisations that govern a migrated object.

import {
  childrenOf,
  type Graph,
  HAS_PARENT,
  linksOf,
  type Statement,
  statementsOf,
} from '../../../translators/ldp/graph.ts';
import type { Layout } from '../../../translators/ldp/layouts/layout.ts';
import { ACCESS_CONTROL, ACCESS_TO, authorised } from '../../../translators/ldp/mapping/restrictions.ts';
import { below, isSnapshot } from '../../../translators/ldp/paths.ts';
import type { View } from '../../../translators/ldp/reading/view.ts';
import type { Restriction } from '../../../translators/xacml/restriction.ts';
import type { Links } from '../ldp/links.ts';
import type { Authorisations } from '../ldp/restrictions.ts';
import { accessListKey } from '../ldp/restrictions.ts';
import type { Fedora4Client } from './client.ts';
import { withInbound } from './graphs.ts';

const namesList = (statements: readonly Statement[]): boolean =>
  statements.some(({ predicate }) => predicate === ACCESS_CONTROL);

export class AuthorisationReader {
  readonly #client: Fedora4Client;
  readonly #links: Links;

  constructor(client: Fedora4Client, links: Links) {
    this.#client = client;
    this.#links = links;
  }

  /** What cannot be found out restricts. */
  async read(path: string, graph: Graph, view: View, { restrictions: wanted }: Layout): Promise<Authorisations> {
    const paths: string[] = [];
    const found: (Restriction | undefined)[] = [];
    const own = statementsOf(graph, path);
    if (wanted.accessTo && !namesList(own)) {
      const inbound = await withInbound(this.#client, path);
      const naming = [...(inbound ?? [])].filter(
        ([subject, statements]) => !isSnapshot(subject) && linksOf(statements, ACCESS_TO).includes(path),
      );
      const authorisations: (readonly Statement[])[] = [];
      for (const [subject] of naming) authorisations.push(await this.#links.statementsAt(subject));
      paths.push(...naming.map(([subject]) => subject));
      if (!inbound || naming.length > 0) found.push(authorised('accessTo', path, own, authorisations));
    }
    if (wanted.accessControl) {
      found.push(await this.#byList(path, own, paths));
      for (const { id, name } of view.binaries) {
        const [binary, statements] = [below(path, name), statementsOf(graph, below(path, name))];
        const restriction = namesList(statements) ? await this.#byList(binary, statements, paths) : undefined;
        found.push(restriction && { ...restriction, datastreamId: id });
      }
    }
    return { restrictions: found.filter((each) => each !== undefined), paths };
  }

  /** By its own access list, or that of the nearest container around it that has one. */
  async #byList(path: string, own: readonly Statement[], paths: string[]): Promise<Restriction | undefined> {
    let [holder, statements] = [path, own];
    while (!namesList(statements)) {
      const [parent] = linksOf(statements, HAS_PARENT);
      if (parent === undefined) return undefined;
      [holder, statements] = [parent, await this.#links.statementsAt(parent)];
    }
    const authorisations: (readonly Statement[])[] = [];
    for (const list of linksOf(statements, ACCESS_CONTROL)) {
      const graph = (await this.#client.describeWithChildren(list)) ?? new Map();
      paths.push(accessListKey(holder, list), list, ...childrenOf(graph, list));
      authorisations.push(...graph.values());
    }
    return authorised('accessControl', path, [...own, ...statements], authorisations);
  }
}
