// For searches that leave out what the caller may not view. SQLite asks about each subject as it comes upon it.
import Database from 'better-sqlite3';
import { decide } from '../../../translators/xacml/decide.ts';
import { objectPolicies } from '../../../translators/xacml/object-policies.ts';
import type { ObjectRecord } from '../catalog.ts';
import type { Viewer } from './search.ts';

const RECORD = `SELECT coalesce(
  (SELECT record FROM originals WHERE pid = :pid),
  (SELECT record FROM entries WHERE pid = :pid AND status IN ('object', 'damaged') ORDER BY migrated, path LIMIT 1))`;

export class Visibility {
  /** A connection of its own, since the other is in the middle of the query that asks. */
  readonly #database: Database.Database;
  readonly #record: Database.Statement;
  readonly #known = new Map<string, boolean>();
  #viewer: Viewer | undefined;

  constructor(file: string) {
    this.#database = new Database(file, { readonly: true });
    this.#record = this.#database.prepare(RECORD).pluck();
  }

  /** Whose search comes next. */
  set viewer(viewer: Viewer | undefined) {
    this.#viewer = viewer;
    this.#known.clear();
  }

  get applies(): boolean {
    return this.#viewer !== undefined;
  }

  mayView(pid: string): boolean {
    const visible = this.#known.get(pid) ?? this.#decide(pid);
    this.#known.set(pid, visible);
    return visible;
  }

  #decide(pid: string): boolean {
    if (!this.#viewer) return true;
    const json = this.#record.get({ pid }) as string | null | undefined;
    // Only the built-in objects are searchable without a record.
    if (!json && !pid.startsWith('fedora-system:')) return false;
    const record: ObjectRecord | undefined = json ? JSON.parse(json) : undefined;
    const { question, policies } = this.#viewer;
    return decide({ ...question, pid }, record, [...policies, ...objectPolicies(record?.policy)]).answer === 'permit';
  }

  close(): void {
    this.#database.close();
  }
}
