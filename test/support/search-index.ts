// A catalog and its search tables in this process, with no Fedora 4.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pino } from 'pino';
import { afterAll } from 'vitest';
import { SqliteCatalog } from '../../server/catalog/sqlite/catalog.ts';
import { catalogFile } from '../../server/catalog/sqlite/file.ts';
import { SearchReader } from '../../server/catalog/sqlite/reader.ts';
import { STOCK_ALIASES } from '../../translators/query/languages/aliases.ts';
import { planRequest } from '../../translators/query/request.ts';

/** `relations` are pairs of predicate and term, and `dc` pairs of element and text. */
export function recordOf(pid, { relations = [], dc = [], path = `/${pid}`, fingerprint, ...properties } = {}) {
  const standard = { state: 'A', label: '', ownerId: '', createdDate: 0, lastModifiedDate: 0 };
  return {
    path,
    fingerprint,
    object: { pid, ...standard, extProperties: [], datastreams: [], auditTrail: [], ...properties },
    metadata: {
      DC: dc.map(([name, value]) => ({ name, value })),
      'RELS-EXT': relations.map(([predicate, object]) => ({ subject: `info:fedora/${pid}`, predicate, object })),
      'RELS-INT': [],
    },
    problems: {},
  };
}

export function useIndex() {
  const folder = mkdtempSync(join(tmpdir(), 'fcrepo3-proxy-index-'));
  const catalog = new SqliteCatalog(folder, 'test', pino({ level: 'silent' }));
  const reader = new SearchReader(catalogFile(folder));
  afterAll(async () => {
    reader.close();
    await catalog.close();
    rmSync(folder, { recursive: true });
  });
  const plan = (request) => planRequest(request, { aliases: STOCK_ALIASES, now: 0 });
  const answer = (request) => [...reader.answer(plan(request))].join('');
  const risearch = (query, options) =>
    answer({ endpoint: 'risearch', type: 'tuples', lang: 'sparql', format: 'TSV', query, ...options });
  return {
    folder,
    catalog,
    reader,
    risearch,
    save: (record) =>
      catalog.save({ path: record.path, pid: record.object.pid, status: 'object', checkedAt: 1, record }),
    sparql: (query, accept = '*/*') => answer({ endpoint: 'sparql', query, accept }),
    /** The rows at /risearch, each as its cells with spaces between, and with PIDs for the URIs of objects. */
    rows: (query, options) =>
      risearch(query, options).replaceAll('info:fedora/', '').replaceAll('\t', ' ').split('\n').slice(1, -1),
  };
}
