// HTTP to the store. Whatever goes wrong here is a failure of the backend, and never the absence of an object.

import { randomUUID } from 'node:crypto';
import type { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Dispatcher, Pool } from 'undici';
import { FedoraError, messageOf, readOnlyRefusal } from '../../../translators/model/errors.ts';
import { wasClosed } from '../../common/closed-connection.ts';
import { basicLogin } from '../../common/urls.ts';
import { StoreError } from '../errors.ts';
import { LargeDownload, type LargeRequest } from './large-download.ts';

export interface ConnectionOptions {
  /** A login may be in it. */
  readonly url: string;
  readonly timeoutSeconds: number;
  readonly certificateAuthority?: string;
  /** The same for all the proxies of a shared catalog. */
  readonly agent?: string;
  readonly readOnly?: boolean;
}

export interface Request {
  readonly method: string;
  /** Encoded, from the server's root. */
  readonly path: string;
  readonly headers?: Record<string, string>;
  readonly body?: string | Buffer | Readable;
  /** Any other status is an error. */
  readonly expect: readonly number[];
  /** Set if sending it twice does no harm. That is always so for a read. */
  readonly isRepeatable?: boolean;
  /** How many times the usual time the store may take to answer. */
  readonly patience?: number;
}

export type Response = Dispatcher.ResponseData;

/** How the store answers for a resource that it cannot describe, among other faults. */
export const isUnreadable = (error: unknown): boolean => error instanceof StoreError && error.status === 500;

export const isClosedConnection = (error: unknown): boolean =>
  error instanceof StoreError && error.status === undefined && wasClosed(error.cause);

const READS = ['GET', 'HEAD', 'OPTIONS'];

export class Connection {
  /** How messages name the server. */
  name = 'The store';
  /** The store repeats it in events, where it tells the writes that our catalog has had from all others. */
  readonly userAgent: string;
  /** Without the login, so it may be logged. */
  readonly url: URL;
  readonly #pool: Pool;
  readonly #timeoutMs: number;
  readonly #readOnly: boolean;
  readonly #headers: Record<string, string>;

  constructor({ url, timeoutSeconds, certificateAuthority, readOnly = false, agent }: ConnectionOptions) {
    this.userAgent = `fcrepo3-proxy (${agent ?? randomUUID().slice(0, 8)})`;
    this.#readOnly = readOnly;
    const { origin, pathname } = new URL(url);
    this.url = new URL(origin + pathname.replace(/\/+$/, ''));
    this.#headers = { 'user-agent': this.userAgent, ...basicLogin(new URL(url)) };
    this.#timeoutMs = timeoutSeconds * 1000;
    this.#pool = new Pool(origin, {
      headersTimeout: this.#timeoutMs,
      bodyTimeout: this.#timeoutMs,
      connect: { ca: certificateAuthority },
    });
  }

  /** The caller must read the body to its end, or destroy it. */
  async open(request: Request): Promise<Response> {
    try {
      return await this.#openOnce(request);
    } catch (error) {
      if (!isClosedConnection(error) || !(request.isRepeatable ?? READS.includes(request.method))) throw error;
      // Other idle connections may have been closed too, and one turn lets the pool learn of that.
      await nextTurn();
      return this.#openOnce(request);
    }
  }

  async #openOnce({ method, path, headers, body, expect, patience = 1 }: Request): Promise<Response> {
    // Callers are refused long before. This holds the promise for whatever else might write.
    if (this.#readOnly && !READS.includes(method)) throw readOnlyRefusal();
    let response: Response;
    try {
      const [all, headersTimeout] = [Object.assign({}, this.#headers, headers), Math.ceil(this.#timeoutMs * patience)];
      response = await this.#pool.request({ method, path, headers: all, body, headersTimeout });
    } catch (error) {
      if (error instanceof FedoraError) throw error;
      throw new StoreError(`${this.name} did not answer ${method} ${path}: ${messageOf(error)}`, undefined, error);
    }
    if (expect.includes(response.statusCode)) return response;
    const text = await response.body.text().catch(() => '');
    const reason = text
      .replace(/<[^>]*>/g, ' ')
      .replace(/\s+/g, ' ')
      .trim()
      .slice(0, 200);
    throw new StoreError(
      `${this.name} answered ${response.statusCode} to ${method} ${path}: ${reason}`,
      response.statusCode,
    );
  }

  /** A quicker GET. If it gives nothing, `open` must ask again, and tells what is wrong. */
  async openLarge(request: Omit<LargeRequest, 'url' | 'timeoutMs'>): Promise<LargeDownload | undefined> {
    if (this.url.protocol !== 'http:') return undefined;
    const headers = { ...this.#headers, ...request.headers };
    return LargeDownload.open({ ...request, headers, url: this.url, timeoutMs: this.#timeoutMs }).catch((error) => {
      throw new StoreError(`${this.name} did not answer GET ${request.path}: ${messageOf(error)}`, undefined, error);
    });
  }

  async send(request: Request): Promise<{ status: number; headers: Response['headers']; body: Buffer }> {
    const { statusCode, headers, body } = await this.open(request);
    try {
      return { status: statusCode, headers, body: Buffer.from(await body.arrayBuffer()) };
    } catch (error) {
      throw brokenAnswer(request.path, error);
    }
  }

  close(): Promise<void> {
    return this.#pool.destroy();
  }
}

export function brokenAnswer(path: string, cause: unknown): StoreError {
  return new StoreError(`The store's answer for ${path} was cut short or unreadable: ${messageOf(cause)}`, 200, cause);
}
