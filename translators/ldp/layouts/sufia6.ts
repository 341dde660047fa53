// What Penn State's fedora-migrate wrote for Sufia 6 and other applications on ActiveFedora.
import { type Definition, dublinCoreIn } from './definition.ts';

const HELPERS = [
  'ActiveFedora::Aggregation::ListSource',
  'ActiveFedora::Aggregation::Proxy',
  'ActiveFedora::DirectContainer',
  'ActiveFedora::IndirectContainer',
  'Hydra::AccessControl',
  'Hydra::AccessControls::Embargo',
  'Hydra::AccessControls::Lease',
  'Hydra::AccessControls::Permission',
];

export const sufia6: Definition = {
  pid: { fromPath: 'sufia' },
  markers: ['model:hasModel'],
  // What migration-utils wrote has models too.
  notObjects: [...HELPERS, 'model:PID'],
  object: {
    label: 'dcterms:title',
    state: 'access:objState',
    ownerId: 'model:ownerId',
    createdDate: 'dcterms:dateSubmitted',
    lastModifiedDate: 'dcterms:modified',
  },
  datastream: {
    label: { percentEncoded: 'ebucore:filename' },
    state: 'access:objState',
    formatUri: 'premis:formatDesignation',
    versionDate: 'premis:hasDateCreatedByApplication',
  },
  predicates: dublinCoreIn('dcterms', 'dc'),
  modelNamespace: 'afmodel',
  linksResources: true,
  restrictions: { accessTo: true, accessControl: true },
};
