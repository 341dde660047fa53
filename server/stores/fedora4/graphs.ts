// Gathers the triples of one object, which Fedora 4 may spread over many resources.

import {
  childrenOf,
  type Graph,
  isBinary,
  linksOf,
  mergeGraphs,
  statementsOf,
} from '../../../translators/ldp/graph.ts';
import type { Layout } from '../../../translators/ldp/layouts/layout.ts';
import { MEMBERSHIP_RESOURCE } from '../../../translators/ldp/mapping/membership.ts';
import { eventPathsIn } from '../../../translators/ldp/mapping/premis.ts';
import { isSnapshot } from '../../../translators/ldp/paths.ts';
import { StoreError } from '../errors.ts';
import { PREFER } from '../ldp/client.ts';
import type { Fedora4Client } from './client.ts';

async function describeAll(client: Fedora4Client, paths: readonly string[]): Promise<Graph> {
  const graphs: (Graph | undefined)[] = [];
  for (const path of new Set(paths)) graphs.push(await client.describe(path));
  return mergeGraphs(...graphs);
}

/** A resource with the links that lead to it. Fedora 4 cannot list them once a versioned referrer has been deleted. */
export function withInbound(client: Fedora4Client, path: string): Promise<Graph | undefined> {
  return client.describe(path, PREFER.inbound).catch((error) => {
    if (error instanceof StoreError && [200, 500].includes(error.status ?? 0)) return undefined;
    throw error;
  });
}

/** Adds the object's files that are not its children, and the events of them all. */
export async function withParts(client: Fedora4Client, path: string, graph: Graph, layout: Layout): Promise<Graph> {
  const files = layout.files ? linksOf(statementsOf(graph, path), layout.files.link) : [];
  const elsewhere = files.filter((file) => !graph.has(file));
  const described = mergeGraphs(graph, await describeAll(client, elsewhere));
  const resources = [path, ...childrenOf(graph, path), ...elsewhere].filter(
    (each) => each === path || isBinary(statementsOf(described, each)),
  );
  const graphs: (Graph | undefined)[] = [described];
  for (const resource of layout.inboundEvents ? resources : []) graphs.push(await withInbound(client, resource));
  const events = resources.flatMap(eventPathsIn(mergeGraphs(...graphs)));
  const missing = events.filter((event) => !graph.has(event) && !isSnapshot(event));
  return mergeGraphs(
    described,
    await describeAll(
      client,
      missing.filter((event) => !event.includes('#')),
    ),
  );
}

/** Adds the object's direct and indirect containers, with what they hold. `known` has the links to it, if read. */
export async function withMembership(client: Fedora4Client, path: string, graph: Graph, known?: Graph): Promise<Graph> {
  const inbound = known ?? (await withInbound(client, path)) ?? graph;
  const graphs: (Graph | undefined)[] = [graph];
  for (const [container, statements] of inbound) {
    if (container !== path && !isSnapshot(container) && linksOf(statements, MEMBERSHIP_RESOURCE).includes(path))
      graphs.push(await client.describeWithChildren(container));
  }
  return mergeGraphs(...graphs);
}
