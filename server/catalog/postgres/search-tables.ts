// How one object's rows in the search tables are brought up to date, in a few statements however many there are.

import { indexTriples } from '../../../translators/fedora3/index-triples.ts';
import { type ObjectFields, objectFields, searchWords } from '../../../translators/fedora3/search/fields.ts';
import { objectUri } from '../../../translators/model/identifiers.ts';
import type { Triple } from '../../../translators/model/triple.ts';
import { fromStored, indexedPart, sortBytes, toStored } from '../../../translators/query/sql/postgres-text.ts';
import { keyOf, storedTerm, type TermKey } from '../../../translators/query/terms.ts';
import type { ObjectRecord } from '../record.ts';
import { objectRow } from '../search/rows.ts';
import type { Sql } from './database.ts';

type Ids = Record<'s' | 'p' | 'o', number>;

// Each statement looks its rows up one by one, so that its plan does not hang on statistics of a table that is filling.
const FIND_TERMS = `SELECT id, key FROM unnest($1::text[]) wanted,
  LATERAL (SELECT id, key FROM terms WHERE same(key, wanted) OFFSET 0) found`;
const ADD_TERMS =
  'INSERT INTO terms (key, mulgara_order) SELECT * FROM unnest($1::text[], $2::bytea[]) RETURNING id, key';
// '0' follows '/', so the range holds the object's datastreams.
const TRIPLES_OF_OBJECT = `SELECT s, p, o FROM (
    SELECT id FROM terms WHERE same(key, $1) UNION ALL SELECT id FROM terms WHERE ranges(key, $2, $3) AND key <> $3
  ) subjects, LATERAL (SELECT * FROM triples WHERE s = id OFFSET 0) found`;
const GIVEN = 'unnest($1::bigint[], $2::bigint[], $3::bigint[]) given (s, p, o)';
const DROP_TRIPLES = `DELETE FROM triples WHERE ctid = ANY(ARRAY(
  SELECT (SELECT ctid FROM triples t WHERE t.s = given.s AND t.p = given.p AND t.o = given.o) FROM ${GIVEN}))`;
const isUnusedAs = (column: string): string => `(SELECT ${column} FROM triples WHERE ${column} = id LIMIT 1) IS NULL`;
const DROP_UNUSED_TERMS = `DELETE FROM terms WHERE id = ANY($1) AND ${['o', 's', 'p'].map(isUnusedAs).join(' AND ')}`;
const SAVE_WORDS = `INSERT INTO words SELECT word, $1, fields FROM unnest($2::text[], $3::integer[]) given (word, fields)
  ON CONFLICT (word, pid) DO UPDATE SET fields = excluded.fields`;

const columnsOf = (rows: readonly Ids[]): number[][] =>
  (['s', 'p', 'o'] as const).map((column) => rows.map((row) => row[column]));
const nameOf = ({ s, p, o }: Ids): string => `${s} ${p} ${o}`;

async function intern(sql: Sql, keys: readonly TermKey[]): Promise<Map<TermKey, number>> {
  const ids = new Map<TermKey, number>();
  const note = async (text: string, ...values: unknown[]): Promise<void> => {
    for (const { id, key } of await sql<{ id: number; key: TermKey }>(text, ...values)) ids.set(key, id);
  };
  await note(FIND_TERMS, keys);
  const missing = keys.filter((key) => !ids.has(key));
  const orders = missing.map((key) => sortBytes(key, 'mulgara'));
  if (missing.length > 0) await note(ADD_TERMS, missing, orders);
  return ids;
}

async function updateTriples(sql: Sql, pid: string, triples: readonly Triple[]): Promise<void> {
  // As they will come back, since half a surrogate pair is not stored.
  const keys = triples.map(({ subject, predicate, object }) =>
    [{ uri: subject }, { uri: predicate }, storedTerm(object)].map((term) => fromStored(toStored(keyOf(term)))),
  );
  const ids = await intern(sql, [...new Set(keys.flat())]);
  const rows = keys.map((row) => row.map((key) => ids.get(key))).map(([s, p, o]) => ({ s, p, o }) as Ids);
  const subject = keyOf({ uri: objectUri(pid) });
  const stored = await sql<Ids>(TRIPLES_OF_OBJECT, subject, `${subject}/`, `${subject}0`);
  const [before, after] = [new Set(stored.map(nameOf)), new Set(rows.map(nameOf))];
  const added = rows.filter((row) => !before.has(nameOf(row)));
  const obsolete = columnsOf(stored.filter((row) => !after.has(nameOf(row))));
  if (added.length > 0)
    await sql(`INSERT INTO triples SELECT * FROM ${GIVEN} ON CONFLICT DO NOTHING`, ...columnsOf(added));
  if (obsolete.flat().length === 0) return;
  await sql(DROP_TRIPLES, ...obsolete);
  await sql(DROP_UNUSED_TERMS, [...new Set(obsolete.flat())]);
}

function indexedWords(fields: ObjectFields): Map<string, number> {
  const words = new Map<string, number>();
  for (const [whole, bits] of searchWords(fields)) {
    const word = fromStored(toStored(indexedPart(whole)));
    words.set(word, (words.get(word) ?? 0) | bits);
  }
  return words;
}

async function updateFields(sql: Sql, pid: string, fields: ObjectFields | undefined): Promise<void> {
  const [stored] = await sql<{ fields: string }>('SELECT fields FROM objects WHERE pid = $1', pid);
  const json = fields && JSON.stringify(fields);
  if (json === stored?.fields) return;
  const [before, after] = [indexedWords(stored ? JSON.parse(stored.fields) : {}), indexedWords(fields ?? {})];
  const changed = new Map([...after].filter(([word, bits]) => before.get(word) !== bits));
  const obsolete = [...before.keys()].filter((word) => !after.has(word));
  if (changed.size > 0) await sql(SAVE_WORDS, pid, [...changed.keys()], [...changed.values()]);
  if (obsolete.length > 0) await sql('DELETE FROM words WHERE word = ANY($2) AND pid = $1', pid, obsolete);
  if (stored) await sql('DELETE FROM objects WHERE pid = $1', pid);
  if (!fields) return;
  const row = [...objectRow(fields), json];
  await sql(`INSERT INTO objects VALUES (${row.map((_, index) => `$${index + 1}`)})`, ...row);
}

/** Within a transaction that has the search tables to itself. With no record, the PID leaves the index. */
export async function updateSearchTables(sql: Sql, pid: string, record: ObjectRecord | undefined): Promise<void> {
  await updateTriples(sql, pid, record ? indexTriples(record.object, record.metadata) : []);
  await updateFields(sql, pid, record && objectFields(record.object, record.metadata));
}
