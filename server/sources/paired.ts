// A live Fedora 3 together with its files. The server answers, and moves and proofs read the disk, which gives the
// bytes that REST cuts or refuses. The files may be an old copy, so the server says whether they are current.

import { isDeepStrictEqual } from 'node:util';
import type { Logger } from 'pino';
import type { Measured } from '../../translators/cutover/measures.ts';
import { FedoraError, messageOf } from '../../translators/model/errors.ts';
import type { DatastreamVersion, DigitalObject } from '../../translators/model/object.ts';
import type { ObjectRecord } from '../catalog/record.ts';
import type { Body, ByteRange } from '../content/bytes.ts';
import type { Intake, Listing, ListingGap, Source } from './source.ts';
import { SourceError } from './source.ts';

/** The server answered, and would answer the same again. */
const isRefusal = (error: unknown): boolean =>
  error instanceof FedoraError && (!(error instanceof SourceError) || (error.status ?? 502) <= 500);

const historyOf = ({ createdDate, lastModifiedDate, datastreams }: DigitalObject): unknown => [
  createdDate,
  lastModifiedDate,
  datastreams.flatMap(({ id, versions }) => versions.map((version) => `${id} ${version.id} ${version.created}`)).sort(),
];

export class PairedSource implements Source {
  readonly name: string;
  readonly #live: Source;
  readonly #storage: Source;
  readonly #log: Logger;
  readonly #fromDisk = new WeakSet<DigitalObject>();

  constructor(live: Source, storage: Source, log: Logger) {
    [this.name, this.#live, this.#storage, this.#log] = [live.name, live, storage, log];
  }

  async start(): Promise<void> {
    await this.#live.start();
    await this.#storage.start();
  }

  ping(): Promise<void> {
    return this.#live.ping();
  }

  check(): Promise<void> {
    return this.#live.check();
  }

  /** The files add the objects that Fedora 3 serves and its search does not list. */
  async list(listing: Listing): Promise<ListingGap | undefined> {
    const gap = await this.#live.list(listing);
    const isListed = await this.#storage.list(listing).then(
      (own) => !own?.isBlind,
      (error) => (error instanceof SourceError ? void this.#log.warn(error.message) : Promise.reject(error)),
    );
    return gap && isListed
      ? { reason: `${gap.reason}. The objects in its storage have been added`, isBlind: false }
      : gap;
  }

  listChanged(listing: Listing): Promise<boolean> {
    return this.#live.listChanged(listing);
  }

  async stored(pid: string): Promise<DigitalObject | undefined> {
    const onDisk = await this.#storage.stored(pid).catch((error: unknown) => messageOf(error));
    const ours = typeof onDisk === 'string' ? undefined : onDisk;
    const theirs = await this.#live
      .stored(pid)
      .catch((error) => (ours && isRefusal(error) ? ours : Promise.reject(error)));
    if (!theirs) return undefined;
    if (ours && isDeepStrictEqual(historyOf(ours), historyOf(theirs))) {
      this.#fromDisk.add(ours);
      return ours;
    }
    const reason = typeof onDisk === 'string' ? onDisk : 'The storage does not have it as Fedora 3 has it now';
    this.#log.warn({ pid }, `${reason}. It is read from Fedora 3`);
    return theirs;
  }

  record(pid: string, wasThere?: boolean): Promise<ObjectRecord | undefined> {
    return this.#live.record(pid, wasThere);
  }

  open(pid: string, entry: DatastreamVersion, range?: ByteRange): Promise<Body> {
    return this.#live.open(pid, entry, range);
  }

  /** A version counts as missing only if the server cannot give it either. */
  async whole(stored: DigitalObject, intake: Intake): Promise<DigitalObject> {
    if (!this.#fromDisk.has(stored)) return this.#live.whole(stored, intake);
    const found = await this.#storage.whole(stored, intake);
    const isWhole = found.datastreams.every(({ versions }) =>
      versions.every(({ content }) => !(content as Measured).isMissing),
    );
    return isWhole
      ? found
      : this.#live.whole(stored, intake).catch((error) => (isRefusal(error) ? found : Promise.reject(error)));
  }

  addresses(): Promise<readonly string[]> {
    return this.#live.addresses();
  }

  lastPids(only: string | undefined, known?: readonly string[]): Promise<string[]> {
    return this.#live.lastPids(only, known);
  }

  async close(): Promise<void> {
    await Promise.all([this.#live.close(), this.#storage.close()]);
  }
}
