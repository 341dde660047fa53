// The one check that every operation passes, whichever interface it came by.
import { FedoraError } from '../../translators/model/errors.ts';
import { isAdministrator, type User } from './users.ts';

/** Fedora 3's actions, under the names that its policies use, and the API that each belongs to. */
const APIS = {
  describeRepository: 'API-A',
  findObjects: 'API-A',
  riFindObjects: 'API-A',
  oai: 'API-A',
  getObjectProfile: 'API-A',
  getObjectHistory: 'API-A',
  listDatastreams: 'API-A',
  getDatastreamDissemination: 'API-A',
  getNextPid: 'API-M',
  upload: 'API-M',
  ingest: 'API-M',
  modifyObject: 'API-M',
  purgeObject: 'API-M',
  getObjectXML: 'API-M',
  export: 'API-M',
  getDatastream: 'API-M',
  getDatastreams: 'API-M',
  getDatastreamHistory: 'API-M',
  addDatastream: 'API-M',
  modifyDatastreamByValue: 'API-M',
  modifyDatastreamByReference: 'API-M',
  setDatastreamState: 'API-M',
  setDatastreamVersionable: 'API-M',
  purgeDatastream: 'API-M',
  getRelationships: 'API-M',
  addRelationship: 'API-M',
  purgeRelationship: 'API-M',
  // The proxy's own.
  reindex: 'API-M',
} as const;

export type Action = keyof typeof APIS;

export interface AccessRequest {
  readonly user: User | undefined;
  readonly action: Action;
  readonly pid?: string;
  readonly datastreamId?: string;
}

/** Returns if the request may go ahead, and throws if not. */
export type AccessCheck = (request: AccessRequest) => Promise<void>;

export const loginRequired = (): FedoraError => new FedoraError('loginRequired', 'This call needs a login');

/** API-A is open to all, and API-M to administrators. */
export const administratorsManage: AccessCheck = async ({ user, action }) => {
  if (APIS[action] === 'API-A') return;
  if (!user) throw loginRequired();
  if (!isAdministrator(user)) throw new FedoraError('denied', `${action} needs the role administrator`);
};
