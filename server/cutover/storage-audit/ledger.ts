// What an audit has found so far. It lies beside the inventory in one file, so that an audit can resume.

import type { StorageFinding } from '../../../translators/cutover/storage-findings.ts';
import type { FileRow, Inventory } from '../../sources/storage/inventory.ts';

export interface ObjectAudit {
  readonly pid: string;
  /** When its reading began. */
  readonly at: number;
  readonly isReadable: boolean;
  readonly models: readonly string[];
  readonly versions: number;
  readonly bytes: number;
  /** The bytes that a move must unpack from its export. */
  readonly packedBytes: number;
  readonly findings: readonly StorageFinding[];
  /** The files that were taken for its content. */
  readonly paths: readonly string[];
}

export interface Tally {
  readonly name: string;
  readonly objects: number;
  readonly versions: number;
  readonly bytes: number;
}

const TABLES = [
  'audited (pid TEXT PRIMARY KEY, at INTEGER, readable INTEGER, models TEXT, versions INTEGER, bytes INTEGER, packed INTEGER, findings TEXT)',
  'used (path TEXT, pid TEXT, PRIMARY KEY (path, pid)) WITHOUT ROWID',
];
const SUMS = 'count(*) AS objects, total(versions) AS versions, total(bytes) AS bytes';
const PAGE = 1000;

export class Ledger {
  readonly #inventory: Inventory;

  constructor(inventory: Inventory) {
    this.#inventory = inventory;
    for (const table of TABLES) inventory.run(`CREATE TABLE IF NOT EXISTS ${table}`);
    inventory.run('CREATE INDEX IF NOT EXISTS used_by_pid ON used (pid)');
  }

  /** An object is read again if its files have changed, or if it had findings, which may have been seen to. */
  forgetOutdated(): void {
    this.#inventory.run(`DELETE FROM audited WHERE findings <> '[]'
      OR NOT EXISTS (SELECT 1 FROM files WHERE files.pid = audited.pid AND kind = 'object')
      OR EXISTS (SELECT 1 FROM files WHERE files.pid = audited.pid AND seen_at > at)`);
    this.#inventory.run('DELETE FROM used WHERE pid NOT IN (SELECT pid FROM audited)');
  }

  has(pid: string): boolean {
    return this.#inventory.rows('SELECT 1 FROM audited WHERE pid = ?', pid).length > 0;
  }

  add({ pid, at, isReadable, models, versions, bytes, packedBytes, findings, paths }: ObjectAudit): void {
    const values = [
      pid,
      at,
      Number(isReadable),
      JSON.stringify(models),
      versions,
      bytes,
      packedBytes,
      JSON.stringify(findings),
    ];
    this.#inventory.together(() => {
      this.#inventory.run(`INSERT OR REPLACE INTO audited VALUES (${values.map(() => '?')})`, ...values);
      for (const path of paths) this.#inventory.run('INSERT OR IGNORE INTO used VALUES (?, ?)', path, pid);
    });
  }

  total(): Tally & { readonly mostPacked: number } {
    const query = `SELECT 'all' AS name, ${SUMS}, coalesce(max(packed), 0) AS mostPacked FROM audited`;
    return this.#inventory.rows<Tally & { mostPacked: number }>(query)[0] as Tally & { mostPacked: number };
  }

  byNamespace(): Tally[] {
    return this.#inventory.rows(
      `SELECT substr(pid, 1, instr(pid, ':') - 1) AS name, ${SUMS} FROM audited GROUP BY 1 ORDER BY 2 DESC, 1`,
    );
  }

  /** An object counts under each of its models. */
  byModel(): Tally[] {
    return this.#inventory.rows(
      `SELECT value AS name, ${SUMS} FROM audited, json_each(models) GROUP BY 1 ORDER BY 2 DESC, 1`,
    );
  }

  *objectFindings(): Generator<StorageFinding> {
    for (let after = ''; ; ) {
      const query = "SELECT pid, findings FROM audited WHERE pid > ? AND findings <> '[]' ORDER BY pid LIMIT ?";
      const page = this.#inventory.rows<{ pid: string; findings: string }>(query, after, PAGE);
      if (page.length === 0) return;
      for (const { findings } of page) yield* JSON.parse(findings);
      after = page.at(-1)?.pid ?? '';
    }
  }

  /** Every link, and every file that no object accounts for. Content is judged only if its object was read, or is gone. */
  *looseFiles(): Generator<FileRow & { readonly isUsed: number; readonly hasObject: number }> {
    const query = `SELECT * FROM (
        SELECT rowid AS id, *, EXISTS (SELECT 1 FROM used WHERE path = folder || '/' || name) AS isUsed,
          EXISTS (SELECT 1 FROM files AS other WHERE other.pid = files.pid AND other.kind = 'object') AS hasObject
        FROM files WHERE rowid > ?
      ) AS file WHERE link IS NOT NULL OR (kind <> 'object' AND NOT isUsed AND
        (kind <> 'content' OR NOT hasObject OR EXISTS (SELECT 1 FROM audited WHERE audited.pid = file.pid AND readable)))
      ORDER BY id LIMIT ?`;
    for (let after = 0; ; ) {
      const page = this.#inventory.rows<FileRow & { id: number; isUsed: number; hasObject: number }>(
        query,
        after,
        PAGE,
      );
      if (page.length === 0) return;
      yield* page;
      after = page.at(-1)?.id ?? 0;
    }
  }
}
