// The Islandora mapping of 2015 (York University), with its PREMIS and Penn State alternatives.
import type { Definition } from './definition.ts';

const SOLUTION_PACKS = ['collection', 'book', 'page', 'compound', 'newspaper', 'newspaperIssue', 'newspaperPage'];

export const islandora: Definition = {
  pid: { predicates: 'dcterms:identifier' },
  object: {
    label: 'dcterms:title',
    state: ['access:objState', 'fedora:status'],
    ownerId: ['premis:hasAgentName', 'model:ownerId', 'fedora:createdBy'],
    createdDate: ['premis:hasDateCreatedByApplication', 'dcterms:dateSubmitted', 'dc:dateSubmitted'],
    lastModifiedDate: ['premis:hasEventDateTime', 'dcterms:modified', 'dc:dateModified'],
  },
  datastream: {
    label: 'dcterms:title',
    state: ['access:objState', 'fedora:status'],
    formatUri: 'premis:formatDesignation',
    altIds: 'dcterms:identifier',
    versionDate: ['premis:hasDateCreatedByApplication', 'dcterms:dateSubmitted', 'dc:dateSubmitted', 'fedora:created'],
  },
  ignored: ['premis:hasEventType', 'premis:hasAgentNote', 'premis:hasMessageDigestAlgorithm'],
  predicates: { 'islandora:hasLanguage': 'dcterms:language' },
  models: {
    'islandora:largeImage': 'islandora:sp_large_image_cmodel',
    ...Object.fromEntries(SOLUTION_PACKS.map((name) => [`islandora:${name}`, `islandora:${name}CModel`])),
  },
  nesting: {
    'islandora:collectionCModel': 'rel:isMemberOfCollection',
    'islandora:compoundCModel': 'rel:isConstituentOf',
    '*': 'rel:isMemberOf',
  },
  restrictions: { accessControl: true, viewableBy: true },
};
