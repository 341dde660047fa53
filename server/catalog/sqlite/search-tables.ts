// The search tables, and how one object's rows in them are brought up to date.

import type Database from 'better-sqlite3';
import { indexTriples } from '../../../translators/fedora3/index-triples.ts';
import {
  DATE_FIELDS,
  type ObjectFields,
  objectFields,
  searchWords,
  TEXT_FIELDS,
} from '../../../translators/fedora3/search/fields.ts';
import { objectUri } from '../../../translators/model/identifiers.ts';
import type { Term, Triple } from '../../../translators/model/triple.ts';
import { keyOf, storedTerm, type TermKey } from '../../../translators/query/terms.ts';
import type { ObjectRecord } from '../record.ts';
import { objectRow } from '../search/rows.ts';

export const SEARCH_SCHEMA = `
  CREATE TABLE terms (id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE) STRICT;
  CREATE TABLE triples (s INTEGER, p INTEGER, o INTEGER, PRIMARY KEY (s, p, o)) STRICT, WITHOUT ROWID;
  CREATE INDEX triples_pos ON triples (p, o, s);
  CREATE INDEX triples_osp ON triples (o, s, p);
  CREATE TABLE objects (
    ${DATE_FIELDS.map((name) => `${name} INTEGER`)}, dates TEXT NOT NULL,
    ${TEXT_FIELDS.map((name) => `${name} TEXT`)}, fields TEXT NOT NULL, UNIQUE (pid)
  ) STRICT;
  ${DATE_FIELDS.map((name) => `CREATE INDEX objects_by_${name} ON objects (${name}, pid);`).join('\n')}
  CREATE TABLE words (word TEXT, pid TEXT, fields INTEGER NOT NULL, PRIMARY KEY (word, pid)) STRICT, WITHOUT ROWID;
`;

const SAVE_OBJECT = `INSERT OR REPLACE INTO objects VALUES (${[...DATE_FIELDS, ...TEXT_FIELDS].map(() => '?')}, ?, ?)`;
// '0' follows '/', so the range holds the object's datastreams.
const TRIPLES_OF_OBJECT = `SELECT s, p, o FROM terms CROSS JOIN triples ON s = id
  WHERE key = :key OR (key > :key || '/' AND key < :key || '0')`;
const DROP_UNUSED_TERM = `DELETE FROM terms WHERE id = :id
  AND NOT EXISTS (SELECT 1 FROM triples WHERE o = :id)
  AND NOT EXISTS (SELECT 1 FROM triples WHERE s = :id)
  AND NOT EXISTS (SELECT 1 FROM triples WHERE p = :id)`;

export class SearchTables {
  readonly #sql: (text: string) => Database.Statement;

  constructor(prepared: (text: string) => Database.Statement) {
    this.#sql = prepared;
  }

  /** Writes only what differs, within the caller's transaction. With no record, the PID leaves the index. */
  update(pid: string, record: ObjectRecord | undefined): void {
    this.#updateTriples(pid, record ? indexTriples(record.object, record.metadata) : []);
    this.#updateFields(pid, record && objectFields(record.object, record.metadata));
  }

  #intern(key: TermKey): number {
    const known = this.#sql('SELECT id FROM terms WHERE key = ?').pluck().get(key);
    return Number(known ?? this.#sql('INSERT INTO terms (key) VALUES (?)').run(key).lastInsertRowid);
  }

  #updateTriples(pid: string, triples: readonly Triple[]): void {
    const stored = this.#sql(TRIPLES_OF_OBJECT)
      .raw()
      .all({ key: keyOf({ uri: objectUri(pid) }) }) as number[][];
    const ids = new Map<TermKey, number>();
    const idOf = (term: Term): number => {
      const key = keyOf(term);
      const id = ids.get(key) ?? this.#intern(key);
      ids.set(key, id);
      return id;
    };
    const obsolete = new Map(stored.map((row) => [row.join(), row]));
    for (const { subject, predicate, object } of triples) {
      const row = [{ uri: subject }, { uri: predicate }, storedTerm(object)].map(idOf);
      if (!obsolete.delete(row.join())) this.#sql('INSERT OR IGNORE INTO triples VALUES (?, ?, ?)').run(row);
    }
    for (const row of obsolete.values()) this.#sql('DELETE FROM triples WHERE s = ? AND p = ? AND o = ?').run(row);
    for (const id of new Set([...obsolete.values()].flat())) this.#sql(DROP_UNUSED_TERM).run({ id });
  }

  #updateFields(pid: string, fields: ObjectFields | undefined): void {
    const stored = this.#sql('SELECT fields FROM objects WHERE pid = ?').pluck().get(pid) as string | undefined;
    const json = fields && JSON.stringify(fields);
    if (json === stored) return;
    const obsolete = searchWords(stored ? JSON.parse(stored) : {});
    for (const [word, bits] of searchWords(fields ?? {})) {
      if (obsolete.get(word) !== bits) this.#sql('INSERT OR REPLACE INTO words VALUES (?, ?, ?)').run(word, pid, bits);
      obsolete.delete(word);
    }
    for (const word of obsolete.keys()) this.#sql('DELETE FROM words WHERE word = ? AND pid = ?').run(word, pid);
    if (!fields) {
      this.#sql('DELETE FROM objects WHERE pid = ?').run(pid);
      return;
    }
    this.#sql(SAVE_OBJECT).run(objectRow(fields), json);
  }
}
