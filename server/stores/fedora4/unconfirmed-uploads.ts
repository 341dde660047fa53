// Fedora 4 keeps equal bytes once. It marks them as unused whenever they are uploaded, even if another object holds
// them, and only a commit clears that mark. Its garbage collection deletes what has been marked for an hour.
// So each upload stays on our disk until it is committed, and one that never was is sent again to set the mark right.

import { randomUUID } from 'node:crypto';
import {
  createReadStream,
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { copyFile, rm, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import type { Readable } from 'node:stream';
import { measure } from '../../../translators/cutover/measures.ts';
import type { Bytes } from '../../../translators/model/content.ts';

/** Fedora 4 keeps smaller content with its node, where nothing is shared or collected. */
const SHARED_FROM_BYTES = 4096;
/** An upload that got no answer may still be running, and would set the mark again when it ends. */
const STRAGGLER_MS = 120_000;
const FILE_NAME = /^([\da-f]{40})-[\da-f-]{36}$/;

export const isShared = ({ size }: Bytes): boolean => size >= SHARED_FROM_BYTES;

/** Commits these bytes somewhere and deletes them there. `name` is the same for each attempt. */
export type Resend = (name: string, bytes: Bytes) => Promise<void>;

export class UnconfirmedUploads {
  readonly #folder: string;
  /** The files whose commit did not come, each with the times at which it is to be sent again. */
  readonly #due = new Map<string, number[]>();

  /** What lies in the folder was left by a proxy that was stopped or killed. */
  constructor(folder: string) {
    this.#folder = folder;
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    for (const name of readdirSync(folder))
      if (FILE_NAME.test(name)) this.abandon(join(folder, name), { mayBeRunning: true });
      else rmSync(join(folder, name), { recursive: true, force: true });
  }

  /** How many are still to be sent again for the first time. */
  get waiting(): number {
    return [...this.#due.values()].filter(([first]) => first === 0).length;
  }

  /** Gives the file that keeps the bytes. `source` has them if they are neither text nor a file. */
  async keep(bytes: Bytes, source: () => Promise<Readable>): Promise<string> {
    const file = join(this.#folder, `${bytes.sha1}-${randomUUID()}`);
    const partial = `${file}.partial`;
    try {
      if (bytes.text !== undefined) writeFileSync(partial, bytes.text);
      else if (bytes.file === undefined) await writeFile(partial, await source());
      else await linkOrCopy(bytes.file, partial);
      renameSync(partial, file);
      return file;
    } catch (error) {
      await rm(partial, { force: true });
      throw error;
    }
  }

  /** Its commit has cleared the mark. */
  confirm(file: string): void {
    rmSync(file, { force: true });
  }

  abandon(file: string, { mayBeRunning }: { mayBeRunning: boolean }): void {
    this.#due.set(file, mayBeRunning ? [0, Date.now() + STRAGGLER_MS] : [0]);
  }

  /** Sending them also puts back what a collection has deleted in the meantime. */
  async resendDue(resend: Resend): Promise<void> {
    for (const [file, [time = 0, ...later]] of this.#due) {
      if (time > Date.now()) continue;
      const bytes = await intactBytes(file);
      if (bytes) await resend(basename(file), bytes);
      if (bytes && later.length > 0) this.#due.set(file, later);
      else if (this.#due.delete(file)) this.confirm(file);
    }
  }
}

async function linkOrCopy(from: string, to: string): Promise<void> {
  try {
    linkSync(from, to);
  } catch {
    await copyFile(from, to);
  }
}

/** Nothing for a file that was deleted, or was cut short by a loss of power. */
async function intactBytes(file: string): Promise<Bytes | undefined> {
  if (!existsSync(file)) return undefined;
  const { size, sha1 } = await measure(createReadStream(file));
  return basename(file).startsWith(sha1) ? { size, sha1, file } : undefined;
}
