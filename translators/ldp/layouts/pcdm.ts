// PCDM as Sufia uses it. Generic files may be nested in their work or lie beside it: the links are the same.
import { type Definition, dublinCoreIn } from './definition.ts';

export const pcdm: Definition = {
  markers: ['pcdm:Object', 'pcdm:Collection'],
  notObjects: ['ore:Proxy'],
  object: {
    label: ['dcterms:title', 'dc:title'],
    state: 'access:objState',
    ownerId: 'model:ownerId',
    createdDate: ['dcterms:dateSubmitted', 'premis:hasDateCreatedByApplication'],
    lastModifiedDate: 'dcterms:modified',
  },
  datastream: {
    label: ['dcterms:title', { percentEncoded: 'ebucore:filename' }],
    state: 'access:objState',
    formatUri: 'premis:formatDesignation',
    versionDate: 'premis:hasDateCreatedByApplication',
  },
  // These two lead to the list that orders the members.
  ignored: ['iana:first', 'iana:last'],
  predicates: dublinCoreIn('dcterms', 'dc'),
  modelNamespace: 'afmodel',
  files: {
    link: 'pcdm:hasFile',
    type: 'pcdm:File',
    ids: { 'use:OriginalFile': 'content', 'use:ThumbnailImage': 'thumbnail', 'use:ExtractedText': 'full_text' },
  },
  membership: true,
  linksResources: true,
  restrictions: { accessTo: true, accessControl: true },
};
