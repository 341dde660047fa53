// Reads objects from Fedora 6, where all of an object lies in its container.

import { isAuditId, readAuditTrail } from '../../../translators/fedora3/datastreams/audit.ts';
import { METADATA_IDS } from '../../../translators/fedora3/metadata.ts';
import type { Graph } from '../../../translators/ldp/graph.ts';
import {
  bytesOf,
  CONTAINS,
  childrenOf,
  dateOf,
  lastChange,
  linesOf,
  statementsOf,
  textsOf,
} from '../../../translators/ldp/graph.ts';
import type { Layout } from '../../../translators/ldp/layouts/layout.ts';
import { migrationUtils6 } from '../../../translators/ldp/layouts/migration-utils-6.ts';
import type { Manifest } from '../../../translators/ldp/manifest.ts';
import { below, livePath, nameOf, parentOf } from '../../../translators/ldp/paths.ts';
import { withStatedTriples } from '../../../translators/ldp/reading/amendments.ts';
import { dependenciesOf } from '../../../translators/ldp/reading/dependencies.ts';
import type { Sighting } from '../../../translators/ldp/reading/history.ts';
import { rebuiltDatastream } from '../../../translators/ldp/reading/migrated.ts';
import type { BinaryHistory } from '../../../translators/ldp/reading/migration-utils-6.ts';
import {
  asInlineXml,
  extPropertiesOf,
  mayBeInline,
  missingVersions,
  NEVER_KEPT,
  nativeTriplesOf,
  recoveredDatastream,
} from '../../../translators/ldp/reading/migration-utils-6.ts';
import type { BinaryView } from '../../../translators/ldp/reading/view.ts';
import { binaryView } from '../../../translators/ldp/reading/view.ts';
import { knownIds } from '../../../translators/ldp/writing/plan.ts';
import { fromText, sha1, sizeOf } from '../../../translators/model/content.ts';
import type { Instant } from '../../../translators/model/dates.ts';
import { isDatastreamId, isPid } from '../../../translators/model/identifiers.ts';
import type { AuditRecord, Datastream, Version } from '../../../translators/model/object.ts';
import { changeDates, findDatastream, parseState } from '../../../translators/model/object.ts';
import { NS } from '../../../translators/model/vocabulary.ts';
import { parseMetadata, tryDocument } from '../../catalog/metadata-reader.ts';
import type { ObjectRecord } from '../../catalog/record.ts';
import { SMALL_BYTES, toBuffer } from '../../content/bytes.ts';
import type { Description, LdpObjectReading, LdpReading } from '../ldp/object-reader.ts';
import { ObjectReader } from '../ldp/object-reader.ts';
import { NO_AUTHORISATIONS, withRestrictions } from '../ldp/restrictions.ts';
import type { Fedora6Client } from './client.ts';
import { deletedHistory, formerChildren, lastMemento, liveHistory, mementoStates, wasOnlyHidden } from './history.ts';
/** Where an object waits while its history is being erased. */
export const copyPath = (path: string): string => `${path}~copy`;

export class Fedora6Reader extends ObjectReader<Fedora6Client> {
  /** migration-utils names a container by its PID. Names that start with `fcr:` are Fedora's own. */
  override placesOf(pid: string): [string, ...string[]] {
    return pid.startsWith('fcr:') ? super.placesOf(pid) : [...super.placesOf(pid), `${this.client.root}/${pid}`];
  }

  override pidPlacedAt(path: string): string | undefined {
    return super.pidPlacedAt(path) ?? (parentOf(path) === this.client.root ? [nameOf(path)].find(isPid) : undefined);
  }

  protected async survey(
    path: string,
    graph: Graph,
    pid: string,
    layout: Layout,
    manifest?: Manifest,
  ): Promise<Description> {
    const { view, mapping } = await this.view(
      path,
      graph,
      { pid, layout, links: new Map() },
      knownIds(manifest?.object),
    );
    return {
      graph,
      view,
      mapping,
      authorisations: NO_AUTHORISATIONS,
      uses: dependenciesOf(graph, path, mapping, view),
    };
  }

  protected async snapshotsOf(
    path: string,
    binaries: readonly BinaryView[],
    layout: Layout,
  ): Promise<Map<string, Sighting[]>> {
    const sightings = new Map<string, Sighting[]>();
    for (const { name, id, changed } of binaries) {
      const states = await mementoStates(this.client, below(path, name));
      // The memento of the live bytes may yet be hidden by another of the same second.
      const earlier = states.filter(({ statements }) => lastChange(statements).date < changed.date);
      sightings.set(
        name,
        earlier.map(({ statements, snapshot }) => ({
          binary: binaryView(new Map([[name, statements]]), name, layout, name, id),
          snapshot,
        })),
      );
    }
    return sightings;
  }

  /** A tombstone may be an object that Fedora 3 had marked as deleted. */
  protected override async readAbsent(path: string, known?: ObjectRecord): Promise<LdpReading> {
    const pid = this.pidPlacedAt(path);
    if (pid === undefined) return { status: 'absent' };
    if (known && (await this.client.kindAt(copyPath(path))) === 'group')
      return { status: 'damaged', pid, reason: 'the erasure of its history was cut short, and is being finished' };
    const graph = nameOf(path) === pid && (await lastMemento(this.client, path));
    const statements = graph ? statementsOf(graph, path) : [];
    const [state = ''] = textsOf(statements, `${NS.model}state`);
    if (!graph || textsOf(statements, `${NS.proxy}pid`).length > 0 || !wasOnlyHidden(parseState(state)))
      return { status: 'absent' };
    const names = childrenOf(graph, path).map((child) => nameOf(livePath(child)));
    const own = new Map([[path, statements.filter(({ predicate }) => predicate !== CONTAINS)]]);
    const reading = await this.#recover(path, own, pid, known, [
      ...names,
      ...((await this.client.ocfl?.childrenOf(path)) ?? []),
    ]);
    return { ...reading, isDeleted: true };
  }

  protected async readMigrated(
    path: string,
    graph: Graph,
    pid: string,
    layout: Layout,
    known?: ObjectRecord,
  ): Promise<LdpReading> {
    if (layout === migrationUtils6) return this.#recover(path, graph, pid, known);
    return { status: 'damaged', pid, graph, reason: 'it has no manifest' };
  }

  /** `deleted` names the children of a container that is itself deleted. */
  async #recover(
    path: string,
    graph: Graph,
    pid: string,
    known?: ObjectRecord,
    deleted?: string[],
  ): Promise<LdpObjectReading> {
    const { uses, ...description } = await this.survey(path, graph, pid, migrationUtils6);
    const { view, mapping } = description;
    const fingerprint = sha1(JSON.stringify([Boolean(this.client.ocfl), [...mapping.links].sort(), linesOf(graph)]));
    if (known?.fingerprint === fingerprint) return { status: 'object', pid, ...description, record: known };

    const audit = deleted ? await this.#deletedAudit(path) : await this.readAudit(path, graph, view);
    const auditTrail = 'value' in audit ? audit.value : [];
    const histories: BinaryHistory[] = [];
    for (const { name } of view.binaries) histories.push(await liveHistory(this.client, graph, below(path, name)));
    const former = deleted ?? (await formerChildren(this.client, path, view.lastModifiedDate ?? 0));
    for (const name of new Set([...former, ...auditTrail.map(({ componentId }) => componentId)])) {
      if (!isDatastreamId(name) || isAuditId(name) || graph.has(below(path, name))) continue;
      const history = await deletedHistory(this.client, below(path, name));
      if (history) histories.push(history);
    }
    const datastreams: Datastream[] = [];
    const firstDates = new Map<string, Instant>();
    for (const history of histories) {
      const datastream = recoveredDatastream(history, auditTrail, view.createdDate);
      if (!deleted && !datastream.binary && !wasOnlyHidden(datastream.state)) continue;
      firstDates.set(datastream.id, dateOf(history.states.at(-1)?.statements ?? [], `${NS.fedora}created`) ?? 0);
      datastreams.push((mayBeInline(datastream, auditTrail) && (await this.#asInline(path, datastream))) || datastream);
    }
    datastreams.sort((a, b) => (firstDates.get(a.id) ?? 0) - (firstDates.get(b.id) ?? 0));

    const { label, state = 'A', ownerId, createdDate, changed } = view;
    const lastModifiedDate = Math.max(
      view.lastModifiedDate ?? 0,
      changed.date,
      changeDates({ datastreams }).at(-1) ?? 0,
    );
    const object = {
      pid,
      state,
      label,
      ownerId,
      createdDate,
      lastModifiedDate,
      extProperties: [],
      datastreams,
      auditTrail,
    };
    const held = await parseMetadata(this.contents, path, object, known);
    const native = nativeTriplesOf(pid, view, held.metadata);
    const rebuilt = METADATA_IDS.filter((id) => !findDatastream(object, id)).flatMap(
      (id) => rebuiltDatastream(pid, id, id === 'DC' ? view : native, []) ?? [],
    );
    const stored = await parseMetadata(
      this.contents,
      path,
      { ...object, datastreams: [...rebuilt, ...datastreams] },
      held,
    );
    const isUntouched = changed.date === view.lastModifiedDate && !stored.problems['RELS-EXT'];
    const extProperties = isUntouched ? extPropertiesOf(pid, view, stored.metadata) : [];
    const whole = withStatedTriples({ ...stored.object, extProperties }, stored.metadata, native, stored.problems);
    const parsed = await parseMetadata(this.contents, path, whole, stored);
    if ('problem' in audit) parsed.problems.AUDIT = audit.problem;
    const losses = [...missingVersions(whole, firstDates), NEVER_KEPT];
    const record = { path, ...parsed, uses, fingerprint, losses };
    return { status: 'object', pid, ...description, record: withRestrictions(record, description) };
  }

  async #deletedAudit(path: string): Promise<{ value: AuditRecord[] } | { problem: string }> {
    const { statements = [], snapshot = '' } =
      (await deletedHistory(this.client, `${path}/AUDIT`))?.states.at(-1) ?? {};
    const bytes = bytesOf(statements);
    return bytes
      ? tryDocument(bytes, () => this.contents.open(below(path, snapshot), bytes), readAuditTrail)
      : { value: [] };
  }

  async #asInline(path: string, datastream: Datastream): Promise<Datastream | undefined> {
    const versions: Version[] = [];
    for (const version of datastream.versions) {
      if (sizeOf(version.content) > SMALL_BYTES) return undefined;
      const bytes = await toBuffer(await this.contents.openVersion(path, { datastream, version }));
      const text = asInlineXml(bytes);
      if (text === undefined) return undefined;
      versions.push(text === bytes.toString() ? version : { ...version, content: fromText(text), snapshot: undefined });
    }
    return { ...datastream, controlGroup: 'X', versions };
  }
}
