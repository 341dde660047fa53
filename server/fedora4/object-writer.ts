// Writes objects to Fedora 4, and clears away what an interrupted write has left. The caller holds the object's lock.
import { metadataTriples } from '../../translators/fedora3/metadata.ts';
import type { Step } from '../../translators/fedora4/draft.ts';
import { childrenOf, isBinary, statementsOf } from '../../translators/fedora4/graph.ts';
import { proxyLayout } from '../../translators/fedora4/layouts/proxy.ts';
import type { Manifest } from '../../translators/fedora4/manifest.ts';
import { isWithin, parentOf, snapshotLabel, snapshotPath } from '../../translators/fedora4/paths.ts';
import { planPurge } from '../../translators/fedora4/purge-plan.ts';
import type { Mapping } from '../../translators/fedora4/relationships.ts';
import { lostVersions, manifestStep, planWrite, type Write } from '../../translators/fedora4/write-plan.ts';
import { datastreamUri, objectUri, pidOfUri } from '../../translators/model/identifiers.ts';
import { currentVersion, type DigitalObject, findDatastream } from '../../translators/model/object.ts';
import { isUri, triplesMinus } from '../../translators/model/triple.ts';
import type { Catalog, ObjectRecord } from '../catalog/catalog.ts';
import { type Fedora4Client, PREFER } from './client.ts';
import { Fedora4Error } from './connection.ts';
import type { Contents } from './contents.ts';
import { type Parsed, parseMetadata } from './metadata-reader.ts';
import type { ObjectReading, Reading } from './object-reader.ts';
import { listSnapshots } from './snapshots.ts';
import type { StepRunner } from './steps.ts';

export interface Written {
  readonly record: ObjectRecord;
  readonly manifest: Manifest;
}

export class ObjectWriter {
  readonly #client: Fedora4Client;
  readonly #steps: StepRunner;
  readonly #contents: Contents;
  readonly #catalog: Catalog;

  constructor(client: Fedora4Client, steps: StepRunner, contents: Contents, catalog: Catalog) {
    this.#client = client;
    this.#steps = steps;
    this.#contents = contents;
    this.#catalog = catalog;
  }

  /** `there` is nothing, or a container that a purge has emptied. */
  async create(path: string, object: DigitalObject, there: Reading): Promise<Written> {
    await this.#steps.ensureContainer(parentOf(path));
    if (!there.graph) await this.#steps.run([{ kind: 'clearTombstone', path }]);
    const after = await parseMetadata(this.#contents, path, object);
    const mapping = { pid: object.pid, layout: proxyLayout, links: new Map() };
    return this.#write(
      { path, base: this.#client.base, graph: there.graph ?? new Map(), mapping, after, discard: [] },
      after,
    );
  }

  async update({ record, graph, mapping, manifest }: ObjectReading, object: DigitalObject): Promise<Written> {
    const after = await parseMetadata(this.#contents, record.path, object, record);
    const linked = await this.#withTargets(mapping, record, after);
    const discard = manifest?.discard ?? [];
    const snapshots = await this.#snapshotsAtStake(record, object);
    return this.#write(
      { path: record.path, base: this.#client.base, graph, mapping: linked, before: record, after, discard, snapshots },
      after,
    );
  }

  /** Says whether an emptied container stays. */
  async purge({ pid, record: { path, object } }: ObjectReading): Promise<boolean> {
    const graph = await this.#client.describe(path, PREFER.embeddedAndInbound);
    if (!graph) return false;
    const steps = planPurge({
      path,
      pid,
      graph,
      datastreams: object.datastreams.map(({ binary }) => `${path}/${binary}`),
    });
    await this.#steps.transact(steps);
    return !steps.some((step) => step.kind === 'remove' && step.path === path);
  }

  /** Says whether there was anything to clear away. */
  async tidy(path: string, reading: Reading): Promise<boolean> {
    if (reading.status === 'object') return !!reading.manifest && this.discardSnapshots(path, reading.manifest);
    if (reading.status !== 'pending' && reading.status !== 'purged') return false;
    const { graph, status } = reading;
    const leftovers =
      status === 'pending' ? [path] : childrenOf(graph, path).filter((child) => isBinary(statementsOf(graph, child)));
    if (leftovers.length > 0)
      await this.#steps.transact(leftovers.map((leftover): Step => ({ kind: 'remove', path: leftover })));
    return leftovers.length > 0;
  }

  /** Deletes the snapshots of purged versions. Every step is safe to repeat. */
  async discardSnapshots(path: string, manifest: Manifest): Promise<boolean> {
    if (manifest.discard.length === 0) return false;
    for (const snapshot of manifest.discard) {
      if (await this.#steps.deleteSnapshot(`${path}/${snapshot}`)) continue;
      // Fedora 4 keeps the snapshot that was made last, so snapshot the current version anew.
      const datastream = manifest.object.datastreams.find(
        ({ binary }) => binary !== undefined && isWithin(snapshot, binary),
      );
      if (!datastream) continue;
      const [binary, label] = [`${path}/${datastream.binary}`, snapshotLabel(currentVersion(datastream))];
      await this.#steps.deleteSnapshot(snapshotPath(binary, label));
      await this.#steps.run([{ kind: 'snapshot', path: binary, label }]);
      if (!(await this.#steps.deleteSnapshot(`${path}/${snapshot}`)))
        throw new Fedora4Error(`Fedora 4 will not delete ${path}/${snapshot}`);
    }
    await this.#steps.transact([manifestStep(path, { ...manifest, discard: [] })]);
    return true;
  }

  async #write(write: Write, { metadata, problems }: Parsed): Promise<Written> {
    const { preparation, transaction, manifest } = planWrite(write);
    await this.#steps.run(preparation);
    await this.#steps.transact(transaction);
    const last = transaction.at(-1);
    if (last?.kind === 'put') this.#contents.remember(last.path, last.bytes);
    return { manifest, record: { path: write.path, object: manifest.object, metadata, problems } };
  }

  async #snapshotsAtStake({ path, object: before }: ObjectRecord, after: DigitalObject): Promise<string[]> {
    const snapshots: string[] = [];
    for (const old of before.datastreams) {
      const now = findDatastream(after, old.id);
      if (old.binary !== undefined && now && lostVersions(old, now).length > 0)
        snapshots.push(...(await listSnapshots(this.#client, `${path}/${old.binary}`)));
    }
    return snapshots.map((snapshot) => snapshot.slice(path.length + 1));
  }

  /** Adds the resources that new relationships should link to, in a layout that links resources. */
  async #withTargets(mapping: Mapping, before: Parsed, after: Parsed): Promise<Mapping> {
    if (!mapping.layout.linksResources) return mapping;
    const links = new Map(mapping.links);
    for (const { object } of triplesMinus(
      metadataTriples(mapping.pid, after.metadata),
      metadataTriples(mapping.pid, before.metadata),
    )) {
      const pid = isUri(object) ? pidOfUri(object.uri) : undefined;
      const target = pid === undefined || pid === mapping.pid ? undefined : (await this.#catalog.entryOf(pid))?.record;
      if (!target || !isUri(object)) continue;
      const { binary } =
        target.object.datastreams.find(({ id }) => datastreamUri(target.object.pid, id) === object.uri) ?? {};
      const path = object.uri === objectUri(target.object.pid) ? target.path : binary && `${target.path}/${binary}`;
      // A link to what has just been deleted would fail the whole write.
      if (path && (await this.#client.describe(path))) links.set(path, object.uri);
    }
    return { ...mapping, links };
  }
}
