// An upload lies in the database, in parts, since the call that names it may come to another proxy.

import { createReadStream } from 'node:fs';
import type { Bytes } from '../../../translators/model/content.ts';
import type { Spool } from '../../content/spool.ts';
import type { UploadStore } from '../uploads.ts';
import type { Database } from './database.ts';

const PART_BYTES = 1 << 20;
const EXPIRY = "clock_timestamp() + $2 * interval '1 minute'";

export class PostgresUploads implements UploadStore {
  readonly #database: Database;
  readonly #minutes: number;

  constructor(database: Database, minutes: number) {
    this.#database = database;
    this.#minutes = minutes;
  }

  async put(id: string, { file = '', size, sha1 }: Bytes): Promise<void> {
    const { sql } = this.#database;
    await sql(`INSERT INTO uploads (id, expires) VALUES ($1, ${EXPIRY})`, id, this.#minutes);
    const add = `WITH kept AS (UPDATE uploads SET expires = ${EXPIRY} WHERE id = $1)
      INSERT INTO upload_parts VALUES ($1, $3, $4)`;
    let number = 0;
    for await (const part of createReadStream(file, { highWaterMark: PART_BYTES }))
      await sql(add, id, this.#minutes, number++, part);
    await sql('UPDATE uploads SET size = $2, sha1 = $3 WHERE id = $1', id, size, sha1);
  }

  async get(id: string, spool: Spool): Promise<Bytes | undefined> {
    const [sha1] = await this.#database.column<string | null>('SELECT sha1 FROM uploads WHERE id = $1', id);
    const bytes = sha1 ? await spool.receive(this.#parts(id)) : undefined;
    // It may have been removed meanwhile.
    return bytes?.sha1 === sha1 ? bytes : undefined;
  }

  async removeExpired(): Promise<void> {
    const remove = 'DELETE FROM uploads WHERE expires < clock_timestamp()';
    await this.#database.transaction((sql) => sql(remove), { long: true });
  }

  async *#parts(id: string): AsyncGenerator<Buffer> {
    const query = 'SELECT bytes FROM upload_parts WHERE upload = $1 AND number = $2';
    for (let number = 0; ; number++) {
      const [part] = await this.#database.column<Buffer>(query, id, number);
      if (!part) return;
      yield part;
    }
  }
}
