// Lists the old server's objects, by whichever of its search and its resource index can be trusted.

import type { Catalog } from '../../catalog/catalog.ts';
import type { Listing, ListingGap } from '../source.ts';
import { CarefulSearch } from './careful-search.ts';
import type { Fedora3Connection } from './connection.ts';
import type { Dated } from './listing.ts';
import { listByIndex } from './listing.ts';

/** The latest date of change among the objects that a search must not meet. */
const DAMAGED = 'fedora3 latest damaged';
/** The latest date of change that Fedora 3 has listed, by its own clock. */
const LATEST = 'fedora3 latest';
/** A write gets its date when it begins, and is listed only once it has ended. */
const OVERLAP_MS = 300_000;

export class Fedora3Lister {
  readonly #catalog: Catalog;
  readonly #connection: Fedora3Connection;
  readonly #search: CarefulSearch;

  constructor(catalog: Catalog, connection: Fedora3Connection, check: () => Promise<void>) {
    this.#catalog = catalog;
    this.#connection = connection;
    this.#search = new CarefulSearch(catalog, connection, check);
  }

  /** The resource index comes first, since it leads to the damaged objects at no cost to Fedora 3. */
  async all(listing: Listing): Promise<ListingGap | undefined> {
    const enterIndexed = async (): Promise<boolean> => {
      const [listedAt, listed] = [Date.now(), await listByIndex(this.#connection)];
      if (listed) await this.#enter(listing, listed, listedAt);
      return listed !== undefined;
    };
    const wasIndexed = listing.isFirst && (await enterIndexed());
    const [[damaged], listedAt] = [await listing.damaged(), Date.now()];
    const listed = damaged ? `Fedora 3's search cannot get past ${damaged}` : await this.#search.list();
    if (typeof listed !== 'string') return void (await this.#enter(listing, listed, listedAt));
    return wasIndexed || (await enterIndexed())
      ? { reason: `${listed}. The list comes from its resource index, which may lag behind`, isBlind: false }
      : { reason: `${listed}. It has no resource index to ask either`, isBlind: true };
  }

  async changed(listing: Listing): Promise<boolean> {
    const since = Math.max((await this.#dateOf(LATEST)) - OVERLAP_MS, (await this.#dateOf(DAMAGED)) + 1);
    const [listedAt, listed] = [Date.now(), await this.#search.list(since)];
    if (typeof listed !== 'string') await this.#enter(listing, listed, listedAt);
    return typeof listed !== 'string';
  }

  async #dateOf(name: string): Promise<number> {
    return Number((await this.#catalog.settings.get(name)) ?? 0);
  }

  async #enter(listing: Listing, listed: readonly Dated[], listedAt: number): Promise<void> {
    await listing.enter(listed, listedAt);
    const damaged = new Set(await listing.damaged());
    const raise = async (name: string, among: readonly Dated[]): Promise<void> => {
      const latest = among.reduce((date, { modified }) => Math.max(date, modified), await this.#dateOf(name));
      await this.#catalog.settings.save(name, String(latest));
    };
    await raise(LATEST, listed);
    await raise(
      DAMAGED,
      listed.filter(({ pid }) => damaged.has(pid)),
    );
  }
}
