// Small content as plain files, in a folder for each object, so that what an object has lost is found and deleted at once.
// Nothing depends on it: any file may be missing or wrong, and no failure here fails a request.

import { hash } from 'node:crypto';
import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  renameSync,
  rmdirSync,
  rmSync,
  statfsSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Logger } from 'pino';
import { z } from 'zod';
import { messageOf } from '../../translators/model/errors.ts';

/** Room is made by deleting a whole shard, so no list of files is needed, and a start reads one small file. */
const SHARDS = 1024;
const BLOCK = 4096;
/** The catalog and uploads need the disk more. */
const RESERVE_BYTES = 256 * 1024 * 1024;

const stateSchema = z.object({
  /** The bytes in each shard. They are counted before they are written, so a kill cannot leave more than this says. */
  used: z.array(z.number().min(0)).length(SHARDS),
  /** The shard that was deleted last. */
  hand: z.int().min(0),
  /** How far the changes in a shared catalog have been heeded. */
  position: z.number().optional(),
});
type State = z.infer<typeof stateSchema>;

export interface CacheFile {
  /** Of the object in the store. */
  readonly path: string;
  readonly key: string;
  readonly bytes: Buffer;
}

const emptyState = (): State => ({ used: Array(SHARDS).fill(0), hand: 0 });
const nameFor = (text: string): string => hash('sha256', text).slice(0, 32);
const shardOf = (name: string): number => Number.parseInt(name.slice(0, 4), 16) % SHARDS;
const onDisk = (size: number): number => Math.max(1, Math.ceil(size / BLOCK)) * BLOCK;

export class DiskCache {
  readonly #folder: string;
  readonly #limit: number;
  readonly #log: Logger;
  #state = emptyState();
  #isSaved = true;
  #trouble = '';

  constructor(folder: string, limitBytes: number, log: Logger) {
    this.#folder = folder;
    this.#limit = limitBytes;
    this.#log = log;
  }

  get used(): number {
    return this.#state.used.reduce((total, bytes) => total + bytes, 0);
  }

  /** Whether more fits without pushing anything out. */
  get hasRoom(): boolean {
    return this.used < this.#limit * 0.9 && this.#free() > RESERVE_BYTES;
  }

  get position(): number | undefined {
    return this.#state.position;
  }

  set position(position: number | undefined) {
    this.#isSaved &&= position === this.#state.position;
    this.#state.position = position;
  }

  /** Files that were never counted are deleted. */
  async open(): Promise<void> {
    try {
      this.#state = stateSchema.parse(JSON.parse(readFileSync(this.#stateFile, 'utf8')));
    } catch {
      await this.clear();
    }
    await this.makeRoom([]);
  }

  async clear(): Promise<void> {
    [this.#state, this.#isSaved] = [emptyState(), true];
    // The count goes first, so that a start after a kill finishes the work.
    for (const each of [this.#stateFile, this.#folder]) await this.#delete(each);
  }

  /** `size` is how many bytes are expected, which spares asking the disk. The caller must check them. */
  read(path: string, key: string, size: number): Buffer | undefined {
    try {
      const file = openSync(`${this.#placeOf(path).folder}/${nameFor(key)}`, 'r');
      try {
        const bytes = Buffer.allocUnsafeSlow(size);
        return readSync(file, bytes, 0, size, 0) === size ? bytes : undefined;
      } finally {
        closeSync(file);
      }
    } catch {
      return undefined;
    }
  }

  has(path: string, key: string): boolean {
    return existsSync(`${this.#placeOf(path).folder}/${nameFor(key)}`);
  }

  holds(path: string): boolean {
    return existsSync(this.#placeOf(path).folder);
  }

  /** Deletes all of the object's files but those with these keys. */
  retain(path: string, keys: () => Iterable<string>): void {
    const { folder, shard } = this.#placeOf(path);
    if (!existsSync(folder)) return;
    this.#trying(() => {
      const [kept, names] = [new Set(Array.from(keys(), nameFor)), readdirSync(folder)];
      const lost = names.filter((name) => !kept.has(name));
      for (const name of lost) this.#unlink(shard, `${folder}/${name}`);
      if (lost.length < names.length) return;
      rmdirSync(folder);
      this.#count(shard, -BLOCK);
    });
  }

  /** Deletes shards in turn until these files fit. */
  async makeRoom(files: readonly CacheFile[]): Promise<void> {
    if (this.used > 0 && !existsSync(this.#stateFile)) await this.clear();
    // Each may need a folder and a shard.
    const needed = files.reduce((total, { bytes }) => total + onDisk(bytes.length) + 2 * BLOCK, 0);
    const state = this.#state;
    for (let turn = 0, used = this.used; turn < SHARDS && used > Math.max(0, this.#limit - needed); turn++) {
      state.hand = (state.hand + 1) % SHARDS;
      if (!state.used[state.hand] || !(await this.#delete(`${this.#folder}/${state.hand}`))) continue;
      [state.used[state.hand], this.#isSaved] = [0, false];
      used = this.used;
    }
  }

  /** Leaves out what does not fit. */
  write(files: readonly CacheFile[]): void {
    this.#trying(() => {
      const admitted = files.length > 0 ? this.#admit(files) : [];
      this.#saveState();
      for (const { file, folder, bytes } of admitted) {
        mkdirSync(folder, { recursive: true, mode: 0o700 });
        try {
          writeFileSync(file, bytes, { mode: 0o600 });
        } catch (error) {
          rmSync(file, { force: true });
          throw error;
        }
      }
    });
  }

  #admit(files: readonly CacheFile[]): { file: string; folder: string; bytes: Buffer }[] {
    mkdirSync(this.#folder, { recursive: true, mode: 0o700 });
    let room = Math.min(this.#limit - this.used, this.#free() - RESERVE_BYTES);
    const counted = new Set<string>();
    return files.flatMap(({ path, key, bytes }) => {
      const { folder, shard } = this.#placeOf(path);
      const file = `${folder}/${nameFor(key)}`;
      this.#unlink(shard, file);
      const folders = Number(!counted.has(folder) && !existsSync(folder)) + Number(!this.#state.used[shard]);
      const size = onDisk(bytes.length) + folders * BLOCK;
      if (size > room) return [];
      room -= size;
      counted.add(folder);
      this.#count(shard, size);
      return [{ file, folder, bytes }];
    });
  }

  get #stateFile(): string {
    return `${this.#folder}/state.json`;
  }

  #saveState(): void {
    if (this.#isSaved || !existsSync(this.#folder)) return;
    writeFileSync(`${this.#stateFile}.new`, JSON.stringify(this.#state), { mode: 0o600 });
    renameSync(`${this.#stateFile}.new`, this.#stateFile);
    this.#isSaved = true;
  }

  #placeOf(path: string): { folder: string; shard: number } {
    const name = nameFor(path);
    const shard = shardOf(name);
    return { folder: `${this.#folder}/${shard}/${name}`, shard };
  }

  #free(): number {
    try {
      const { bavail, bsize } = statfsSync(existsSync(this.#folder) ? this.#folder : dirname(this.#folder));
      return bavail * bsize;
    } catch {
      return 0;
    }
  }

  #count(shard: number, bytes: number): void {
    this.#state.used[shard] = Math.max(BLOCK, (this.#state.used[shard] ?? 0) + bytes);
    this.#isSaved = false;
  }

  #unlink(shard: number, file: string): void {
    const found = statSync(file, { throwIfNoEntry: false });
    if (!found) return;
    rmSync(file, { force: true });
    this.#count(shard, -onDisk(found.size));
  }

  #delete(place: string): Promise<boolean> {
    return rm(place, { recursive: true, force: true }).then(
      () => true,
      (error) => this.#report(error),
    );
  }

  #trying(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.#report(error);
    }
  }

  #report(error: unknown): false {
    const { code = '', syscall } = error as NodeJS.ErrnoException;
    if (this.#trouble !== `${code} ${syscall}`)
      this.#log.warn(
        `The cache of content in ${this.#folder} cannot be kept up, and may be deleted: ${messageOf(error)}`,
      );
    this.#trouble = `${code} ${syscall}`;
    return false;
  }
}
