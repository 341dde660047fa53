// A request's content: the raw body, or one file of a multipart form. A body is never read as form fields.

import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import { Dicer } from '@fastify/busboy';
import { badArgument, messageOf } from '../../../translators/model/errors.ts';
import type { Payload } from '../../repository/datastreams/arguments.ts';

export interface Message {
  readonly incoming: IncomingMessage;
  readonly outgoing: ServerResponse;
}

const cutShort = (error: unknown): Error =>
  badArgument(`The request's content did not arrive whole: ${messageOf(error)}`);

/** The request's type as Fedora 3 writes it: in lower case but for the values, and with no space around a semicolon. */
export function requestType({ incoming }: Message): string | undefined {
  const parts = incoming.headers['content-type']
    ?.split(';')
    .map((part) => part.trim().replace(/^[^=]*/, (name) => name.toLowerCase()));
  return parts?.filter(Boolean).join(';') || undefined;
}

export const isMultipart = (message: Message): boolean =>
  requestType(message)?.startsWith('multipart/form-data') ?? false;

/** A client that asked leave to send its body gets it only now, when the request has passed every other check. */
function invite({ incoming, outgoing }: Message): void {
  if (/100-continue/i.test(incoming.headers.expect ?? '')) outgoing.writeContinue();
}

async function* chunksUntil(stream: Readable, end?: Promise<unknown>): AsyncGenerator<Buffer> {
  try {
    // The stream stays open if the reader gives up, so that the refusal can still be sent.
    yield* stream.iterator({ destroyOnReturn: false });
    await end;
  } catch (error) {
    throw cutShort(error);
  }
}

async function rawContent(message: Message): Promise<AsyncIterable<Buffer> | undefined> {
  const { headers } = message.incoming;
  if (!headers['transfer-encoding'] && !Number(headers['content-length'])) return undefined;
  invite(message);
  const chunks = chunksUntil(message.incoming);
  const first = await chunks.next();
  if (first.done) return undefined;
  return (async function* () {
    yield first.value;
    yield* chunks;
  })();
}

/** The first part that has a file name, or the first under the given name. */
export function filePart(message: Message, name?: string): Promise<Payload> {
  const { incoming } = message;
  const [, quoted, bare] = /boundary=(?:"([^"]+)"|([^;,\s]+))/i.exec(incoming.headers['content-type'] ?? '') ?? [];
  const boundary = quoted ?? bare;
  if (!boundary) throw badArgument('The multipart request names no boundary');
  if (incoming.headers['content-length'] === '0') return Promise.resolve({});
  const wanted = name === undefined ? /;\s*filename\*?=/i : new RegExp(`;\\s*name="?${name}("|;|\\s|$)`, 'i');
  const parser = new Dicer({ boundary });
  let chosen: Readable | undefined;
  const end = new Promise<void>((resolve, reject) => {
    const fail = (error: Error): void => {
      chosen?.destroy(error);
      reject(error);
    };
    parser.on('finish', resolve).on('error', fail);
    if (incoming.destroyed) fail(new Error('the client hung up'));
    incoming.on('error', fail);
  });
  invite(message);
  return new Promise((resolve, reject) => {
    end.then(
      () => resolve({}),
      (error) => reject(cutShort(error)),
    );
    parser.on('part', (part) => {
      part.on('error', () => {}).resume();
      part.on('header', (headers) => {
        const { 'content-disposition': disposition, 'content-type': type } = headers as Record<
          string,
          string[] | undefined
        >;
        if (chosen || !wanted.test(disposition?.[0] ?? '')) return;
        chosen = part.pause();
        resolve({ content: chunksUntil(part, end), mimeType: type?.[0]?.trim().replace(/[^ -~]/g, '') || undefined });
      });
    });
    incoming.pipe(parser);
  });
}

export async function readPayload(message: Message): Promise<Payload> {
  return isMultipart(message)
    ? filePart(message)
    : { content: await rawContent(message), mimeType: requestType(message) };
}

/** Lets the rest of a body pass, so that a client still sending can read the answer. */
export function discardBody({ incoming }: Message): void {
  if (incoming.complete && incoming.readableLength === 0) return;
  incoming.unpipe().removeAllListeners('readable').resume();
}
