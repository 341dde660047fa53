// Gathers the triples of one object, which Fedora 4 may spread over many resources.
import { childrenOf, type Graph, linksOf, mergeGraphs, statementsOf } from '../../translators/fedora4/graph.ts';
import type { Layout } from '../../translators/fedora4/layouts/layout.ts';
import { MEMBERSHIP_RESOURCE } from '../../translators/fedora4/membership.ts';
import { isSnapshot, MANIFEST, nameOf } from '../../translators/fedora4/paths.ts';
import { eventPaths } from '../../translators/fedora4/premis.ts';
import { type Fedora4Client, PREFER } from './client.ts';
import { isUnreadable } from './connection.ts';

async function describeAll(client: Fedora4Client, paths: readonly string[], preference?: string): Promise<Graph> {
  const graphs: (Graph | undefined)[] = [];
  for (const path of new Set(paths)) graphs.push(await client.describe(path, preference));
  return mergeGraphs(...graphs);
}

/** A container and its children. One unreadable container among them does not take the rest along. */
export async function withChildren(client: Fedora4Client, path: string, inbound = false): Promise<Graph | undefined> {
  try {
    return await client.describe(path, inbound ? PREFER.embeddedAndInbound : PREFER.embedded);
  } catch (error) {
    if (!isUnreadable(error)) throw error;
  }
  const own = await client.describe(path, inbound ? PREFER.wholeAndInbound : PREFER.whole);
  if (!own) return undefined;
  const graphs = [own];
  for (const child of childrenOf(own, path)) {
    const graph = await client.describe(child, inbound ? PREFER.inbound : PREFER.own).catch(async (error) => {
      // Without one of its binaries, the object would look whole and be wrong.
      if (!isUnreadable(error) || nameOf(child) === MANIFEST || (await client.typeOfBytes(child))) throw error;
    });
    if (graph) graphs.push(graph);
  }
  return mergeGraphs(...graphs);
}

/** Adds the object's files that are not its children, and the events of them all. */
export async function withParts(client: Fedora4Client, path: string, graph: Graph, layout: Layout): Promise<Graph> {
  const files = layout.files ? linksOf(statementsOf(graph, path), layout.files.link) : [];
  const elsewhere = files.filter((file) => !graph.has(file));
  const described = mergeGraphs(
    graph,
    await describeAll(client, elsewhere, layout.inboundEvents ? PREFER.inbound : PREFER.own),
  );
  const all = layout.inboundEvents ? mergeGraphs(described, await withChildren(client, path, true)) : described;
  const resources = [path, ...childrenOf(graph, path), ...elsewhere];
  const events = resources.flatMap((resource) => eventPaths(all, resource));
  const missing = events.filter((event) => !graph.has(event) && !isSnapshot(event));
  return mergeGraphs(
    described,
    await describeAll(
      client,
      missing.filter((event) => !event.includes('#')),
    ),
  );
}

/** Adds the object's direct and indirect containers, wherever they lie, with what they hold. */
export async function withMembership(client: Fedora4Client, path: string, graph: Graph): Promise<Graph> {
  const inbound = (await client.describe(path, PREFER.inbound)) ?? new Map();
  const graphs: (Graph | undefined)[] = [graph];
  for (const [container, statements] of inbound) {
    if (container !== path && !isSnapshot(container) && linksOf(statements, MEMBERSHIP_RESOURCE).includes(path))
      graphs.push(await withChildren(client, container));
  }
  return mergeGraphs(...graphs);
}

/** Adds the links that lead to these resources. */
export async function withLinksTo(client: Fedora4Client, paths: readonly string[], graph: Graph): Promise<Graph> {
  return mergeGraphs(graph, await describeAll(client, paths, PREFER.inbound));
}
