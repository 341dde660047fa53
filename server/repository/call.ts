// What every operation is given.

import { type Arguments, isAdministrator, type Origin } from '../../translators/xacml/request.ts';
import type { User } from '../access/logins/users.ts';
import type { Fetcher } from '../access/outgoing/fetcher.ts';
import type { Access, Action } from '../access/policies/enforcement.ts';
import type { Outbox } from '../catalog/outbox.ts';
import type { ObjectRecord } from '../catalog/record.ts';
import type { SearchIndex } from '../catalog/search/search.ts';
import type { Spool } from '../content/spool.ts';
import type { Crawler } from '../indexing/crawler.ts';
import type { Caller, Objects } from '../objects/objects.ts';
import type { Uploads } from './datastreams/uploads.ts';
import type { RepositorySettings } from './settings.ts';

export interface Repository {
  readonly settings: RepositorySettings;
  readonly readOnly: boolean;
  readonly objects: Objects;
  readonly crawler: () => Crawler;
  readonly search: SearchIndex;
  readonly access: Access;
  readonly fetcher: Fetcher;
  readonly uploads: Uploads;
  readonly outbox?: Outbox;
  /** The `/fedora` URL to give to services and subscribers. No caller has a say in it. */
  readonly ownUrl: () => string;
  readonly systemObjects: ReadonlyMap<string, ObjectRecord>;
}

export interface PermittedRead {
  readonly action: Action;
  readonly pid: string;
  readonly datastreamId?: string;
  readonly args?: Arguments;
  readonly record?: ObjectRecord;
}

/** One request to the repository. */
export interface Call {
  readonly repository: Repository;
  readonly user: User | undefined;
  readonly origin: Origin;
  /** The proxy's `/fedora` URL as this caller knows it. */
  readonly baseUrl: string;
  readonly spool: Spool;
  readonly hops: number;
  /** The caller only asks whether it would be permitted. */
  readonly noOp?: boolean;
  readonly credentials?: Caller['credentials'];
  /** Hears of each read that is permitted, and may throw to end the call there. */
  readonly onPermitted?: (read: PermittedRead) => Promise<void>;
  /** Learns from the access check whether the call is a write, for the log. */
  readonly trace?: { isWrite: boolean };
}

export const callerOf = ({ credentials = {}, user }: Call): Caller => ({
  credentials,
  isAdministrator: isAdministrator(user),
});
