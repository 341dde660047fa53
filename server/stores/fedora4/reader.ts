// Reads objects from Fedora 4, where their parts may lie anywhere and their history is in snapshots.

import type { Graph } from '../../../translators/ldp/graph.ts';
import { HAS_PARENT, hasVersions, linesOf, linksOf, statementsOf } from '../../../translators/ldp/graph.ts';
import type { Layout } from '../../../translators/ldp/layouts/layout.ts';
import type { Manifest } from '../../../translators/ldp/manifest.ts';
import { purgedBinaries } from '../../../translators/ldp/manifest.ts';
import { below } from '../../../translators/ldp/paths.ts';
import { withStatedTriples } from '../../../translators/ldp/reading/amendments.ts';
import { dependenciesOf } from '../../../translators/ldp/reading/dependencies.ts';
import type { Sighting } from '../../../translators/ldp/reading/history.ts';
import { migratedObject } from '../../../translators/ldp/reading/migrated.ts';
import { layoutDigest } from '../../../translators/ldp/reading/value-digests.ts';
import type { BinaryView } from '../../../translators/ldp/reading/view.ts';
import { GraphEditor } from '../../../translators/ldp/writing/graph-editor.ts';
import { knownIds } from '../../../translators/ldp/writing/plan.ts';
import { sha1 } from '../../../translators/model/content.ts';
import { parseMetadata } from '../../catalog/metadata-reader.ts';
import type { ObjectRecord } from '../../catalog/record.ts';
import type { Description, LdpObjectReading } from '../ldp/object-reader.ts';
import { ObjectReader } from '../ldp/object-reader.ts';
import { withRestrictions } from '../ldp/restrictions.ts';
import { AuthorisationReader } from './authorisations.ts';
import type { Fedora4Client } from './client.ts';
import { withParts } from './graphs.ts';
import { readBinarySnapshots, readObjectSnapshots } from './snapshots.ts';

function withoutPurged(graph: Graph, path: string, manifest: Manifest | undefined): Graph {
  const purged = manifest ? purgedBinaries(manifest) : [];
  if (purged.length === 0) return graph;
  const editor = new GraphEditor(graph);
  for (const name of purged) editor.delete(below(path, name));
  return editor.graph;
}

export class Fedora4Reader extends ObjectReader<Fedora4Client> {
  protected async survey(
    path: string,
    children: Graph,
    pid: string,
    layout: Layout,
    manifest?: Manifest,
  ): Promise<Description> {
    const ids = knownIds(manifest?.object);
    const graph = withoutPurged(await withParts(this.client, path, children, layout), path, manifest);
    const [parent] = linksOf(statementsOf(graph, path), HAS_PARENT);
    const nesting = parent === undefined ? undefined : await this.links.nestingIn(parent, layout);
    const { view, mapping } = await this.view(path, graph, { pid, layout, nesting, links: new Map() }, ids);
    const authorisations = await new AuthorisationReader(this.client, this.links).read(path, graph, view, layout);
    return { graph, view, mapping, authorisations, uses: dependenciesOf(graph, path, mapping, view) };
  }

  protected snapshotsOf(
    path: string,
    binaries: readonly BinaryView[],
    layout: Layout,
  ): Promise<Map<string, Sighting[]>> {
    return readBinarySnapshots(this.client, path, binaries, layout);
  }

  protected async readMigrated(
    path: string,
    children: Graph,
    pid: string,
    layout: Layout,
    known?: ObjectRecord,
  ): Promise<LdpObjectReading> {
    const { uses, ...survey } = await this.survey(path, children, pid, layout);
    const { graph, view, mapping } = survey;
    const fingerprint = sha1(
      JSON.stringify([
        layoutDigest(layout),
        mapping.nesting,
        survey.authorisations,
        [...mapping.links].sort(),
        linesOf(graph),
      ]),
    );
    if (known?.fingerprint === fingerprint) return { status: 'object', pid, ...survey, record: known };

    const objectSnapshots = [];
    const versioned = layout.objectSnapshots && hasVersions(statementsOf(graph, path));
    for (const [snapshot, frozen] of versioned ? await readObjectSnapshots(this.client, path) : []) {
      objectSnapshots.push({
        snapshot: snapshot.slice(path.length + 1),
        view: (await this.view(snapshot, frozen, { ...mapping, links: new Map() })).view,
      });
    }
    const binarySnapshots = await readBinarySnapshots(this.client, path, view.binaries, layout);
    const audit = await this.readAudit(path, graph, view);
    const object = migratedObject({
      pid,
      view,
      objectSnapshots,
      binarySnapshots,
      auditTrail: 'value' in audit ? audit.value : [],
    });
    const stored = await parseMetadata(this.contents, path, object, known);
    const whole = withStatedTriples(object, stored.metadata, view, stored.problems);
    const parsed = whole === object ? stored : await parseMetadata(this.contents, path, whole, stored);
    if ('problem' in audit) parsed.problems.AUDIT = audit.problem;
    return {
      status: 'object',
      pid,
      ...survey,
      record: withRestrictions({ path, ...parsed, uses, fingerprint }, survey),
    };
  }
}
