// What the catalog knows, during a cutover, of each PID that Fedora 3 has or had.

import type { ObjectRecord } from './record.ts';
/**
 * Fedora 3 answers for a `waiting` object, which the store lacks, and for a `leading` one, whose copy in the store is
 * not to be served. It never answers for one that is `moved`, or `purged` since.
 */
export type Standing = 'waiting' | 'leading' | 'moved' | 'purged';

export interface Original {
  readonly pid: string;
  readonly standing: Standing;
  /** When Fedora 3 last said so. */
  readonly checkedAt: number;
  /** Only while Fedora 3 answers for it. Searches then show this, whatever the store has under the PID. */
  readonly record?: ObjectRecord;
  /** Why Fedora 3's object cannot be read. */
  readonly reason?: string;
  /** Why the last attempt to move it failed. */
  readonly failure?: string;
}

export interface OriginalsQuery {
  readonly after: string;
  readonly limit: number;
  readonly checkedBefore?: number;
  readonly failed?: true;
}

export interface Originals {
  get(pid: string): Promise<Original | undefined>;
  /** Changes the search tables in the same transaction, as `remove` and `clear` do. */
  save(original: Original): Promise<void>;
  remove(pid: string): Promise<void>;
  clear(): Promise<void>;
  /** In order of PID, and without their records. */
  list(query: OriginalsQuery): Promise<Original[]>;
  counts(): Promise<Record<Standing | 'failed', number>>;
}

/** As both databases hold it. */
export interface OriginalRow {
  pid: string;
  standing: Standing;
  checked_at: number;
  reason: string | null;
  failure: string | null;
  record?: string | null;
}

export const toOriginal = ({ pid, standing, checked_at, reason, failure, record }: OriginalRow): Original => ({
  pid,
  standing,
  checkedAt: checked_at,
  reason: reason ?? undefined,
  failure: failure ?? undefined,
  record: record ? JSON.parse(record) : undefined,
});
