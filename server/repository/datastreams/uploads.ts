// Content sent ahead by /upload, and named later as `uploaded://N`.

import { randomInt } from 'node:crypto';
import type { Bytes } from '../../../translators/model/content.ts';
import { refused } from '../../../translators/model/errors.ts';
import type { UploadStore } from '../../catalog/uploads.ts';
import type { Spool } from '../../content/spool.ts';

const SCHEME = 'uploaded://';

export const isUpload = (location: string): boolean => location.startsWith(SCHEME);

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
