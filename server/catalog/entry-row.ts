// An entry as both databases hold it.

import type { Entry } from './catalog.ts';
import type { ObjectRecord } from './record.ts';

export interface EntryRow {
  path: string;
  pid: string | null;
  status: Entry['status'];
  checked_at: number;
  reason: string | null;
  record: string | null;
}

export const toEntry = (row: EntryRow, record: ObjectRecord | undefined): Entry => ({
  path: row.path,
  pid: row.pid ?? undefined,
  status: row.status,
  checkedAt: row.checked_at,
  reason: row.reason ?? undefined,
  record,
});
