// Content sent ahead by /upload, and named later as `uploaded://N`.
import { randomInt } from 'node:crypto';
import { link, readdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Bytes } from '../../translators/model/content.ts';
import { refused } from '../../translators/model/errors.ts';
import type { Spool } from './spool.ts';

const SCHEME = 'uploaded://';

export const isUpload = (location: string): boolean => location.startsWith(SCHEME);

export interface UploadStore {
  put(id: string, bytes: Bytes): Promise<void>;
  /** As a file in the spool. */
  get(id: string, spool: Spool): Promise<Bytes | undefined>;
  removeExpired(): Promise<void>;
}

export class Uploads {
  readonly #store: UploadStore;
  readonly #minutes: number;

  constructor(store: UploadStore, minutes: number) {
    this.#store = store;
    this.#minutes = minutes;
  }

  async keep(bytes: Bytes): Promise<string> {
    // Random, so that a number from before a restart cannot name someone else's upload.
    const id = String(randomInt(1e13, 1e14));
    await this.#store.put(id, bytes);
    return SCHEME + id;
  }

  async take(location: string, spool: Spool): Promise<Bytes> {
    const id = location.slice(SCHEME.length);
    const bytes = /^\d+$/.test(id) && (await this.#store.get(id, spool));
    if (!bytes) throw refused(`${location} names no upload. An upload is kept for ${this.#minutes} minutes`);
    return bytes;
  }
}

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
