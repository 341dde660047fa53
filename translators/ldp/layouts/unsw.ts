// The UNSW mapping of 2015, for ResData and UNSWorks. Its namespaces were never published, so a site gives them.
import { type Definition, dublinCoreIn } from './definition.ts';

// The mapping does not say which Dublin Core it means, so both are read.
export const unsw: Definition = {
  pid: { predicates: ['dc:identifier', 'dcterms:identifier'] },
  object: {
    label: ['dc:title', 'dcterms:title'],
    state: ['access:objState', 'fedora:status'],
    ownerId: 'ms21:owner',
    createdDate: 'premis:hasDateCreatedByApplication',
  },
  datastream: {
    id: ['dc:identifier', 'dcterms:identifier'],
    label: ['dc:title', 'dcterms:title'],
    state: ['access:objState', 'fedora:status'],
    formatUri: 'premis:formatDesignation',
    altIds: 'premis:hasOriginalName',
    versionDate: 'premis:hasDateCreatedByApplication',
  },
  predicates: dublinCoreIn('dc', 'dcterms'),
  membership: true,
  linksResources: true,
  restrictions: { accessControl: true, embargo: true },
};
