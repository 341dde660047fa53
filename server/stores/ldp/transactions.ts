import { createReadStream, readFileSync } from 'node:fs';
import type { Readable } from 'node:stream';
import type { LdpRequest } from '../../../translators/ldp/writing/graph-editor.ts';
import { SMALL_BYTES } from '../../content/bytes.ts';
import { StoreError } from '../errors.ts';
import type { LdpClient } from './client.ts';
import type { Response } from './connection.ts';
/** Is told a transaction's name before anything is done in it. */
export type OnTransaction = (transaction: string) => Promise<void>;

/** Writing by LDP, which each version of Fedora does in its own way. */
export interface Transactions {
  /** All of the requests or none. If this throws, the commit may still have gone through. */
  transact(requests: readonly LdpRequest[], opened?: OnTransaction): Promise<void>;
  /** Once this has returned, the transaction either was committed or never will be. */
  rollBack(transaction: string): Promise<void>;
  /** Makes a container and those above it. `afresh` is for when one may have been deleted. */
  ensureContainer(path: string, options?: { afresh?: boolean }): Promise<void>;
  /** Changes nothing that matters, and has the store tell of it. With a name, an event's path ends in that. */
  causeEvent(name?: string): Promise<void>;
}

/** A transaction expires however busy it is: after three minutes, unless Fedora is set otherwise. */
export function keepAliveMs({ expires, date }: Response['headers']): number {
  const lifetime = Date.parse(String(expires)) - Date.parse(String(date)) || 180_000;
  return Math.min(Math.max(lifetime / 4, 250), 45_000);
}

export type Put = LdpRequest & { kind: 'put' };

/** The bytes of a binary that is a copy of another. */
export async function sourceOf(client: LdpClient, { copyOf }: Put): Promise<Readable> {
  const source = copyOf === undefined ? undefined : await client.download(copyOf);
  if (!source) throw new StoreError(`The bytes to copy are missing from ${client.name} at ${copyOf}`);
  return source.body;
}

export async function bodyOf(client: LdpClient, request: Put): Promise<string | Buffer | Readable> {
  const { text, file, size } = request.bytes;
  if (file === undefined) return text ?? sourceOf(client, request);
  return text ?? (size <= SMALL_BYTES ? readFileSync(file) : createReadStream(file, { highWaterMark: 1 << 20 }));
}
