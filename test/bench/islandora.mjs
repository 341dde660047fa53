// Fills a catalog with objects shaped like Islandora's. The same number always gives the same object.
import { mkdirSync } from 'node:fs';
import { pino } from 'pino';
import { SqliteCatalog } from '../../dist/server/catalog/sqlite/catalog.js';
import { NS } from '../../dist/translators/model/vocabulary.js';

export const COLLECTION_SIZE = 200;
const BATCH = 20_000;
const STREAMS = { DC: 'text/xml', 'RELS-EXT': 'application/rdf+xml', MODS: 'text/xml', OBJ: 'image/tiff' };
const COMMON_WORDS = ['harbour', 'letter', 'portrait', 'survey', 'map', 'ledger', 'bridge'];

export const pidOf = (n) => `isle:${n}`;
export const collectionOf = (n) => `info:fedora/set:${Math.floor(n / COLLECTION_SIZE)}`;
/** A word that ten titles share, however many objects there are. */
export const rareWordOf = (n) => `place${Math.floor(n / 10).toString(36)}`;
/** A word in a seventh of all titles. */
export const commonWordOf = (n) => COMMON_WORDS[n % COMMON_WORDS.length];

function recordOf(n) {
  const pid = pidOf(n);
  const created = Date.UTC(2012, 0, 1) + n * 61_007;
  const label = `The ${commonWordOf(n)} of ${rareWordOf(n)} no. ${(n * 7919) % 1000}`;
  const content = { size: 1000, sha1: '0'.repeat(40) };
  const datastreams = Object.entries(STREAMS).map(([id, mimeType]) => ({
    id,
    controlGroup: 'M',
    state: 'A',
    versionable: true,
    versions: [{ id: `${id}.0`, label: id, created, mimeType, formatUri: '', altIds: [], content }],
  }));
  const dc = {
    title: label,
    creator: `Author${n % 3001}`,
    subject: `topic${n % 499}`,
    date: `${1850 + (n % 150)}-01-01`,
    type: 'StillImage',
    identifier: pid,
    rights: 'Public domain',
  };
  const relationships = [
    [`${NS.rel}isMemberOfCollection`, { uri: collectionOf(n) }],
    [`${NS.model}hasModel`, { uri: 'info:fedora/islandora:sp_large_image_cmodel' }],
    [`${NS.islandora}isManageableByRole`, { text: 'curator' }],
    ...(n % 10 === 0 ? [[`${NS.islandora}isViewableByRole`, { text: 'curator' }]] : []),
  ];
  const dates = { createdDate: created, lastModifiedDate: created + 5000 };
  return {
    path: `/objects/${n}`,
    object: { pid, state: 'A', label, ownerId: 'admin', ...dates, extProperties: [], datastreams, auditTrail: [] },
    metadata: {
      DC: Object.entries(dc).map(([name, value]) => ({ name, value })),
      'RELS-EXT': relationships.map(([predicate, object]) => ({ subject: `info:fedora/${pid}`, predicate, object })),
      'RELS-INT': [],
    },
    problems: {},
  };
}

/** Does nothing to a folder that an earlier run has filled. */
export async function fill(folder, source, size) {
  mkdirSync(folder, { recursive: true });
  const catalog = new SqliteCatalog(folder, source, pino({ level: 'silent' }));
  for (let start = 0; start < size && !(await catalog.isComplete()); start += BATCH) {
    console.error(`Filling ${folder}: ${start} of ${size}`);
    await catalog.inBulk(async () => {
      for (let n = start; n < Math.min(start + BATCH, size); n++) {
        const record = recordOf(n);
        await catalog.save({ path: record.path, pid: pidOf(n), status: 'object', checkedAt: Date.now(), record });
      }
    });
  }
  await catalog.finishCrawl();
  await catalog.close();
}
