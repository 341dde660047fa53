// The reading half of a store that speaks LDP.

import { isBinary, statementsOf } from '../../../translators/ldp/graph.ts';
import type { Layouts } from '../../../translators/ldp/layouts/index.ts';
import { identify } from '../../../translators/ldp/mapping/identity.ts';
import { holdsNoObjects, isHashBranch, pidAt } from '../../../translators/ldp/paths.ts';
import { encodePath } from '../../../translators/ldp/rdf.ts';
import type { DatastreamVersion, DigitalObject } from '../../../translators/model/object.ts';
import type { ObjectRecord } from '../../catalog/record.ts';
import type { Body, ByteRange } from '../../content/bytes.ts';
import type { Glance, ObjectReading, Reading, Resource, StoreReader } from '../store.ts';
import { type LdpClient, PREFER } from './client.ts';
import type { Contents } from './contents.ts';
import type { LdpReading } from './object-reader.ts';
import { nestedContainers, type ObjectReader } from './object-reader.ts';
import { PartReader } from './part-reader.ts';
import { hasChanges, isAbandoned, needsSecondLook } from './reading-checks.ts';
import { accessListKeys } from './restrictions.ts';
import { Salvage } from './salvage.ts';
export interface ReaderParts {
  readonly client: LdpClient;
  readonly layouts: Layouts;
  readonly contents: Contents;
  readonly objects: ObjectReader;
}

export class LdpStoreReader implements StoreReader {
  readonly #parts: ReaderParts;
  readonly #salvage: Salvage;
  readonly #inPart: PartReader;

  constructor(parts: ReaderParts) {
    this.#parts = parts;
    this.#salvage = new Salvage(parts.client, parts.layouts);
    this.#inPart = new PartReader(parts.client, parts.contents);
  }

  placesOf(pid: string): [string, ...string[]] {
    return this.#parts.objects.placesOf(pid);
  }

  async read(path: string, known?: ObjectRecord, { afresh = false } = {}): Promise<Reading & LdpReading> {
    const { client, objects } = this.#parts;
    const read = (): Promise<LdpReading> => objects.read(path, afresh ? undefined : known);
    let reading = await read();
    if (needsSecondLook(reading, known, pidAt(client.root, path) !== undefined)) reading = await read();
    return Object.assign(reading, {
      nested: nestedContainers(path, reading),
      accessLists: accessListKeys(path, statementsOf(reading.graph ?? new Map(), path)),
      hasNativeChanges: hasChanges(reading),
      isAbandoned: isAbandoned(reading),
    });
  }

  mayReadInPart(record: ObjectRecord): boolean {
    return this.#inPart.isWorthwhile(record);
  }

  readChanged(record: ObjectRecord, edited: DigitalObject): Promise<ObjectReading | undefined> {
    return this.#inPart.read(record, edited);
  }

  async glance(path: string): Promise<Glance> {
    const { client, layouts, objects } = this.#parts;
    if (objects.pidPlacedAt(path) !== undefined) return { kind: 'object' };
    if (isHashBranch(client.root, path)) return { kind: 'container' };
    const graph = await client.describe(path);
    if (!graph) return { kind: 'absent', accessLists: [] };
    const statements = statementsOf(graph, path);
    const accessLists = accessListKeys(path, statements);
    if (isBinary(statements)) return { kind: 'binary', accessLists };
    return { kind: identify(path, statements, layouts.at(path)) ? 'object' : 'container', accessLists };
  }

  async *children(path: string): AsyncGenerator<string[]> {
    const { client } = this.#parts;
    for await (const children of client.children(path))
      yield children.filter((child) => !holdsNoObjects(client.root, child));
  }

  openVersion(path: string, entry: DatastreamVersion, range?: ByteRange): Promise<Body> {
    return this.#parts.contents.openVersion(path, entry, range);
  }

  rereadVersion(path: string, entry: DatastreamVersion): Promise<Body> {
    return this.#parts.contents.rereadVersion(path, entry);
  }

  salvagePid(path: string): Promise<string | undefined> {
    return this.#salvage.pidAt(path);
  }

  salvageRecord(path: string, pid: string, id: string): Promise<ObjectRecord | undefined> {
    return this.#salvage.recordFor(path, pid, id);
  }

  async resourceAt(path: string): Promise<Resource | undefined> {
    const { client } = this.#parts;
    const graph = await client.describe(path, PREFER.whole);
    return graph && { url: client.base + encodePath(path), statements: statementsOf(graph, path) };
  }
}
