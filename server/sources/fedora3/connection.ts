// HTTP to the old server. Whatever goes wrong here is a failure of the backend, and never the absence of an object.

import type { Readable } from 'node:stream';
import { type Dispatcher, Pool } from 'undici';
import { FedoraError, messageOf } from '../../../translators/model/errors.ts';
import { wasClosed } from '../../common/closed-connection.ts';
import { basicLogin } from '../../common/urls.ts';
import type { Caller } from '../../objects/objects.ts';
import type { ConnectionOptions } from '../../stores/ldp/connection.ts';
import { SourceError } from '../source.ts';

/** Whom a request is made for. Fedora 3 then applies its policies to them, and names them in the audit trail. */
export interface Request {
  readonly method?: string;
  /** Encoded, from `/fedora` on. */
  readonly path: string;
  readonly headers?: Record<string, string | string[] | undefined>;
  /** Called for each attempt. */
  readonly body?: () => string | Readable | undefined;
  /** Without one, the request is the proxy's own. */
  readonly caller?: Caller;
}

export type Response = Dispatcher.ResponseData;

export class Fedora3Error extends SourceError {}

/** Tomcat has 200 threads unless it is set otherwise, and each request that hangs keeps one. */
const MOST_CONNECTIONS = 150;

export const nameOf = ({ method = 'GET', path }: Request): string => `${method} ${path.split('?')[0]}`;

export const brokenAnswer = (request: Request, cause: unknown): Fedora3Error =>
  new Fedora3Error(`Fedora 3's answer to ${nameOf(request)} broke off: ${messageOf(cause)}`, undefined, cause);

/** The first words of an error, which is often a page or a stack trace. */
export const gistOf = (text: string): string =>
  text
    .replace(/<style.*?<\/style>|<[^>]*>|\n\s+at .*/gs, ' ')
    .replace(/\s+/g, ' ')
    .trim()
    .slice(0, 300) || 'its log has the cause';

export class Fedora3Connection {
  /** Its `/fedora` URL without the login, so it may be logged. */
  readonly url: string;
  readonly #prefix: string;
  readonly #pool: Pool;
  readonly #login: Record<string, string>;

  constructor({ url, timeoutSeconds }: ConnectionOptions) {
    const { origin, pathname } = new URL(url);
    this.#prefix = pathname.replace(/\/+$/, '') || '/fedora';
    this.url = origin + this.#prefix;
    this.#login = basicLogin(new URL(url));
    this.#pool = new Pool(origin, {
      headersTimeout: timeoutSeconds * 1000,
      bodyTimeout: timeoutSeconds * 1000,
      connections: MOST_CONNECTIONS,
    });
  }

  /** Gives the answer whatever its status. The caller must read the body to its end, or destroy it. */
  async send(request: Request): Promise<Response> {
    const { method = 'GET', path, headers, body, caller } = request;
    const attempt = (): Promise<Response> =>
      this.#pool.request({
        method,
        path: this.#prefix + path,
        headers: { ...headers, ...(caller?.credentials ?? this.#login) },
        body: body?.(),
      });
    // Only the control URL writes by a GET.
    const isRead = ['GET', 'HEAD'].includes(method) && !path.startsWith('/management/');
    const response = await attempt()
      .catch((error) => (isRead && wasClosed(error) ? attempt() : Promise.reject(error)))
      .catch((error) => {
        if (error instanceof FedoraError) throw error;
        throw new Fedora3Error(`Fedora 3 did not answer ${nameOf(request)}: ${messageOf(error)}`, undefined, error);
      });
    // An error that comes before anyone reads is not lost: the reader finds the stream destroyed.
    response.body.on('error', () => {});
    const isUnknown = response.statusCode === 401 && response.headers['www-authenticate'] !== undefined;
    if (!isUnknown || !caller?.isAdministrator) return response;
    await response.body.dump();
    return this.send({ ...request, caller: undefined });
  }

  /** Any status but the expected ones is an error. */
  async open(request: Request, expect: readonly number[] = [200]): Promise<Response> {
    const response = await this.send(request);
    const { statusCode, body } = response;
    if (expect.includes(statusCode)) return response;
    const reason =
      statusCode === 401 && !request.caller
        ? "--fedora3 needs an administrator's login, and Fedora 3's policies must let it manage from this address"
        : gistOf(await body.text().catch(() => ''));
    await body.dump().catch(() => {});
    throw new Fedora3Error(`Fedora 3 answered ${statusCode} to ${nameOf(request)}: ${reason}`, statusCode);
  }

  async text(request: Request, expect?: readonly number[]): Promise<string> {
    const { body } = await this.open(request, expect);
    return body.text().catch((error) => Promise.reject(brokenAnswer(request, error)));
  }

  close(): Promise<void> {
    return this.#pool.destroy();
  }
}

/** An answer's body, whose failure is told as one of Fedora 3. */
export async function* guarded(request: Request, body: Readable): AsyncGenerator<Buffer> {
  try {
    yield* body;
  } catch (error) {
    throw brokenAnswer(request, error);
  }
}
