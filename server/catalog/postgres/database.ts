// Connections to PostgreSQL. Whatever goes wrong here means that the catalog is unavailable, and never an absence.
import pg from 'pg';
import { FedoraError, messageOf } from '../../../translators/model/errors.ts';
import { fromStored, toStored } from '../../../translators/query/sql/postgres-text.ts';

/** The tables lie in a schema of their own, so a rebuild can drop nothing else. */
export const SCHEMA_NAME = 'fcrepo3_proxy';

export interface DatabaseSettings {
  /** A login may be in it. */
  readonly url: string;
  /** How long a statement may take, and how long a silent proxy keeps its locks. */
  readonly timeoutSeconds: number;
}

/** Runs a statement, and gives its rows. */
export type Sql = <Row>(text: string, ...values: unknown[]) => Promise<Row[]>;

/** For the few statements that go through a whole table. */
const LONG_MS = 600_000;

/** The error with which the SQL function `confirm` refuses. */
export const LEASE_GONE = 'F3LCK';

export const lockLost = (): FedoraError =>
  new FedoraError('unavailable', "The proxy was out of touch with the catalog's database, and lost its lock");

export class DatabaseFailure extends FedoraError {
  /** Clients are not told the cause, which may name hosts and users. */
  constructor(cause: unknown) {
    const { code } = cause as { code?: string };
    super('unavailable', `The catalog's database failed: ${code ?? messageOf(cause)}`, { cause });
  }
}

/** For administrators. */
export const reasonOf = (error: unknown): string =>
  (error instanceof DatabaseFailure && messageOf(error.cause)) || messageOf(error);

/** Without the login, so it may be logged. */
export function databaseName(url: string): string {
  const { protocol, host, pathname } = new URL(url);
  return `${protocol}//${host}${pathname}`;
}

export const toParameter = (value: unknown): unknown =>
  typeof value === 'string' ? toStored(value) : Array.isArray(value) ? value.map(toParameter) : value;

export function clientConfig({ url, timeoutSeconds }: DatabaseSettings): pg.ClientConfig {
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  types.setTypeParser(pg.types.builtins.TEXT, fromStored);
  return {
    connectionString: url,
    types,
    fallback_application_name: 'fcrepo3-proxy',
    connectionTimeoutMillis: timeoutSeconds * 1000,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
  };
}

/** What every connection needs, whatever the site's defaults are. */
export const SESSION = `SET search_path = ${SCHEMA_NAME}; SET jit = off; SET client_connection_check_interval = 1000;
  SET default_transaction_isolation = 'read committed';`;

/** A connection is lent for one statement or one short transaction. No lock of the proxy's holds on to one. */
export class Database {
  readonly #pool: pg.Pool;
  readonly #timeoutMs: number;
  /** The last failure to reach the database, unless it has answered since. */
  #silence: { readonly at: number; readonly error: unknown } | undefined;

  constructor(settings: DatabaseSettings, connections: number) {
    const ms = Math.ceil(settings.timeoutSeconds * 1000);
    this.#timeoutMs = ms;
    const setUp = `${SESSION} SET statement_timeout = ${ms}; SET idle_in_transaction_session_timeout = ${ms}`;
    const onConnect = (client: pg.ClientBase): Promise<unknown> => {
      // A broken connection also fails its next statement, which is where that is dealt with.
      client.on('error', () => {});
      return client.query(setUp);
    };
    const config = { ...clientConfig(settings), max: connections, query_timeout: ms, allowExitOnIdle: true, onConnect };
    this.#pool = new pg.Pool(config).on('error', () => {});
  }

  readonly sql: Sql = (text, ...values) => this.#lend(this.#timeoutMs, (sql) => sql(text, ...values));

  async column<T>(text: string, ...values: unknown[]): Promise<T[]> {
    return (await this.sql<Record<string, T>>(text, ...values)).map((row) => Object.values(row)[0] as T);
  }

  transaction<T>(work: (sql: Sql) => Promise<T>, { long = false } = {}): Promise<T> {
    return this.#lend(long ? LONG_MS : this.#timeoutMs, async (sql) => {
      await sql(long ? `BEGIN; SET LOCAL statement_timeout = ${LONG_MS}` : 'BEGIN');
      const result = await work(sql);
      await sql('COMMIT');
      return result;
    });
  }

  /** For a task that has waited its turn. In an outage, a queue must not sit out the timeout one by one. */
  failIfSilentSince(time: number): void {
    if (this.#silence && this.#silence.at > time) throw new DatabaseFailure(this.#silence.error);
  }

  close(): Promise<void> {
    return this.#pool.end();
  }

  /** After a failure the connection is closed, which also rolls back. */
  async #lend<T>(timeoutMs: number, work: (sql: Sql) => Promise<T>): Promise<T> {
    const fail = (error: unknown): never => {
      if (!(error instanceof pg.DatabaseError)) this.#silence = { at: performance.now(), error };
      throw (error as pg.DatabaseError).code === LEASE_GONE ? lockLost() : new DatabaseFailure(error);
    };
    const client = await this.#pool.connect().catch(fail);
    try {
      const result = await work(async (text, ...values) => {
        const query = { text, values: values.map(toParameter), query_timeout: timeoutMs };
        return (await client.query(query).catch(fail)).rows;
      });
      client.release();
      this.#silence = undefined;
      return result;
    } catch (error) {
      client.release(true);
      throw error;
    }
  }
}
