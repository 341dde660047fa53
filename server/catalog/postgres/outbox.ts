// A held item belongs to its proxy's lease, and is free to go once that has run out.
import type { Outbox, OutboxItem } from '../outbox.ts';
import type { Database } from './database.ts';
import type { Claim, Lease } from './lease.ts';

const POST = `WITH replaced AS (DELETE FROM letters WHERE id = $2)
  INSERT INTO letters (letter) SELECT letter FROM unnest($1::text[]) WITH ORDINALITY given (letter, place) ORDER BY place`;

export class PostgresOutbox implements Outbox {
  readonly openedAt = Date.now();
  readonly #database: Database;
  readonly #lease: Lease;
  readonly #held = new Map<number, Claim>();

  constructor(database: Database, lease: Lease) {
    this.#database = database;
    this.#lease = lease;
  }

  async hold(letter: OutboxItem): Promise<number> {
    const claim = this.#lease.claim();
    const insert = 'INSERT INTO letters (letter, held_by, serial) VALUES ($1, $2, $3) RETURNING id';
    try {
      const [id = 0] = await this.#database.column<number>(insert, JSON.stringify(letter), claim.holder, claim.serial);
      this.#held.set(id, claim);
      return id;
    } catch (error) {
      this.#lease.drop(claim);
      throw error;
    }
  }

  async post(letters: readonly OutboxItem[], held = 0): Promise<void> {
    const texts = letters.map((letter) => JSON.stringify(letter));
    try {
      await this.#database.sql(POST, texts, held);
    } finally {
      const claim = this.#held.get(held);
      if (claim) this.#lease.drop(claim);
      this.#held.delete(held);
    }
  }

  async oldest(limit: number): Promise<Map<number, OutboxItem>> {
    const query = 'SELECT id, letter FROM letters WHERE held_by IS NULL ORDER BY id LIMIT $1';
    const rows = await this.#database.sql<{ id: number; letter: string }>(query, limit);
    return new Map(rows.map(({ id, letter }) => [id, JSON.parse(letter)]));
  }

  async remove(ids: readonly number[]): Promise<void> {
    await this.#database.sql('DELETE FROM letters WHERE id = ANY($1)', ids);
  }
}
