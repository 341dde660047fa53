// A live Fedora 3 as the source.

import { isTimeout, refused } from '../../../translators/model/errors.ts';
import type { DatastreamVersion, DigitalObject } from '../../../translators/model/object.ts';
import type { Catalog } from '../../catalog/catalog.ts';
import type { ObjectRecord } from '../../catalog/record.ts';
import type { Body, ByteRange } from '../../content/bytes.ts';
import type { ConnectionOptions } from '../../stores/ldp/connection.ts';
import type { Intake, Listing, ListingGap, Source } from '../source.ts';
import { Fedora3Connection, Fedora3Error } from './connection.ts';
import { Fedora3Lister } from './lister.ts';
import { isRegistered } from './listing.ts';
import { Management } from './management.ts';
import { Fedora3Reader } from './reader.ts';

export class Fedora3Source implements Source {
  readonly name = 'Fedora 3';
  /** For what only a live server can do: take writes, and answer for itself. */
  readonly connection: Fedora3Connection;
  readonly reader: Fedora3Reader;
  readonly #lister: Fedora3Lister;
  #addresses: readonly string[] | undefined;

  constructor(options: ConnectionOptions, catalog: Catalog) {
    this.connection = new Fedora3Connection(options);
    this.reader = new Fedora3Reader(this.connection);
    this.#lister = new Fedora3Lister(catalog, this.connection, () => this.check());
  }

  async start(): Promise<void> {
    await this.check().catch((error) => {
      if (error instanceof Fedora3Error && [401, 403, 404].includes(error.status ?? 0))
        throw new Error(
          `--fedora3 must be the /fedora URL of a Fedora 3, as in http://NAME:PASSWORD@HOST:8080/fedora. ${error.message}`,
        );
    });
  }

  async ping(): Promise<void> {
    await this.reader.baseUrl();
  }

  check(): Promise<void> {
    return this.reader.check();
  }

  list(listing: Listing): Promise<ListingGap | undefined> {
    return this.#lister.all(listing);
  }

  listChanged(listing: Listing): Promise<boolean> {
    return this.#lister.changed(listing);
  }

  stored(pid: string): Promise<DigitalObject | undefined> {
    return this.reader.stored(pid);
  }

  /** Fedora 3 answers 404 for an object whose file is lost, too. So its search is asked about one that it had. */
  async record(pid: string, wasThere = false): Promise<ObjectRecord | undefined> {
    const record = await this.reader.record(pid).catch((error) => {
      const isPassing = error instanceof Fedora3Error && !isTimeout(error) && (error.status ?? 502) > 500;
      return isPassing ? this.reader.record(pid) : Promise.reject(error);
    });
    if (record || !wasThere || !(await isRegistered(this.connection, pid).catch(() => false))) return record;
    throw refused('Fedora 3 lists it, but cannot find its FOXML');
  }

  open(pid: string, entry: DatastreamVersion, range?: ByteRange): Promise<Body> {
    return this.reader.open(pid, entry, range);
  }

  whole(stored: DigitalObject, intake: Intake): Promise<DigitalObject> {
    return this.reader.whole(stored, intake);
  }

  async addresses(): Promise<readonly string[]> {
    this.#addresses ??= [this.connection.url, await this.reader.baseUrl()];
    return this.#addresses;
  }

  /** Fedora 3 tells a counter only by handing out a PID. */
  async lastPids(only: string | undefined, known: readonly string[] = []): Promise<string[]> {
    const fedora3 = new Management(this.connection);
    const pids = new Map<string, string>();
    // Without a namespace, it takes its own default.
    for (const pidNamespace of only ? [only] : [undefined, ...known]) {
      if (pidNamespace && pids.has(pidNamespace)) continue;
      const [pid = ''] = await fedora3.call('getNextPID', { numPIDs: 1, pidNamespace });
      pids.set(pid.slice(0, pid.indexOf(':')), pid);
    }
    return [...pids.values()];
  }

  close(): Promise<void> {
    return this.connection.close();
  }
}
