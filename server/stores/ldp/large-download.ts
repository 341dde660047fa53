// A GET on a socket of its own, which reads into one buffer over and over. HTTP libraries make a new buffer for each
// 64 KB, and that is two thirds of what relaying a large file costs. Any answer but the plainest is left to them.
import { connect, type Socket } from 'node:net';
import { Readable } from 'node:stream';
import { FedoraError } from '../../../translators/model/errors.ts';
import { bareHost } from '../../common/urls.ts';

export interface LargeRequest {
  /** Must be `http:`. */
  readonly url: URL;
  /** Encoded, from the server's root. */
  readonly path: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly status: number;
  readonly size: number;
  readonly timeoutMs: number;
}

const BUFFER_BYTES = 256 * 1024;
const LONGEST_HEAD = 32 * 1024;

const brokenOff = ({ code, message }: NodeJS.ErrnoException): FedoraError =>
  new FedoraError(code === 'TIMEOUT' ? 'backendTimeout' : 'backendFailed', `A download broke off: ${message}`);

function isExpected(head: string, { status, size }: LargeRequest): boolean {
  const lengths = [...head.matchAll(/^content-length:(.*)$/gim)].map(([, value = '']) => value.trim());
  return (
    head.startsWith(`HTTP/1.1 ${status} `) &&
    lengths.join() === String(size) &&
    !/^(transfer|content)-encoding:/im.test(head)
  );
}

export class LargeDownload extends Readable {
  readonly #socket: Socket;
  readonly #timeoutMs: number;
  #left: number;
  #arrived: Buffer | undefined;
  #failure: Error | undefined;
  /** Set while bytes are waited for, which is the only time that the buffer may be written to. */
  #wake: (() => void) | undefined;

  private constructor({ url, path, headers, size, timeoutMs }: LargeRequest) {
    super();
    this.#left = size;
    this.#timeoutMs = timeoutMs;
    const buffer = Buffer.allocUnsafeSlow(BUFFER_BYTES);
    const callback = (length: number): boolean => {
      if (this.#wake) this.#arrived = buffer.subarray(0, length);
      else this.#socket.destroy(new Error('Content was read before its turn'));
      this.#wakeUp();
      // Pauses the socket, so that these bytes stay until more are asked for.
      return false;
    };
    const address = { host: bareHost(url.hostname), port: Number(url.port || 80) };
    this.#socket = connect({ ...address, onread: { buffer, callback } })
      .on('error', (error) => this.#fail(error))
      .on('close', () => this.#fail(new Error('The store closed the connection before the end of the content')));
    const lines = Object.entries({ host: url.host, connection: 'close', ...headers }).map((pair) => pair.join(': '));
    this.#socket.write([`GET ${path} HTTP/1.1`, ...lines, '', ''].join('\r\n'));
  }

  /** Undefined unless the answer has that status and size. It throws only if the store stays silent. */
  static async open(request: LargeRequest): Promise<LargeDownload | undefined> {
    const download = new LargeDownload(request);
    try {
      if (isExpected(await download.#readHead(), request)) return download;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'TIMEOUT') throw error;
    }
    download.destroy();
    return undefined;
  }

  /** In place of reading the stream. The bytes are overwritten once more are asked for. Undefined at the end. */
  async borrow(): Promise<Buffer | undefined> {
    if (this.#left === 0) return undefined;
    const chunk = await this.#receive();
    if (chunk.length > this.#left) throw new Error('The store sent more content than it announced');
    this.#left -= chunk.length;
    return chunk;
  }

  override _read(): void {
    this.borrow().then(
      (chunk) => this.push(chunk ? Buffer.from(chunk) : null),
      (error) => this.destroy(brokenOff(error)),
    );
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#socket.destroy();
    done(error);
  }

  async #readHead(): Promise<string> {
    for (let start = Buffer.alloc(0); start.length < LONGEST_HEAD; ) {
      start = Buffer.concat([start, await this.#receive()]);
      const end = start.indexOf('\r\n\r\n');
      if (end < 0) continue;
      if (start.length > end + 4) this.#arrived = start.subarray(end + 4);
      return start.toString('latin1', 0, end);
    }
    return '';
  }

  async #receive(): Promise<Buffer> {
    if (!this.#arrived && !this.#failure) {
      const silence = (): void => {
        this.#socket.destroy(Object.assign(new Error('The store has fallen silent'), { code: 'TIMEOUT' }));
      };
      const timer = setTimeout(silence, this.#timeoutMs);
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
        this.#socket.resume();
      });
      clearTimeout(timer);
    }
    const chunk = this.#arrived;
    this.#arrived = undefined;
    if (!chunk) throw this.#failure;
    return chunk;
  }

  #fail(error: Error): void {
    this.#failure ??= error;
    this.#wakeUp();
  }

  #wakeUp(): void {
    this.#wake?.();
    this.#wake = undefined;
  }
}
