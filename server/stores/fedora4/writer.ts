// Writes objects to Fedora 4, and clears away what an interrupted write has left. The caller holds the object's lock.

import type { Logger } from 'pino';
import { metadataTriples } from '../../../translators/fedora3/metadata.ts';
import {
  childrenOf,
  type Graph,
  hasVersions,
  isBinary,
  mergeGraphs,
  statementsOf,
} from '../../../translators/ldp/graph.ts';
import { proxyLayout } from '../../../translators/ldp/layouts/proxy.ts';
import type { Manifest } from '../../../translators/ldp/manifest.ts';
import { purgedBinaries } from '../../../translators/ldp/manifest.ts';
import { pidStatement, statusStatement } from '../../../translators/ldp/mapping/identity.ts';
import type { Mapping } from '../../../translators/ldp/mapping/relationships.ts';
import {
  below,
  isSnapshot,
  isWithin,
  isWithinAny,
  livePath,
  nameIn,
  parentOf,
  snapshotLabel,
  snapshotPath,
} from '../../../translators/ldp/paths.ts';
import { planWrite, type Write } from '../../../translators/ldp/writing/fedora4-plan.ts';
import type { Purge } from '../../../translators/ldp/writing/fedora4-purge-plan.ts';
import { planPurge } from '../../../translators/ldp/writing/fedora4-purge-plan.ts';
import type { LdpRequest } from '../../../translators/ldp/writing/graph-editor.ts';
import { GraphEditor } from '../../../translators/ldp/writing/graph-editor.ts';
import { lostVersions, manifestRequest } from '../../../translators/ldp/writing/plan.ts';
import { messageOf } from '../../../translators/model/errors.ts';
import { datastreamUri, objectUri, pidOfUri } from '../../../translators/model/identifiers.ts';
import { currentVersion, type DigitalObject, findDatastream } from '../../../translators/model/object.ts';
import { isUri, triplesMinus } from '../../../translators/model/triple.ts';
import type { Catalog } from '../../catalog/catalog.ts';
import { type Parsed, parseMetadata } from '../../catalog/metadata-reader.ts';
import type { ObjectRecord } from '../../catalog/record.ts';
import { StoreError } from '../errors.ts';
import type { Contents } from '../ldp/contents.ts';
import { storedIn } from '../ldp/contents.ts';
import type { LdpObjectReading, LdpReading } from '../ldp/object-reader.ts';
import type { Authorisations } from '../ldp/restrictions.ts';
import { NO_AUTHORISATIONS, withRestrictions } from '../ldp/restrictions.ts';
import type { OnTransaction } from '../ldp/transactions.ts';
import type { StoreWriter, Written } from '../store.ts';
import type { Fedora4Client } from './client.ts';
import { eraseBinaries, eraseSnapshots, versionedAmong } from './erasure.ts';
import { withInbound, withMembership } from './graphs.ts';
import { listSnapshots } from './snapshots.ts';
import type { Fedora4Transactions } from './transactions.ts';

export interface WriterParts {
  readonly client: Fedora4Client;
  readonly transactions: Fedora4Transactions;
  readonly contents: Contents;
  readonly catalog: Catalog;
  readonly snapshotEachWrite: boolean;
  readonly log: Logger;
}

export class Fedora4Writer implements StoreWriter {
  readonly #client: Fedora4Client;
  readonly #transactions: Fedora4Transactions;
  readonly #contents: Contents;
  readonly #parts: WriterParts;

  constructor(parts: WriterParts) {
    this.#client = parts.client;
    this.#transactions = parts.transactions;
    this.#contents = parts.contents;
    this.#parts = parts;
  }

  isVacant(path: string): Promise<boolean> {
    return this.#client.isVacant(path);
  }

  async create(path: string, object: DigitalObject, there?: LdpReading): Promise<Written> {
    await this.#transactions.ensureContainer(parentOf(path));
    if (there && !there.graph) await this.#transactions.prepare([{ kind: 'clearTombstone', path }], this.#noting(path));
    const after = await parseMetadata(this.#contents, path, object);
    const mapping = { pid: object.pid, layout: proxyLayout, links: new Map() };
    return this.#write(
      { path, base: this.#client.base, graph: there?.graph ?? new Map(), mapping, after, discard: [] },
      after,
    );
  }

  async update(reading: LdpObjectReading, object: DigitalObject): Promise<Written> {
    const { record, mapping, manifest, unread } = reading;
    if (manifest) await this.#deletePurged(record.path, manifest);
    const graph = await this.#graphToChange(reading, object);
    const after = await parseMetadata(storedIn(this.#contents, record), record.path, object, record);
    const linked = await this.#withTargets(mapping, record, after);
    // Those binaries are gone now, and a new one may take the name of one.
    const erased = new Set(manifest && purgedBinaries(manifest));
    const discard = manifest?.discard.filter((snapshot) => !erased.has(livePath(snapshot))) ?? [];
    const snapshots = await this.#snapshotsAtStake(record, object);
    const place = { path: record.path, base: this.#client.base, graph, mapping: linked };
    return this.#write({ ...place, before: record, after, discard, snapshots, unread }, after, reading.authorisations);
  }

  async purge({
    graph: read,
    mapping: { layout },
    record: { path, object },
    manifest,
  }: LdpObjectReading): Promise<boolean> {
    if (manifest) await this.#deletePurged(path, manifest);
    const binaries = object.datastreams.flatMap(({ binary }) => (binary === undefined ? [] : below(path, binary)));
    const inbound = await withInbound(this.#client, path);
    const linked = await this.#withLinksTo(binaries, mergeGraphs(read, inbound));
    const graph = layout.membership ? await withMembership(this.#client, path, linked, inbound ?? linked) : linked;
    const purge = { path, object, layout, graph, linksKnown: inbound !== undefined };
    const requests = planPurge(purge);
    const removed = new Set(requests.flatMap((request) => (request.kind === 'remove' ? request.path : [])));
    const isRemoved = (resource: string): boolean => isWithinAny(resource, removed);
    const going = [...graph].filter(
      ([each, statements]) => isBinary(statements) && isRemoved(each) && !isSnapshot(each),
    );
    const versioned = await versionedAmong(
      this.#client,
      going.map(([binary]) => binary),
    );
    const hasSnapshots = hasVersions(statementsOf(graph, path)) && childrenOf(graph, path).every(isRemoved);
    if (versioned.length === 0 && !hasSnapshots) await this.#transactions.transact(requests, this.#noting(path));
    else await this.#purgeWithSnapshots(purge, versioned, hasSnapshots, isRemoved(path));
    return !isRemoved(path);
  }

  /** The first commit makes it absent, and recovery repeats whatever is cut short after that. */
  async #purgeWithSnapshots(purge: Purge, binaries: string[], ofContainer: boolean, isRemoved: boolean): Promise<void> {
    const [{ path, object }, noting] = [purge, this.#noting(purge.path)];
    const editor = new GraphEditor(purge.graph);
    for (const statement of [pidStatement(object.pid), statusStatement('purging')]) editor.add(path, statement);
    await this.#transactions.transact(editor.flush(), noting);
    await eraseBinaries(this.#client, this.#transactions, binaries, noting);
    await this.#transactions.transact(
      planPurge({ ...purge, graph: editor.graph, keepsContainer: ofContainer }),
      noting,
    );
    if (!ofContainer) return;
    await eraseSnapshots(this.#client, this.#transactions, path);
    if (isRemoved) await this.#transactions.transact([{ kind: 'remove', path }], noting);
  }

  /** Deletes resources, and first the snapshots of the binaries that go with them. */
  async #erase(path: string, binaries: readonly string[], resources = binaries): Promise<void> {
    if (resources.length === 0) return;
    await eraseBinaries(
      this.#client,
      this.#transactions,
      await versionedAmong(this.#client, binaries),
      this.#noting(path),
    );
    await this.#transactions.transact(
      resources.map((resource): LdpRequest => ({ kind: 'remove', path: resource })),
      this.#noting(path),
    );
  }

  async #deletePurged(path: string, manifest: Manifest): Promise<void> {
    const binaries: string[] = [];
    for (const binary of purgedBinaries(manifest).map((name) => below(path, name)))
      if (isBinary(statementsOf((await this.#client.describe(binary)) ?? new Map(), binary))) binaries.push(binary);
    await this.#erase(path, binaries);
  }

  async fence(path: string): Promise<void> {
    const transaction = await this.#parts.catalog.intents.transactionOf(path);
    if (transaction) await this.#transactions.rollBack(transaction);
  }

  #noting(path: string): OnTransaction {
    return (transaction) => this.#parts.catalog.intents.open(path, transaction);
  }

  async tidy(path: string, reading: LdpReading): Promise<boolean> {
    if (reading.status === 'object') return !!reading.manifest && this.#discardSnapshots(path, reading.manifest);
    if (reading.status !== 'pending' && reading.status !== 'purged') return false;
    const { graph, status, unerased } = reading;
    if (unerased) return this.purge(unerased).then(() => true);
    const children = childrenOf(graph, path);
    const binaries = children.filter((child) => isBinary(statementsOf(graph, child)));
    await this.#erase(path, binaries, status === 'pending' ? [path] : binaries);
    if (status === 'purged' && binaries.length === children.length && hasVersions(statementsOf(graph, path)))
      await eraseSnapshots(this.#client, this.#transactions, path);
    return status === 'pending' || binaries.length > 0;
  }

  /** Deletes the snapshots of purged versions. Every request is safe to repeat. */
  async #discardSnapshots(path: string, manifest: Manifest): Promise<boolean> {
    if (manifest.discard.length === 0) return false;
    await this.#deletePurged(path, manifest);
    for (const snapshot of manifest.discard) {
      const datastream = manifest.object.datastreams.find(
        ({ binary }) => binary !== undefined && isWithin(snapshot, binary),
      );
      if (datastream?.binary === undefined || (await this.#transactions.deleteSnapshot(below(path, snapshot))))
        continue;
      // Fedora 4 keeps the snapshot that was made last, so snapshot the current version anew.
      const [binary, label] = [below(path, datastream.binary), snapshotLabel(currentVersion(datastream))];
      await this.#transactions.deleteSnapshot(snapshotPath(binary, label));
      await this.#transactions.run([{ kind: 'snapshot', path: binary, label }]);
      if (!(await this.#transactions.deleteSnapshot(below(path, snapshot))))
        throw new StoreError(`Fedora 4 will not delete ${path}/${snapshot}`);
    }
    await this.#transactions.transact([manifestRequest(path, { ...manifest, discard: [] })], this.#noting(path));
    return true;
  }

  async #write(write: Write, parsed: Parsed, authorisations: Authorisations = NO_AUTHORISATIONS): Promise<Written> {
    const { preparation, transaction, afterwards, manifest, view, uses } = planWrite(write);
    await this.#transactions.prepare(preparation, this.#noting(write.path));
    await this.#transactions.transact(transaction, this.#noting(write.path));
    const last = transaction.at(-1);
    if (last?.kind === 'put') this.#contents.remember(last.path, last.bytes);
    // The write stands without these, and each is made before its bytes are next replaced.
    await this.#transactions.run(this.#parts.snapshotEachWrite ? afterwards : []).catch((error) => {
      this.#parts.log.warn({ path: write.path }, `What was written has no snapshot yet: ${messageOf(error)}`);
    });
    const record = { path: write.path, ...parsed, object: manifest.object, uses };
    return {
      record: withRestrictions(record, { mapping: write.mapping, view, authorisations }),
      finish: async () => void (await this.#discardSnapshots(write.path, manifest)),
    };
  }

  /** Adds what a reading has no need of: membership containers, and the links to binaries that are to go. */
  async #graphToChange({ graph, mapping, record }: LdpObjectReading, after: DigitalObject): Promise<Graph> {
    const { path, object } = record;
    const going = object.datastreams.flatMap(({ id, binary }) =>
      binary === undefined || findDatastream(after, id) ? [] : below(path, binary),
    );
    const linked = await this.#withLinksTo(going, graph);
    return mapping.layout.membership ? withMembership(this.#client, path, linked) : linked;
  }

  async #withLinksTo(binaries: readonly string[], graph: Graph): Promise<Graph> {
    const graphs: (Graph | undefined)[] = [graph];
    for (const binary of binaries) {
      const inbound = await withInbound(this.#client, binary);
      // Where Fedora 4 cannot say, the catalog knows at least the objects that link to it.
      for (const user of inbound ? [] : await this.#parts.catalog.dependentsOf(binary, 'part'))
        graphs.push(await this.#client.describeWithChildren(user));
      graphs.push(inbound);
    }
    return mergeGraphs(...graphs);
  }

  async #snapshotsAtStake({ path, object: before }: ObjectRecord, after: DigitalObject): Promise<string[]> {
    const snapshots: string[] = [];
    for (const old of before.datastreams) {
      const now = findDatastream(after, old.id);
      if (old.binary !== undefined && (!now || lostVersions(old, now).length > 0))
        snapshots.push(...(await listSnapshots(this.#client, below(path, old.binary))));
    }
    return snapshots.map((snapshot) => nameIn(path, snapshot));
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
      const target =
        pid === undefined || pid === mapping.pid ? undefined : (await this.#parts.catalog.entryOf(pid))?.record;
      if (!target || !isUri(object)) continue;
      const { binary } =
        target.object.datastreams.find(({ id }) => datastreamUri(target.object.pid, id) === object.uri) ?? {};
      const path = object.uri === objectUri(target.object.pid) ? target.path : binary && below(target.path, binary);
      // A link to what has just been deleted would fail the whole write.
      if (path && (await this.#client.describe(path))) links.set(path, object.uri);
    }
    return { ...mapping, links };
  }
}
