// Keeps findObjects from wearing Fedora 3 out. Each search that meets a damaged object costs it a database connection.

import type { Instant } from '../../../translators/model/dates.ts';
import { formatDate } from '../../../translators/model/dates.ts';
import { isTimeout, messageOf } from '../../../translators/model/errors.ts';
import type { Catalog } from '../../catalog/catalog.ts';
import type { Fedora3Connection } from './connection.ts';
import { Fedora3Error } from './connection.ts';
import type { Dated } from './listing.ts';
import { listBySearch } from './listing.ts';

/** How many searches have failed since one last listed everything, and when the last did. */
const FAILURES = 'fedora3 failed searches';
const FIRST_PAUSE_MS = 60_000;
const MOST_COUNTED = 1000;

export class CarefulSearch {
  readonly #catalog: Catalog;
  readonly #connection: Fedora3Connection;
  readonly #check: () => Promise<void>;

  /** `check` throws if Fedora 3 is down. */
  constructor(catalog: Catalog, connection: Fedora3Connection, check: () => Promise<void>) {
    this.#catalog = catalog;
    this.#connection = connection;
    this.#check = check;
  }

  /** Gives the reason if it fails or has to wait. The pause doubles, so that twenty failures take two years. */
  async list(since?: Instant): Promise<Dated[] | string> {
    const {
      count = 0,
      at = 0,
      reason = '',
      unreadable = 0,
    } = JSON.parse((await this.#catalog.settings.get(FAILURES)) ?? '{}');
    const next = at + FIRST_PAUSE_MS * 2 ** (count - 1);
    // An object that has been repaired since may be the one that was in the way.
    if (Date.now() < next && (await this.#unreadable()) >= unreadable)
      return `${reason}. To spare Fedora 3, it is not asked again before ${formatDate(next)}`;
    try {
      const listed = await listBySearch(this.#connection, since);
      if (since === undefined && count > 0) await this.#catalog.settings.save(FAILURES, undefined);
      return listed;
    } catch (error) {
      // An outage is waited for, and is no fault of the search.
      await this.#check();
      if (!isTimeout(error) && error instanceof Fedora3Error && (error.status ?? 502) > 500) throw error;
      const failure = { count: count + 1, at: Date.now(), reason: `Fedora 3's search fails: ${messageOf(error)}` };
      await this.#catalog.settings.save(FAILURES, JSON.stringify({ ...failure, unreadable: await this.#unreadable() }));
      return failure.reason;
    }
  }

  async #unreadable(): Promise<number> {
    const failed = await this.#catalog.originals.list({ after: '', limit: MOST_COUNTED, failed: true });
    return failed.filter(({ reason }) => reason).length;
  }
}
