/** Fedora 3's actions, under the names that its policies use, and the API that each belongs to. */
export const APIS = {
  describeRepository: 'api-a',
  findObjects: 'api-a',
  riFindObjects: 'api-a',
  oai: undefined,
  getObjectProfile: 'api-a',
  getObjectHistory: 'api-a',
  listDatastreams: 'api-a',
  getDatastreamDissemination: 'api-a',
  listMethods: 'api-a',
  getDissemination: 'api-a',
  getNextPid: 'api-m',
  upload: undefined,
  serverStatus: undefined,
  reloadPolicies: undefined,
  ingest: 'api-m',
  modifyObject: 'api-m',
  purgeObject: 'api-m',
  getObjectXML: 'api-m',
  export: 'api-m',
  getDatastream: 'api-m',
  getDatastreams: 'api-m',
  getDatastreamHistory: 'api-m',
  addDatastream: 'api-m',
  modifyDatastreamByValue: 'api-m',
  modifyDatastreamByReference: 'api-m',
  setDatastreamState: 'api-m',
  setDatastreamVersionable: 'api-m',
  purgeDatastream: 'api-m',
  getRelationships: 'api-m',
  addRelationship: 'api-m',
  purgeRelationship: 'api-m',
  compareDatastreamChecksum: 'api-m',
  validate: 'api-m',
  // API-M in Fedora 3. Here the rules that keep API-M to a few addresses must not keep visitors from a listed folder.
  retrieveFile: undefined,
  // The proxy's own.
  announce: 'api-m',
  reindex: 'api-m',
  eraseHistory: 'api-m',
  metrics: 'api-m',
  migrate: 'api-m',
  verify: 'api-m',
  status: 'api-m',
} as const;

export type Action = keyof typeof APIS;

/** Those that change the repository, or prepare a change. */
export const WRITES: ReadonlySet<Action> = new Set<Action>([
  'getNextPid',
  'upload',
  'ingest',
  'modifyObject',
  'purgeObject',
  'addDatastream',
  'modifyDatastreamByValue',
  'modifyDatastreamByReference',
  'setDatastreamState',
  'setDatastreamVersionable',
  'purgeDatastream',
  'addRelationship',
  'purgeRelationship',
  'eraseHistory',
  'migrate',
]);

/** The proxy's own, which are for administrators alone. */
export const ADMINISTRATION: ReadonlySet<Action> = new Set<Action>([
  'announce',
  'reindex',
  'eraseHistory',
  'metrics',
  'migrate',
  'verify',
  'status',
]);
