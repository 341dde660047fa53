// Sends answers on Node's own streams, which cope with a client that hangs up mid-download.
import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { LargeDownload } from '../stores/ldp/large-download.ts';

export interface Answer {
  readonly status: number;
  readonly headers: OutgoingHttpHeaders;
  readonly body?: string | Buffer | Readable;
}

export function answer(type: string, body: Answer['body'], status = 200, headers?: OutgoingHttpHeaders): Answer {
  return { status, headers: { 'Content-Type': type, ...headers }, body };
}

/** Exactly this type and no final line feed: clients use the text as it stands. */
export const plainText = (text: string, status?: number, headers?: OutgoingHttpHeaders): Answer =>
  answer('text/plain', text, status, headers);

const BATCH_SIZE = 64 * 1024;

/** Holds back the start of a document, so that a short one gets a length and an early failure gets its status. */
export async function documentBody(parts: AsyncIterable<string | Buffer>): Promise<Buffer | Readable> {
  const iterator = parts[Symbol.asyncIterator]();
  let done = false;
  const batch = async (): Promise<Buffer> => {
    const pieces: (string | Buffer)[] = [];
    for (let size = 0; !done && size < BATCH_SIZE; ) {
      const next = await iterator.next();
      if (next.done) done = true;
      else pieces.push(next.value);
      size += next.value?.length ?? 0;
    }
    if (pieces.every((piece) => typeof piece === 'string')) return Buffer.from(pieces.join(''));
    return Buffer.concat(pieces.map((piece) => Buffer.from(piece)));
  };
  const first = await batch();
  if (done) return first;
  async function* batches(): AsyncGenerator<Buffer> {
    yield first;
    while (!done) yield await batch();
  }
  return Readable.from(batches(), { objectMode: false }).once('close', () => iterator.return?.().catch(() => {}));
}

let turn: Promise<void> | undefined;

/** Requests that came together are all worked out before any is answered: a send in between slows the next by half. */
function endOfTurn(): Promise<void> {
  turn ??= nextTurn().then(() => {
    turn = undefined;
  });
  return turn;
}

/** If a stream fails, the connection is cut, so that the client cannot take the part for the whole. */
export async function send(outgoing: ServerResponse, given: Answer, requestId: string): Promise<void> {
  const { status, body } = given;
  const headers: OutgoingHttpHeaders = Object.assign({ 'X-Request-Id': requestId }, given.headers);
  if (!(body instanceof Readable)) {
    // The length goes last: after it, Node refuses a Content-Disposition that holds Latin-1.
    if (status !== 304) headers['Content-Length'] ??= Buffer.byteLength(body ?? '');
    await endOfTurn();
    outgoing.writeHead(status, headers).end(body);
    return;
  }
  try {
    outgoing.writeHead(status, headers);
    if (outgoing.req.method === 'HEAD') outgoing.end();
    else if (body instanceof LargeDownload) await relay(body, outgoing);
    else await pipeline(ofLength(body, headers['Content-Length']), outgoing);
  } finally {
    body.destroy();
  }
}

/** Copies nothing: each piece has left before the next is read over it. */
async function relay(download: LargeDownload, outgoing: ServerResponse): Promise<void> {
  let proceed = (): void => {};
  // A write to a client that has gone never calls back.
  outgoing.once('close', () => proceed());
  while (!outgoing.destroyed) {
    const chunk = await download.borrow();
    if (!chunk) return void outgoing.end();
    if (outgoing.destroyed) return;
    await new Promise<void>((resolve) => {
      proceed = resolve;
      outgoing.write(chunk, () => resolve());
    });
  }
}

/** Fails where a source ends in good order but too soon or too late. */
async function* ofLength(body: Readable, promised: unknown): AsyncGenerator<Buffer> {
  let left = promised === undefined ? undefined : Number(promised);
  for await (const chunk of body) {
    if (left !== undefined) left -= chunk.length;
    if (left !== undefined && left < 0) break;
    yield chunk;
  }
  if (left) throw new Error(`The content is not the ${promised} bytes that were promised`);
}
