// The thread behind a BlockingConnection.
import { workerData } from 'node:worker_threads';
import pg from 'pg';
import { messageOf } from '../../../translators/model/errors.ts';
import type { Errand, Outcome, Wiring } from './blocking.ts';
import { clientConfig, SESSION } from './database.ts';

// The compiler has chosen the order of each join, and every read goes by an index.
const PLANNING = `SET join_collapse_limit = 1; SET enable_seqscan = off; SET enable_bitmapscan = off;
  SET enable_mergejoin = off; SET cursor_tuple_fraction = 1; SET max_parallel_workers_per_gather = 0;
  SET statement_timeout = 0; SET idle_in_transaction_session_timeout = '5min'`;

const { settings, port, flag } = workerData as Wiring;
let client: pg.Client | undefined;
let reports: string[] = [];

function drop(lost: pg.Client | undefined): void {
  if (client === lost) client = undefined;
  lost?.connection.stream.destroy();
}

async function connect(): Promise<pg.Client> {
  const fresh = new pg.Client({ ...clientConfig(settings), query_timeout: settings.timeoutSeconds * 1000 });
  fresh.on('error', () => drop(fresh));
  fresh.on('notice', ({ code, routine, message = '' }) => {
    if (code === '00000' && routine === 'exec_stmt_raise') reports.push(message);
  });
  try {
    await fresh.connect();
    await fresh.query(SESSION + PLANNING);
    return fresh;
  } catch (error) {
    drop(fresh);
    throw error;
  }
}

async function run({ text, values, timeoutMs }: Errand): Promise<Outcome> {
  reports = [];
  try {
    // A new connection would not have the snapshot that a query has begun in.
    if (text.startsWith('BEGIN')) client ??= await connect();
    if (!client) throw new Error('the connection was lost');
    const query = { text, values: [...values], rowMode: 'array' as const, query_timeout: timeoutMs };
    return { rows: [await client.query(query)].flat().at(-1)?.rows ?? [], reports };
  } catch (error) {
    if (!(error instanceof pg.DatabaseError)) drop(client);
    return { rows: [], reports, failure: { message: messageOf(error), code: (error as pg.DatabaseError).code } };
  }
}

port.on('message', async (errand: Errand) => {
  port.postMessage(await run(errand));
  Atomics.store(flag, 0, 1);
  Atomics.notify(flag, 0);
});
