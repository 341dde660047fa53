// The tables, made at the first start and made anew when they cannot be trusted. They need no extension or superuser.
import { randomBytes } from 'node:crypto';
import type { Logger } from 'pino';
import { DATE_FIELDS, TEXT_FIELDS } from '../../../translators/fedora3/search/fields.ts';
import { sha1 } from '../../../translators/model/content.ts';
import { INDEXED_CHARACTERS } from '../../../translators/query/sql/postgres-text.ts';
import { SCHEMA_VERSION } from '../catalog.ts';
import { LEASE_GONE, SCHEMA_NAME, type Sql } from './database.ts';

/** Compared and sorted by code point, whatever the database's locale is. */
const TEXT = 'text COLLATE "C"';
const start = (text: string): string => `left(${text}, ${INDEXED_CHARACTERS})`;

/** The error with which `answer` ends a statement that has asked enough for now. */
export const ASKED_ENOUGH = 'F3ASK';

/** What no crawl could make again, and a rebuild therefore keeps. Every release must be able to use these. */
const KEPT = `
  CREATE TABLE IF NOT EXISTS edition (id text PRIMARY KEY, version text, source text);
  CREATE TABLE IF NOT EXISTS proxies (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name text NOT NULL,
    renewed timestamptz NOT NULL, expires timestamptz NOT NULL, informed_since bigint
  );
  CREATE TABLE IF NOT EXISTS letters (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, letter text NOT NULL,
    held_by bigint REFERENCES proxies ON DELETE SET NULL, serial bigint
  );
  CREATE INDEX IF NOT EXISTS letters_held ON letters (held_by) WHERE held_by IS NOT NULL;
  CREATE TABLE IF NOT EXISTS uploads (id text PRIMARY KEY, size bigint, sha1 text, expires timestamptz NOT NULL);
  CREATE TABLE IF NOT EXISTS upload_parts (
    upload text REFERENCES uploads ON DELETE CASCADE, number integer, bytes bytea NOT NULL, PRIMARY KEY (upload, number)
  );`;

// Paths and terms may be longer than a B-tree allows. Their starts are indexed, and `same` and `ranges` use that.
const DERIVED = `
  CREATE TABLE settings (name ${TEXT} PRIMARY KEY, value text NOT NULL);
  CREATE TABLE entries (
    path ${TEXT} NOT NULL, pid ${TEXT}, status text NOT NULL, migrated boolean NOT NULL,
    checked_at bigint NOT NULL, reason text, record text, digest text
  );
  CREATE INDEX entries_by_path ON entries (${start('path')});
  CREATE INDEX entries_by_pid ON entries (pid) WHERE status IN ('object', 'damaged');
  CREATE TABLE originals (
    pid ${TEXT} PRIMARY KEY, standing text NOT NULL, checked_at bigint NOT NULL, reason text, failure text,
    record text, digest text
  );
  CREATE INDEX originals_by_standing ON originals (standing);
  CREATE INDEX originals_failed ON originals (pid) WHERE failure IS NOT NULL;
  CREATE TABLE uses (target ${TEXT} NOT NULL, use text NOT NULL, path ${TEXT} NOT NULL);
  CREATE INDEX uses_by_target ON uses (${start('target')});
  CREATE INDEX uses_by_path ON uses (${start('path')});
  CREATE TABLE serials (namespace ${TEXT} PRIMARY KEY, highest bigint NOT NULL);
  CREATE TABLE intents (path ${TEXT} NOT NULL, tx text, EXCLUDE USING hash (path WITH =));
  CREATE TABLE crawl (
    id bigint GENERATED ALWAYS AS IDENTITY, path ${TEXT} NOT NULL, visited boolean NOT NULL DEFAULT false,
    EXCLUDE USING hash (path WITH =)
  );
  CREATE INDEX crawl_waiting ON crawl (id) WHERE NOT visited;
  CREATE TABLE locks (
    ticket bigint GENERATED ALWAYS AS IDENTITY, key ${TEXT} NOT NULL,
    holder bigint REFERENCES proxies ON DELETE CASCADE, serial bigint, PRIMARY KEY (holder, serial)
  );
  CREATE INDEX locks_by_key ON locks USING hash (key);

  CREATE TABLE terms (id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, key ${TEXT} NOT NULL, mulgara_order bytea NOT NULL);
  CREATE INDEX terms_by_key ON terms (${start('key')});
  CREATE TABLE triples (s bigint, p bigint, o bigint, PRIMARY KEY (s, p, o));
  CREATE INDEX triples_pos ON triples (p, o, s);
  CREATE INDEX triples_osp ON triples (o, s, p);
  CREATE TABLE objects (
    ${DATE_FIELDS.map((name) => `${name} bigint`)}, dates text NOT NULL,
    ${TEXT_FIELDS.map((name) => `${name} ${TEXT}`)}, fields text NOT NULL, PRIMARY KEY (pid)
  );
  ${DATE_FIELDS.map((name) => `CREATE INDEX objects_by_${name} ON objects (${name}, pid);`).join('\n')}
  CREATE TABLE words (word ${TEXT}, pid ${TEXT}, fields integer NOT NULL, PRIMARY KEY (word, pid));

  CREATE FUNCTION same(a text, b text) RETURNS boolean IMMUTABLE LANGUAGE sql AS
    $$ SELECT ${start('a')} = ${start('b')} AND a = b $$;
  CREATE FUNCTION ranges(a text, low text, high text) RETURNS boolean IMMUTABLE LANGUAGE sql AS
    $$ SELECT ${start('a')} BETWEEN ${start('low')} AND ${start('high')} AND a BETWEEN low AND high $$;

  CREATE FUNCTION queue(wanted text, proxy bigint, number bigint) RETURNS boolean LANGUAGE plpgsql AS $$
  BEGIN
    PERFORM confirm(ARRAY[proxy]);
    -- So that tickets for one key are committed in the order of their numbers.
    PERFORM pg_advisory_xact_lock(hashtext('${SCHEMA_NAME} locks'), hashtext(wanted));
    INSERT INTO locks (key, holder, serial) VALUES (wanted, proxy, number);
    RETURN (SELECT count(*) = 1 FROM locks WHERE key = wanted);
  END $$;

  CREATE FUNCTION confirm(holders bigint[]) RETURNS boolean LANGUAGE plpgsql AS $$
  BEGIN
    -- Nobody can delete these leases until the caller's transaction ends.
    IF (SELECT count(*) FROM (SELECT FROM proxies WHERE id = ANY(holders) FOR KEY SHARE) kept) < cardinality(holders) THEN
      RAISE EXCEPTION 'The lease has run out' USING ERRCODE = '${LEASE_GONE}';
    END IF;
    RETURN true;
  END $$;

  CREATE FUNCTION answer(answers jsonb, asker integer, question text) RETURNS text STABLE STRICT LANGUAGE plpgsql AS $$
  BEGIN
    IF answers ? question THEN RETURN answers ->> question; END IF;
    RAISE INFO '% %', asker, question;
    IF set_config('fcrepo3.questions', (current_setting('fcrepo3.questions')::bigint - 1)::text, true) = '0' THEN
      RAISE EXCEPTION 'The statement has asked enough for now' USING ERRCODE = '${ASKED_ENOUGH}';
    END IF;
    RETURN NULL;
  END $$;`;

const VERSION = `${SCHEMA_VERSION} ${sha1(DERIVED)}`;

/** Starts, and new leases, take turns. */
export const TAKE_TURNS = `SELECT pg_advisory_xact_lock(hashtext('${SCHEMA_NAME} proxies'), 0)`;

export async function reasonToRebuild(sql: Sql, source: string): Promise<string | undefined> {
  const [edition] = await sql<{ version: string; source: string }>('SELECT * FROM edition');
  if (edition?.version !== VERSION) return 'it was made by another release';
  return edition.source === source ? undefined : 'it was made for another repository or other layouts';
}

export async function requireFit(sql: Sql): Promise<void> {
  const [server] = await sql<{ encoding: string }>("SELECT current_setting('server_encoding') AS encoding");
  if (server?.encoding !== 'UTF8') throw new Error(`its encoding is ${server?.encoding}, and must be UTF8`);
}

async function dropDerived(sql: Sql): Promise<void> {
  const drops = await sql<{ statement: string }>(
    `SELECT format('DROP TABLE %I.%I CASCADE', schemaname, tablename) AS statement FROM pg_tables
     WHERE schemaname = $1 AND tablename <> ALL($2)
     UNION ALL SELECT format('DROP FUNCTION %s CASCADE', oid::regprocedure) FROM pg_proc WHERE pronamespace = $1::text::regnamespace`,
    SCHEMA_NAME,
    KEPT.match(/(?<=TABLE IF NOT EXISTS )\w+/g),
  );
  for (const { statement } of drops) await sql(statement);
}

/** Within a transaction. `source` names what the catalog indexes, and how. Gives the catalog's id. */
export async function prepareSchema(sql: Sql, source: string, log: Logger): Promise<string> {
  await requireFit(sql);
  await sql(TAKE_TURNS);
  const [found] = await sql<{ schema: unknown; edition: unknown }>(
    "SELECT to_regnamespace($1) AS schema, to_regclass('edition') AS edition",
    SCHEMA_NAME,
  );
  if (!found?.schema) await sql(`CREATE SCHEMA ${SCHEMA_NAME}`);
  const [{ id = randomBytes(8).toString('hex') } = {}] = found?.edition
    ? await sql<{ id: string }>('SELECT id FROM edition')
    : [];
  if (found?.edition) {
    const reason = await reasonToRebuild(sql, source);
    if (!reason) return id;
    const running = await sql<{ name: string }>('SELECT name FROM proxies WHERE expires > clock_timestamp()');
    const names = running.map(({ name }) => name).join(', ');
    if (names) throw new Error(`${reason}, and is in use by ${names}. Stop them, or give this proxy another database`);
    log.warn(`The catalog is rebuilt, since ${reason}`);
    await sql('DELETE FROM proxies');
    await dropDerived(sql);
  }
  await sql(`${KEPT} ${DERIVED} DELETE FROM edition`);
  await sql('INSERT INTO edition VALUES ($1, $2, $3)', id, VERSION, source);
  return id;
}
