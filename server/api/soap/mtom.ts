// A SOAP request's envelope and attachments. The parts of an MTOM message may come in any order, so all are spooled.
import { createReadStream } from 'node:fs';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Dicer } from '@fastify/busboy';
import type { Bytes } from '../../../translators/model/content.ts';
import { badArgument, messageOf } from '../../../translators/model/errors.ts';
import type { ByteSource } from '../../../translators/xml/stream.ts';
import type { Spool } from '../../content/spool.ts';
import { readPayload } from '../request/body.ts';
import type { Exchange } from '../route.ts';

export interface SoapMessage {
  readonly envelope: ByteSource;
  readonly charset?: string;
  readonly attachments: ReadonlyMap<string, Bytes>;
}

interface Part {
  readonly id: string;
  readonly type: string;
  readonly bytes: Bytes;
}

const MAX_PARTS = 16;

const bareId = (id = ''): string => id.trim().replace(/^<|>$/g, '');

function parameterOf(type: string, name: string): string | undefined {
  const [, quoted, bare] = new RegExp(`;\\s*${name}=(?:"([^"]*)"|([^;\\s]+))`, 'i').exec(type) ?? [];
  return quoted ?? bare;
}

async function keep(part: Readable, spool: Spool): Promise<Part> {
  let headers: Partial<Record<string, string[]>> = {};
  part.once('header', (given) => {
    headers = given;
  });
  const bytes = await spool.receive(part);
  const encoding = headers['content-transfer-encoding']?.[0]?.trim() ?? 'binary';
  if (!/^(binary|[78]bit)$/i.test(encoding)) throw new Error(`a part is sent as ${encoding}, and must be binary`);
  return { id: bareId(headers['content-id']?.[0]), type: headers['content-type']?.[0] ?? '', bytes };
}

async function readParts(content: AsyncIterable<Buffer>, boundary: string, spool: Spool): Promise<Part[]> {
  const parser = new Dicer({ boundary });
  const streams: Readable[] = [];
  const parts: Promise<Part>[] = [];
  const stop = new AbortController();
  parser.on('part', (part) => {
    streams.push(part.on('error', () => {}));
    const kept = parts.length < MAX_PARTS ? keep(part, spool) : Promise.reject(new Error('it has too many parts'));
    parts.push(kept);
    kept.catch((error) => stop.abort(error));
  });
  try {
    await pipeline(content, parser, { signal: stop.signal });
    return await Promise.all(parts);
  } catch (error) {
    for (const stream of streams) stream.destroy();
    await Promise.allSettled(parts);
    const cause = (error as Error).cause ?? error;
    // A failure of the disk is not the sender's.
    if ((cause as NodeJS.ErrnoException).syscall) throw cause;
    throw badArgument(`The MTOM message cannot be read: ${messageOf(cause)}`);
  }
}

export async function readMessage(exchange: Exchange): Promise<SoapMessage> {
  const type = exchange.incoming.headers['content-type'] ?? '';
  const { content } = await readPayload(exchange);
  if (!content || !/^\s*multipart\/related/i.test(type))
    return { envelope: content ?? [], charset: parameterOf(type, 'charset'), attachments: new Map() };
  const boundary = parameterOf(type, 'boundary');
  if (!boundary) throw badArgument('The MTOM message names no boundary');
  const parts = await readParts(content, boundary, exchange.call.spool);
  const start = bareId(parameterOf(type, 'start'));
  const root = parts.find(({ id }) => !start || id === start);
  if (!root?.bytes.file) throw badArgument('The MTOM message has no envelope');
  return {
    envelope: createReadStream(root.bytes.file),
    charset: parameterOf(root.type, 'charset'),
    attachments: new Map(parts.map(({ id, bytes }) => [id, bytes])),
  };
}
