// Enters what was read in the catalog, tells subscribers what is new in it, and logs each new sign of damage once.

import type { Logger } from 'pino';
import type { Catalog, Entry } from '../catalog/catalog.ts';
import { noticingChange } from '../messaging/change-notices.ts';
import type { Reading } from '../stores/store.ts';

export async function updateCatalog(catalog: Catalog, log: Logger, path: string, reading: Reading): Promise<void> {
  const known: Entry | undefined = await catalog.entryAt(path);
  if (reading.status === 'absent' || reading.status === 'other') {
    return known && noticingChange(catalog, known, undefined, () => catalog.remove(path));
  }
  const { pid, status } = reading;
  const record = reading.status === 'object' ? reading.record : undefined;
  const reason = reading.status === 'damaged' ? reading.reason : undefined;
  const entry = { path, pid, status, checkedAt: Date.now(), record, reason };
  await noticingChange(catalog, known, entry, () => catalog.save(entry));
  if (reason && !known?.reason) log.error({ pid, path }, `Damaged object: ${reason}`);
  for (const [id, problem] of Object.entries(record?.problems ?? {})) {
    if (!(id in (known?.record?.problems ?? {}))) log.warn({ pid, path }, `${id} cannot be read: ${problem}`);
  }
  const rivals = record && pid && pid !== known?.pid ? await catalog.pathsOf(pid) : [];
  if (rivals.length > 1)
    log.error({ pid, paths: rivals }, 'Several containers claim one PID. Only the first is served');
}
