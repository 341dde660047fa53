// Keeps each mark of a cutover as a small JSON binary.

import { json } from 'node:stream/consumers';
import { z } from 'zod';
import { markPath, marksPath, objectPath, parentOf } from '../../../translators/ldp/paths.ts';
import { fromText } from '../../../translators/model/content.ts';
import { formatDate } from '../../../translators/model/dates.ts';
import type { Catalog } from '../../catalog/catalog.ts';
import type { CutoverMarks, Mark } from '../store.ts';
import { MARKS } from '../store.ts';
import type { LdpClient } from './client.ts';
import { brokenAnswer } from './connection.ts';
import type { Transactions } from './transactions.ts';

const FORMAT = 1;
const markSchema = z.object({
  format: z.literal(FORMAT),
  mark: z.enum(MARKS),
  accepted: z.array(z.string()).optional(),
});

export class LdpCutoverMarks implements CutoverMarks {
  readonly #client: LdpClient;
  readonly #transactions: Transactions;
  readonly #catalog: Catalog;
  #exist: boolean | undefined;

  constructor(client: LdpClient, transactions: Transactions, catalog: Catalog) {
    this.#client = client;
    this.#transactions = transactions;
    this.#catalog = catalog;
  }

  async exist(): Promise<boolean> {
    this.#exist = (await this.#client.describe(marksPath(this.#client.root))) !== undefined;
    return this.#exist;
  }

  async get(pid: string): Promise<Mark | undefined> {
    return (await this.#read(pid))?.mark;
  }

  async accepted(pid: string): Promise<readonly string[]> {
    return (await this.#read(pid))?.accepted ?? [];
  }

  async #read(pid: string): Promise<z.output<typeof markSchema> | undefined> {
    const path = markPath(this.#client.root, pid);
    if (await this.#catalog.intents.transactionOf(path)) await this.#catalog.locks.run(path, () => this.#fence(path));
    const response = await this.#client.download(path);
    // A 404 from a server whose Fedora is not deployed must not pass for the lack of a mark.
    if (!response) return void (await this.#client.confirmPresent());
    const stored = await json(response.body).catch((error) => Promise.reject(brokenAnswer(path, error)));
    const { data } = markSchema.safeParse(stored);
    if (!data) throw brokenAnswer(path, 'this release cannot read what it says about the move');
    return data;
  }

  async set(pid: string, mark: Mark, accepted: readonly string[] = []): Promise<void> {
    const path = markPath(this.#client.root, pid);
    const bytes = fromText(
      JSON.stringify({
        format: FORMAT,
        pid,
        mark,
        date: formatDate(Date.now()),
        ...(accepted.length > 0 && { accepted }),
      }),
    );
    await this.#transactions.ensureContainer(parentOf(path));
    this.#exist = true;
    await this.#catalog.locks.run(path, async () => {
      await this.#fence(path);
      await this.#transactions.transact([{ kind: 'put', path, mimeType: 'application/json', bytes }], (transaction) =>
        this.#catalog.intents.open(path, transaction),
      );
      await this.#catalog.intents.close(path);
    });
  }

  async notePurge(pid: string, path: string): Promise<void> {
    if (!(this.#exist ?? (await this.exist()))) return;
    const mark = await this.get(pid);
    const isMigrated = path !== objectPath(this.#client.root, pid);
    if (mark ? mark !== 'fedora3' && mark !== 'purged' : isMigrated) await this.set(pid, 'purged');
  }

  /** A mark that was given up on must not land after an object has been written by the old one. */
  async #fence(path: string): Promise<void> {
    const transaction = await this.#catalog.intents.transactionOf(path);
    if (!transaction) return;
    await this.#transactions.rollBack(transaction);
    await this.#catalog.intents.close(path);
  }
}
