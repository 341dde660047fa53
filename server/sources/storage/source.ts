// Fedora 3's files as the source. They are only ever read, and none of its databases is needed.

import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { formatDate } from '../../../translators/model/dates.ts';
import { messageOf } from '../../../translators/model/errors.ts';
import type { DatastreamVersion, DigitalObject } from '../../../translators/model/object.ts';
import type { ObjectRecord } from '../../catalog/record.ts';
import type { Body, ByteRange } from '../../content/bytes.ts';
import type { Intake, Listing, ListingGap, Source } from '../source.ts';
import { StorageFiles } from './files.ts';
import { pathOf } from './inventory.ts';
import type { StorageLayout } from './layout.ts';
import { describeLayout, noObjectsIn } from './layout.ts';
import { shown } from './paths.ts';
import type { Serials } from './pid-logs.ts';
import { raise, serialsInFiles, serialsInLogs } from './pid-logs.ts';
import { StorageReader } from './reader.ts';

export interface StorageOptions {
  readonly layout: StorageLayout;
  readonly inventoryFile: string;
  /** Whether Fedora 3 is said to be off, so that no file should change. */
  readonly isOff: boolean;
  /** The least pause between two searches for changes. */
  readonly maxAgeSeconds: number;
  readonly log: Logger;
}

export interface StorageChanges {
  readonly changedFiles: number;
  /** For a person. Absent if there are none. */
  readonly warning?: string;
}

const PAGE = 2000;
const START_PATIENCE_MS = 1000;
const RETRY_MS = 5000;
/** The search for changes rests this many times as long as it works. */
const REST = 50;

export class StorageSource implements Source {
  readonly name = "Fedora 3's storage";
  readonly #options: StorageOptions;
  readonly #files: StorageFiles;
  readonly #reader: StorageReader;
  readonly #stopping = new AbortController();
  #background: Promise<unknown> = Promise.resolve();
  #scanning: Promise<void> | undefined;
  #logged: Promise<Serials> | undefined;
  #named: Serials | undefined;
  #listedAt = 0;
  #toldAt = 0;

  constructor(options: StorageOptions) {
    this.#options = options;
    this.#files = new StorageFiles(options.layout, options.inventoryFile);
    this.#reader = new StorageReader(this.#files);
  }

  async start(): Promise<void> {
    const { layout, isOff, log } = this.#options;
    await this.ping();
    log.info(`Reading Fedora 3's ${describeLayout(layout)}`);
    const first = this.#scan();
    if (isOff) this.#background = Promise.all([this.#watch(), this.#serialsInLogs()]);
    await Promise.race([first, sleep(START_PATIENCE_MS, undefined, { ref: false })]);
    const gap = this.#files.inventory.isComplete ? this.#gap() : undefined;
    if (gap?.isBlind) throw new Error(`--fedora3-storage: ${gap.reason}`);
  }

  ping(): Promise<void> {
    return this.#files.requireMounted();
  }

  check(): Promise<void> {
    return this.ping();
  }

  async list(listing: Listing): Promise<ListingGap | undefined> {
    const { inventory } = this.#files;
    await this.#scan();
    const listedAt = Date.now();
    for (
      let page = inventory.objects('', PAGE);
      page.length > 0;
      page = inventory.objects(page.at(-1)?.pid ?? '', PAGE)
    ) {
      await listing.enter(page, listedAt);
      // A page that is known already is entered without a pause, and requests must get their turn.
      await setImmediate();
    }
    this.#listedAt = listedAt;
    return this.#gap();
  }

  async listChanged(listing: Listing): Promise<boolean> {
    const listedAt = Date.now();
    this.#tellOfChanges();
    await listing.enter(this.#files.inventory.changedSince(this.#listedAt), listedAt);
    this.#listedAt = listedAt;
    return true;
  }

  stored(pid: string): Promise<DigitalObject | undefined> {
    return this.#reader.stored(pid);
  }

  record(pid: string): Promise<ObjectRecord | undefined> {
    return this.#reader.record(pid);
  }

  open(pid: string, entry: DatastreamVersion, range?: ByteRange): Promise<Body> {
    return this.#reader.open(pid, entry, range);
  }

  whole(stored: DigitalObject, intake: Intake): Promise<DigitalObject> {
    return this.#reader.whole(stored, intake);
  }

  async addresses(): Promise<readonly string[]> {
    return this.#options.layout.addresses;
  }

  async lastPids(only: string | undefined): Promise<string[]> {
    await this.#files.requireScanned('which PIDs are free');
    const serials = new Map(await this.#serialsInLogs());
    this.#named ??= serialsInFiles(this.#files.inventory);
    for (const [namespace, serial] of this.#named) raise(serials, `${namespace}:${serial}`);
    return [...serials].filter(([namespace]) => !only || namespace === only).map((counter) => counter.join(':'));
  }

  changes(): StorageChanges {
    const { count, latest } = this.#files.inventory.changes();
    if (!latest || !this.#options.isOff) return { changedFiles: 0 };
    const last = `${shown(latest.path)} of ${latest.pid}, found ${latest.what} at ${formatDate(latest.at)}`;
    const warning = `Fedora 3 is said to be off, but ${count} of its files ${count === 1 ? 'has' : 'have'} changed. The latest is ${last}. If it still runs, stop it or name it in --fedora3. A change to an object that has moved is not served, and verify names it`;
    return { changedFiles: count, warning };
  }

  async close(): Promise<void> {
    this.#stopping.abort();
    await Promise.allSettled([this.#background, this.#scanning]);
    this.#files.inventory.close();
  }

  #serialsInLogs(): Promise<Serials> {
    const { layout, log } = this.#options;
    this.#logged ??= serialsInLogs(layout, this.#stopping.signal, (problem) => log.warn(problem));
    return this.#logged;
  }

  #gap(): ListingGap | undefined {
    const { inventory, layout } = this.#files;
    if (inventory.objects('', 1).length === 0) return { reason: noObjectsIn(layout), isBlind: true };
    const [first, ...others] = inventory.unseen();
    const more = others.length > 0 ? `. So may ${others.length} more, which check --fedora3-storage lists` : '';
    return (
      first && { reason: `${shown(pathOf(first))} may be or hold an object, but ${first.note}${more}`, isBlind: false }
    );
  }

  /** Callers share the one that is under way. */
  #scan(): Promise<void> {
    this.#scanning ??= this.#files
      .scan(this.#stopping.signal)
      .then(() => this.#tellOfChanges())
      .finally(() => {
        [this.#scanning, this.#named] = [undefined, undefined];
      });
    return this.#scanning;
  }

  #tellOfChanges(): void {
    const [{ warning }, at = 0] = [this.changes(), this.#files.inventory.changes().latest?.at];
    if (warning && at > this.#toldAt) this.#options.log.error(warning);
    this.#toldAt = at;
  }

  /** Each proxy watches for itself, since each has an inventory of its own. */
  async #watch(): Promise<void> {
    const [{ signal }, { maxAgeSeconds, log }] = [this.#stopping, this.#options];
    for (let failure: string | undefined; !signal.aborted; ) {
      const [began, before] = [Date.now(), failure];
      failure = await this.#scan().then(() => undefined, messageOf);
      if (failure && failure !== before && !signal.aborted) log.error(failure);
      const pause = failure ? RETRY_MS : Math.max(1000 * maxAgeSeconds, 1000, REST * (Date.now() - began));
      await sleep(Math.min(pause, 2 ** 31 - 1), undefined, { signal }).catch(() => {});
    }
  }
}
