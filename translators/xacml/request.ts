// A call, as the access check sees it. It is plain data, so it can go to another process.

import type { Metadata } from '../fedora3/metadata.ts';
import { formatDate, type Instant } from '../model/dates.ts';
import type { DigitalObject } from '../model/object.ts';
import type { Restriction } from './restriction.ts';

export const FEDORA = 'urn:fedora:names:fedora:2.1:';

export interface User {
  readonly name: string;
  readonly attributes: Readonly<Record<string, readonly string[]>>;
}

/** How a request came. */
export interface Origin {
  readonly address: string;
  readonly method: string;
  readonly scheme: string;
  readonly protocol: 'rest' | 'soap';
  /** As in `1.1`. */
  readonly httpVersion?: string;
  /** Where the connection arrived. */
  readonly serverAddress?: string;
  readonly serverPort?: number;
  readonly contentLength?: string;
  readonly contentType?: string;
  readonly hasSessionCookie?: boolean;
}

/** What DNS says of the two ends of a request: empty if there is no name, and absent if it could not be asked. */
export interface HostNames {
  readonly client?: string;
  readonly server?: string;
}

export const ENFORCE_MODES = ['enforce-policies', 'permit-all-requests', 'deny-all-requests'] as const;

/** How a site has its policies applied. */
export interface Enforcement {
  readonly mode: (typeof ENFORCE_MODES)[number];
  readonly combining: 'deny-overrides' | 'permit-overrides';
  /** A regular expression. */
  readonly ownerSeparator: string;
  /** The old server had further sources of attributes, so one that we do not know may have had a value. */
  readonly hadOtherAttributes: boolean;
}

export const STOCK_ENFORCEMENT: Enforcement = {
  mode: 'enforce-policies',
  combining: 'deny-overrides',
  ownerSeparator: ',',
  hadOtherAttributes: false,
};

/** What a call adds, by the end of each id, as in `datastream:newMimeType`. */
export type Arguments = Readonly<Record<string, string | readonly string[] | undefined>>;

/** Fedora 3 gives this date without its milliseconds. */
export const policyDate = (date: Instant): string => formatDate(date).replace(/\.\d+/, '');

/** For a call that may ask for the past. */
export const asOfArguments = (date: Instant | undefined): Arguments | undefined =>
  date === undefined ? undefined : { asOfDateTime: policyDate(date) };

export interface Question {
  readonly user: User | undefined;
  readonly origin: Origin;
  readonly now: Instant;
  readonly action: string;
  readonly api: 'api-a' | 'api-m' | undefined;
  readonly pid?: string;
  readonly datastreamId?: string;
  readonly arguments?: Arguments;
  readonly enforcement?: Enforcement;
  readonly hostNames?: HostNames;
  /** The proxy's own `/fedora` URL. */
  readonly baseUrl?: string;
}

/** What is known of the object that a call names. */
export interface Stored {
  readonly object: DigitalObject;
  readonly metadata: Metadata;
  readonly problems: object;
  readonly restrictions?: readonly Restriction[];
}

export const isAdministrator = (user: User | undefined): boolean =>
  user?.attributes.fedoraRole?.includes('administrator') ?? false;
