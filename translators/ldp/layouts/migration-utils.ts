// What fcrepo's migration-utils wrote to Fedora 4 from 2015 to 2019, with its shipped mapping or with none.
import type { Definition } from './definition.ts';

export const migrationUtils: Definition = {
  // Builds before August 2015 left the PID in DC alone.
  pid: { predicates: ['model:PID', 'dc:identifier'] },
  markers: ['model:PID', 'model:label'],
  object: {
    label: 'model:label',
    state: ['access:objState', 'model:state'],
    ownerId: 'model:ownerId',
    createdDate: ['premis:hasDateCreatedByApplication', 'model:createdDate'],
    lastModifiedDate: [{ event: 'audit:metadataModification' }, 'view:lastModifiedDate'],
  },
  datastream: {
    id: 'dcterms:identifier',
    label: 'dcterms:title',
    state: 'access:objState',
    formatUri: 'premis:formatDesignation',
    firstDate: ['premis:hasDateCreatedByApplication', 'fedora:created'],
    versionDate: { event: 'audit:contentModification' },
  },
  stateLetters: true,
  ignored: ['evtype:mig', 'audit:metadataModification', 'audit:contentModification'],
  linksResources: true,
  objectSnapshots: true,
  restrictions: { accessControl: true, viewableBy: true },
};
