// The program of a query process. It parses, runs and formats one query at a time, and does nothing else.
import { Worker } from 'node:worker_threads';
import type { ObjectFields } from '../../../translators/fedora3/search/fields.ts';
import { messageOf } from '../../../translators/model/errors.ts';
import { planRequest } from '../../../translators/query/request.ts';
import type { BaseReader } from './base-reader.ts';
import { type Failure, type Order, type Piece, type Reply, TARGET_VARIABLE, type Target } from './messages.ts';

const PIECE_CHARACTERS = 64 * 1024;

// If the proxy is killed during a runaway query, nobody is left to stop it, and this thread is too busy to notice.
const WATCHDOG = `setInterval(() => process.ppid === ${process.ppid} || process.kill(process.pid, 'SIGKILL'), 1000)`;
new Worker(WATCHDOG, { eval: true }).unref();

/** Loads only the driver that is needed. */
async function openerOf(target: Target): Promise<() => BaseReader> {
  if ('file' in target)
    return import('../sqlite/reader.ts').then(
      ({ SearchReader }) =>
        () =>
          new SearchReader(target.file),
    );
  return import('../postgres/reader.ts').then(
    ({ PostgresReader }) =>
      () =>
        new PostgresReader(target.database),
  );
}

const openReader = await openerOf(JSON.parse(process.env[TARGET_VARIABLE] ?? ''));
/** Opened for the first order, so that a damaged file is told of as that order's failure. */
let reader: BaseReader | undefined;
let running: { mediaType: string; parts: Iterator<string> } | undefined;

function nextPiece(): Piece {
  if (!running) throw new Error('No query is running');
  const { mediaType, parts } = running;
  let text = '';
  for (let next = parts.next(); !next.done; next = parts.next()) {
    text += next.value;
    if (text.length >= PIECE_CHARACTERS) return { mediaType, text, done: false };
  }
  return { mediaType, text, done: true };
}

function obey(message: Order): Piece | ObjectFields[] {
  reader ??= openReader();
  if (message.order !== 'continue') reader.visibility.viewer = message.viewer;
  if (message.order === 'findObjects') return reader.findObjects(message.query);
  if (message.order === 'query') {
    const plan = planRequest(message.request, { aliases: message.aliases, now: Date.now() });
    running = { mediaType: plan.format.mediaType, parts: reader.answer(plan) };
  }
  return nextPiece();
}

function toFailure(error: unknown): Failure {
  if (error instanceof RangeError) return { kind: 'badArgument', message: `The query is too large: ${error.message}` };
  const { kind, code } = error as Failure;
  return { kind, code, message: messageOf(error) };
}

const reply = (message: Reply): unknown => process.send?.(message);

process.on('message', (message: Order) => {
  try {
    reply({ value: obey(message) });
  } catch (error) {
    reply({ failure: toFailure(error) });
  }
});
// A signal to the whole process group leaves it to the proxy to let running queries finish.
process.on('SIGINT', () => {}).on('SIGTERM', () => {});
reply({ value: 'ready' });
