// Keeps uploads in the data folder, for a proxy that shares them with no other.

import { link, readdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Bytes } from '../../../translators/model/content.ts';
import type { Spool } from '../../content/spool.ts';
import type { UploadStore } from '../uploads.ts';

export class UploadFolder implements UploadStore {
  readonly #folder: string;
  readonly #minutes: number;

  constructor(folder: string, minutes: number) {
    this.#folder = folder;
    this.#minutes = minutes;
  }

  async put(id: string, { file = '', size, sha1 }: Bytes): Promise<void> {
    await link(file, join(this.#folder, id));
    await writeFile(join(this.#folder, `${id}.json`), JSON.stringify({ size, sha1 }));
  }

  async get(id: string, spool: Spool): Promise<Bytes | undefined> {
    try {
      const file = await spool.hold(join(this.#folder, id));
      return { ...JSON.parse(await readFile(join(this.#folder, `${id}.json`), 'utf8')), file };
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
      throw error;
    }
  }

  async removeExpired(): Promise<void> {
    for (const name of await readdir(this.#folder)) {
      const file = join(this.#folder, name);
      if ((await stat(file)).mtimeMs < Date.now() - this.#minutes * 60_000) await rm(file, { force: true });
    }
  }
}
