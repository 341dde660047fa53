// Notices of changes that came by no call to this proxy, or by one whose outcome is not known.

import { randomUUID } from 'node:crypto';
import { digestOf, isBytes } from '../../translators/model/content.ts';
import type { Catalog, Entry } from '../catalog/catalog.ts';
import type { ChangeNotice } from '../catalog/outbox.ts';
import type { ObjectRecord } from '../catalog/record.ts';

export const noticeOf = (pid: string, isNew = false): ChangeNotice => ({
  id: randomUUID(),
  date: Date.now(),
  pid,
  isNew,
});

/** All that an indexer could have taken from it. */
function gistOf({ object }: ObjectRecord): string {
  const datastreams = object.datastreams.map(({ id, state, versions }) => [
    id,
    state,
    versions.map(({ id, label, mimeType, content }) => [
      id,
      label,
      mimeType,
      isBytes(content) ? digestOf(content) : content.url,
    ]),
  ]);
  return JSON.stringify([object.pid, object.lastModifiedDate, object.state, object.label, object.ownerId, datastreams]);
}

async function noticesOf(catalog: Catalog, known: Entry | undefined, now: Entry | undefined): Promise<ChangeNotice[]> {
  const { outbox } = catalog;
  if (!outbox || now?.status === 'damaged') return [];
  const before = known?.status === 'object' || known?.status === 'damaged' ? known.pid : undefined;
  const after = now?.record;
  if (known?.record && after && gistOf(known.record) === gistOf(after)) return [];
  const notices = before !== undefined && before !== after?.object.pid ? [noticeOf(before)] : [];
  // To the first crawl every object is new, and to subscribers only one that is younger than the outbox's opening.
  if (after && (known || after.object.lastModifiedDate >= outbox.openedAt || (await catalog.crawl.isComplete())))
    notices.push(noticeOf(after.object.pid, before !== after.object.pid));
  return notices;
}

/** The notices are held meanwhile: a crash loses none, and none goes out while the catalog has the old entry. */
export async function noticingChange(
  catalog: Catalog,
  known: Entry | undefined,
  now: Entry | undefined,
  change: () => Promise<unknown>,
): Promise<void> {
  const held = new Map<ChangeNotice, number | undefined>();
  try {
    for (const notice of await noticesOf(catalog, known, now)) held.set(notice, await catalog.outbox?.hold(notice));
    await change();
  } finally {
    for (const [notice, id] of held) await catalog.outbox?.post([notice], id);
  }
}
