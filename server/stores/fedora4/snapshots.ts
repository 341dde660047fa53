// Fetches the snapshots in which migrated history lies.

import { dateOf, type Graph, linksOf, statementsOf } from '../../../translators/ldp/graph.ts';
import type { Layout } from '../../../translators/ldp/layouts/layout.ts';
import { below, nameIn, nameOf } from '../../../translators/ldp/paths.ts';
import type { Sighting } from '../../../translators/ldp/reading/history.ts';
import { type BinaryView, binaryView } from '../../../translators/ldp/reading/view.ts';
import { NS } from '../../../translators/model/vocabulary.ts';
import { PREFER } from '../ldp/client.ts';
import type { Fedora4Client } from './client.ts';

/** The paths of a resource's snapshots, oldest first. */
export async function listSnapshots(client: Fedora4Client, path: string): Promise<string[]> {
  const graph = await client.versions(path);
  const created = (snapshot: string): number => dateOf(statementsOf(graph, snapshot), `${NS.fedora}created`) ?? 0;
  return linksOf(statementsOf(graph, path), `${NS.fedora}hasVersion`).sort(
    (a, b) => created(a) - created(b) || a.localeCompare(b, 'en', { numeric: true }),
  );
}

async function describeEach(
  client: Fedora4Client,
  paths: readonly string[],
  preference: string,
): Promise<[string, Graph][]> {
  const graphs: [string, Graph][] = [];
  for (const path of paths) {
    const graph = await client.describe(path, preference);
    if (graph) graphs.push([path, graph]);
  }
  return graphs;
}

/** The snapshots of a whole object that migration-utils made, each by its path. */
export async function readObjectSnapshots(client: Fedora4Client, path: string): Promise<[string, Graph][]> {
  const imported = (await listSnapshots(client, path)).filter((snapshot) =>
    /^imported-version-\d+$/.test(nameOf(snapshot)),
  );
  return describeEach(client, imported.sort(new Intl.Collator('en', { numeric: true }).compare), PREFER.embedded);
}

/** The snapshots of each of these binaries, by its name. An embedded description does not say which have any. */
export async function readBinarySnapshots(
  client: Fedora4Client,
  path: string,
  binaries: readonly BinaryView[],
  layout: Layout,
): Promise<Map<string, Sighting[]>> {
  const sightings = new Map<string, Sighting[]>();
  for (const { name, id } of binaries.filter(({ isContainer }) => !isContainer)) {
    const graphs = await describeEach(client, await listSnapshots(client, below(path, name)), PREFER.own);
    sightings.set(
      name,
      graphs.map(([snapshot, graph]) => ({
        binary: binaryView(graph, snapshot, layout, name, id),
        snapshot: nameIn(path, snapshot),
      })),
    );
  }
  return sightings;
}
