// How the proxy describes the objects that it makes: the Islandora mapping's first choices, and no nesting.
import { toLayout } from './definition.ts';
import { islandora } from './islandora.ts';
import type { Layout } from './layout.ts';

export const proxyLayout: Layout = toLayout('proxy', {
  pid: { predicates: 'dcterms:identifier' },
  object: {
    label: 'dcterms:title',
    state: 'access:objState',
    ownerId: 'premis:hasAgentName',
    createdDate: 'premis:hasDateCreatedByApplication',
    lastModifiedDate: 'premis:hasEventDateTime',
  },
  datastream: {
    label: 'dcterms:title',
    state: 'access:objState',
    formatUri: 'premis:formatDesignation',
    altIds: 'dcterms:identifier',
    versionDate: 'premis:hasDateCreatedByApplication',
  },
  predicates: islandora.predicates,
  models: islandora.models,
});
