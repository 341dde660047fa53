// What fcrepo's migration-utils wrote to Fedora 4 from 2015 to 2019, with its shipped mapping or with none.
import { NS } from '../../model/vocabulary.ts';
import type { Layout } from './layout.ts';

const { access, audit, dc, dcterms, fedora, model, premis, view } = NS;

export const migrationUtils: Layout = {
  name: 'migration-utils',
  // Builds before August 2015 left the PID in DC alone.
  pid: { predicates: [`${model}PID`, `${dc}identifier`] },
  markers: [`${model}PID`, `${model}label`],
  object: {
    label: [`${model}label`],
    state: [`${access}objState`, `${model}state`],
    ownerId: [`${model}ownerId`],
    createdDate: [`${premis}hasDateCreatedByApplication`, `${model}createdDate`],
    lastModifiedDate: [{ event: `${audit}metadataModification` }, `${view}lastModifiedDate`],
  },
  datastream: {
    id: [`${dcterms}identifier`],
    label: [`${dcterms}title`],
    state: [`${access}objState`],
    formatUri: [`${premis}formatDesignation`],
    altIds: [],
    firstDate: [`${premis}hasDateCreatedByApplication`, `${fedora}created`],
    versionDate: [{ event: `${audit}contentModification` }],
  },
  stateLetters: true,
  ignored: [`${premis}hasEvent`],
  predicates: {},
  models: {},
  linksResources: true,
  objectSnapshots: true,
};
