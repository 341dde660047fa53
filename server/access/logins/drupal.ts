// Islandora's logins: a Drupal user's name, with the hash that Drupal stores as the password.
import { attributeOf } from '../../../translators/xml/parser.ts';
import { childElements, type Element, textContent } from '../../../translators/xml/tree.ts';
import { isSameSecret } from './passwords.ts';
import { type User, userWith } from './users.ts';

export interface DrupalSite {
  readonly kind: 'mysql' | 'postgres';
  readonly host: string;
  readonly port: number;
  readonly database: string;
  readonly user: string;
  readonly password: string;
  /** With a `?` for the name and one for the hash. */
  readonly sql: string;
  /** If given, the site is asked only for requests with this User-Agent. */
  readonly key?: string;
}

type Row = Readonly<Record<string, unknown>>;

interface Pool {
  ask(name: string, hash: string): Promise<Row[]>;
  end(): Promise<void>;
}

const TIMEOUT_MS = 5000;
const CONNECTIONS = 4;
const QUOTED_OR_MARK = /'(?:[^']|'')*'|"[^"]*"|\?/g;

const ANONYMOUS: User = userWith('anonymous', { fedoraRole: ['anonymous user', 'anonymous'] });

/** The sites in a filter-drupal.xml. */
export function readDrupalSites(root: Element): DrupalSite[] {
  return childElements(root)
    .filter(({ local }) => local === 'connection')
    .map((connection) => {
      const value = (name: string): string => attributeOf(connection, name) ?? '';
      const kind = /postgres/i.test(value('jdbcURLProtocol') + value('jdbcDriverClass')) ? 'postgres' : 'mysql';
      const sql = childElements(connection)
        .filter(({ local }) => local === 'sql')
        .map(textContent)
        .join('')
        .trim()
        .replace(/;$/, '');
      const place = `the connection on line ${connection.line}`;
      if (sql.match(QUOTED_OR_MARK)?.filter((token) => token === '?').length !== 2)
        throw new Error(`${place} needs sql with two question marks`);
      if (!/^(|jdbc:(mysql|mariadb|postgresql))$/.test(value('jdbcURLProtocol')))
        throw new Error(`${place} is not to MySQL, MariaDB or PostgreSQL`);
      const port = Number(value('port') || (kind === 'mysql' ? 3306 : 5432));
      if (!Number.isInteger(port) || !value('dbname'))
        throw new Error(`${place} needs a dbname, and a number as its port`);
      // JDBC's options may follow the name.
      const database = value('dbname').replace(/\?.*/, '');
      return {
        kind,
        host: value('server') || 'localhost',
        port,
        database,
        user: value('user'),
        password: value('password'),
        sql,
        key: value('key') || undefined,
      };
    });
}

export const databaseUrl = ({ kind, host, port }: DrupalSite): string =>
  `${kind}://${host.includes(':') ? `[${host}]` : host}:${port}`;

/** The drivers are loaded only by a site that needs them. Both send name and hash apart from the statement. */
async function openPool({ kind, sql, key: _key, ...address }: DrupalSite): Promise<Pool> {
  if (kind === 'mysql') {
    const { createPool } = await import('mysql2/promise');
    const pool = createPool({ ...address, connectionLimit: CONNECTIONS, connectTimeout: TIMEOUT_MS });
    return {
      ask: async (...values) => (await pool.execute({ sql, timeout: TIMEOUT_MS }, values))[0] as Row[],
      end: () => pool.end(),
    };
  }
  const { default: pg } = await import('pg');
  const pool = new pg.Pool({
    ...address,
    max: CONNECTIONS,
    connectionTimeoutMillis: TIMEOUT_MS,
    query_timeout: TIMEOUT_MS,
  });
  // An idle connection that breaks is replaced.
  pool.on('error', () => {});
  let marks = 0;
  const text = sql.replace(QUOTED_OR_MARK, (token) => (token === '?' ? `$${++marks}` : token));
  return { ask: async (...values) => (await pool.query(text, values)).rows, end: () => pool.end() };
}

function columnOf(row: Row, name: string): string | undefined {
  const value = Object.entries(row).find(([key]) => key.toLowerCase() === name)?.[1];
  return value === undefined || value === null ? undefined : String(value);
}

function rolesIn(row: Row): string[] {
  const uid = Number(columnOf(row, 'userid'));
  const implied = uid > 0 ? ['authenticated user', ...(uid === 1 ? ['administrator'] : [])] : ['anonymous user'];
  return [...implied, columnOf(row, 'role') ?? []].flat();
}

export class Drupal {
  readonly #sites: readonly DrupalSite[];
  readonly #pools = new Map<DrupalSite, Promise<Pool>>();

  constructor(sites: readonly DrupalSite[]) {
    this.#sites = sites;
  }

  /** The roles are those of every site that knows the login. Throws if none does and one could not be asked. */
  async authenticate(name: string, hash: string, userAgent: string): Promise<User | undefined> {
    // Drupal's row for visitors has an empty name and hash.
    if (this.#sites.length === 0 || !name || !hash || /\0/.test(name + hash)) return undefined;
    if (name === ANONYMOUS.name && hash === ANONYMOUS.name) return ANONYMOUS;
    const sites = this.#sites.filter(({ key }) => key === undefined || key === userAgent);
    const answers = await Promise.allSettled(sites.map(async (site) => (await this.#pool(site)).ask(name, hash)));
    // MySQL ignores case and trailing spaces, so the hash is compared again and the name is taken as stored.
    const rows = answers
      .flatMap((answer) => (answer.status === 'fulfilled' ? answer.value : []))
      .filter((row) => isSameSecret(columnOf(row, 'pass') ?? hash, hash));
    if (rows[0]) return userWith(columnOf(rows[0], 'name') ?? name, { fedoraRole: rows.flatMap(rolesIn) });
    const failed = answers.findIndex(({ status }) => status === 'rejected');
    if (failed < 0) return undefined;
    // Only the code is told, since a database may quote what it was sent.
    const { code = 'no answer' } = (answers[failed] as PromiseRejectedResult).reason ?? {};
    throw new Error(`The Drupal database ${sites[failed]?.database} failed: ${code}`);
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.#pools.values()].map(async (pool) => (await pool).end()));
  }

  #pool(site: DrupalSite): Promise<Pool> {
    const pool = this.#pools.get(site) ?? openPool(site);
    this.#pools.set(site, pool);
    return pool;
  }
}
