// What fcrepo's migration-utils writes for Fedora 6, as archival groups or as atomic resources.

import { toLayout } from './definition.ts';
import type { Layouts } from './index.ts';
import type { Layout } from './layout.ts';
import { proxyLayout } from './proxy.ts';

const mapping = toLayout('migration-utils-6', {
  markers: ['model:state', 'model:createdDate'],
  object: {
    label: 'model:label',
    state: 'model:state',
    ownerId: 'model:ownerId',
    createdDate: 'model:createdDate',
    lastModifiedDate: 'view:lastModifiedDate',
  },
  datastream: {
    label: 'dcterms:title',
    state: 'access:objState',
    formatUri: 'premis:formatDesignation',
    firstDate: 'fedora:created',
    versionDate: ['premis:hasDateCreatedByApplication', 'fedora:lastModified'],
  },
  stateLetters: true,
  restrictions: { viewableBy: true },
});

export const migrationUtils6: Layout = { ...mapping, pid: { ...mapping.pid, fromName: true } };

/** Fedora 6 holds what the proxy has made, and what migration-utils has. */
export const FEDORA_6_LAYOUTS: Layouts = {
  at: () => [migrationUtils6],
  named: (name) => [migrationUtils6, proxyLayout].find((layout) => layout.name === name),
};
