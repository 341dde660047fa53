// Writes objects to Fedora 6. Each write is one transaction, so only an erasure can leave anything to clear away.

import { proxyLayout } from '../../../translators/ldp/layouts/proxy.ts';
import { parentOf } from '../../../translators/ldp/paths.ts';
import type { Fedora6Write } from '../../../translators/ldp/writing/fedora6-plan.ts';
import { planFedora6Write } from '../../../translators/ldp/writing/fedora6-plan.ts';
import type { LdpRequest } from '../../../translators/ldp/writing/graph-editor.ts';
import { refused } from '../../../translators/model/errors.ts';
import type { DigitalObject } from '../../../translators/model/object.ts';
import type { Catalog } from '../../catalog/catalog.ts';
import type { Parsed } from '../../catalog/metadata-reader.ts';
import { parseMetadata } from '../../catalog/metadata-reader.ts';
import type { Contents } from '../ldp/contents.ts';
import { storedIn } from '../ldp/contents.ts';
import type { LdpObjectReading, LdpReading } from '../ldp/object-reader.ts';
import { nestedContainers } from '../ldp/object-reader.ts';
import { NO_AUTHORISATIONS, withRestrictions } from '../ldp/restrictions.ts';
import type { StoreWriter, Written } from '../store.ts';
import type { Fedora6Client } from './client.ts';
import { copyPath, type Fedora6Reader } from './reader.ts';
import type { Fedora6Transactions } from './transactions.ts';
export interface WriterParts {
  readonly client: Fedora6Client;
  readonly transactions: Fedora6Transactions;
  readonly reader: Fedora6Reader;
  readonly contents: Contents;
  readonly catalog: Catalog;
}

export class Fedora6Writer implements StoreWriter {
  readonly #parts: WriterParts;

  constructor(parts: WriterParts) {
    this.#parts = parts;
  }

  isVacant(path: string): Promise<boolean> {
    return this.#parts.client.isVacant(path);
  }

  async create(path: string, object: DigitalObject): Promise<Written> {
    const { transactions, contents } = this.#parts;
    await transactions.ensureContainer(parentOf(path));
    const after = await parseMetadata(contents, path, object);
    const mapping = { pid: object.pid, layout: proxyLayout, links: new Map() };
    return this.#write(path, { path, graph: new Map(), mapping, after }, after);
  }

  async update(reading: LdpObjectReading, object: DigitalObject): Promise<Written> {
    const { record, mapping, graph, manifest, isDeleted, unread } = reading;
    const { path } = record;
    const after = await parseMetadata(storedIn(this.#parts.contents, record), path, object, record);
    const write = { path, graph, mapping, before: record, after, written: manifest?.object, unread };
    if (!isDeleted) return this.#write(path, write, after);
    // It comes back as the kind of resource that it was.
    const isGroup = await this.#parts.client.wasGroup(path);
    return this.#write(path, { ...write, graph: new Map(), from: { path, graph } }, after, isGroup);
  }

  async purge(reading: LdpObjectReading): Promise<boolean> {
    const { path, object } = reading.record;
    refuseNested(reading, 'purged');
    // A copy that an erasure has left would otherwise take the object's place.
    if (await this.#parts.client.kindAt(copyPath(path))) await this.#remove(path, copyPath(path), object);
    await this.#remove(path, path, object);
    return false;
  }

  /** OCFL keeps every byte that an object ever had, so the object is made anew. A whole copy exists at each moment. */
  async eraseHistory(reading: LdpObjectReading): Promise<void> {
    const { path } = reading.record;
    refuseNested(reading, 'rewritten');
    await this.tidy(path, reading);
    await this.#copy(path, reading, copyPath(path));
    await this.#remove(path, path, reading.record.object);
    await this.tidy(path, { status: 'absent' });
  }

  async fence(path: string): Promise<void> {
    const transaction = await this.#parts.catalog.intents.transactionOf(path);
    if (transaction) await this.#parts.transactions.rollBack(transaction);
  }

  async tidy(path: string, reading: LdpReading): Promise<boolean> {
    const { client, reader } = this.#parts;
    if (!(await client.kindAt(copyPath(path)))) return false;
    const whole = reading.status === 'object' ? reading : await reader.read(copyPath(path));
    if (whole.status !== 'object' || (whole !== reading && (await client.kindAt(path)))) return false;
    if (whole !== reading) await this.#copy(path, whole, path);
    await this.#remove(path, copyPath(path), whole.record.object);
    return true;
  }

  /** Fedora 6 checks the bytes of each version against their digest as it takes them. */
  #copy(intent: string, { record, graph, mapping }: LdpObjectReading, path: string): Promise<Written> {
    const write = {
      path,
      graph: new Map(),
      mapping,
      before: record,
      after: record,
      from: { path: record.path, graph },
    };
    return this.#write(intent, write, record);
  }

  #remove(intent: string, path: string, object: DigitalObject): Promise<void> {
    return this.#transact(intent, [{ kind: 'remove', path }], object);
  }

  #transact(intent: string, requests: readonly LdpRequest[], { datastreams }: DigitalObject): Promise<void> {
    const { transactions, catalog } = this.#parts;
    const earlier = datastreams.flatMap(({ versions }) => versions.filter(({ snapshot }) => snapshot));
    const opened = (transaction: string): Promise<void> => catalog.intents.open(intent, transaction);
    return transactions.transact(requests, opened, datastreams.length + earlier.length);
  }

  async #write(intent: string, write: Omit<Fedora6Write, 'base'>, parsed: Parsed, isGroup = true): Promise<Written> {
    const { client, contents } = this.#parts;
    const { path, mapping } = write;
    const { transaction, manifest, view, uses } = planFedora6Write({ ...write, base: client.base });
    const requests = transaction.map((each) =>
      each.kind === 'create' && each.path === path ? { ...each, isGroup } : each,
    );
    await this.#transact(intent, requests, manifest.object);
    const last = transaction.at(-1);
    if (last?.kind === 'put') contents.remember(last.path, last.bytes);
    const record = { path, ...parsed, object: manifest.object, uses };
    return {
      record: withRestrictions(record, { mapping, view, authorisations: NO_AUTHORISATIONS }),
      finish: async () => {},
    };
  }
}

function refuseNested(reading: LdpObjectReading, doing: string): void {
  const [nested] = nestedContainers(reading.record.path, reading);
  if (nested)
    throw refused(
      `${reading.pid} cannot be ${doing}, since another application has put the container ${nested} in it. Delete that first`,
    );
}
