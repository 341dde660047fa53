// What a call to add or modify a datastream may give.

import type { Instant } from '../../../translators/model/dates.ts';
export interface Payload {
  readonly content?: AsyncIterable<Buffer>;
  readonly mimeType?: string;
}

/** What is left out carries over from the current version. */
export interface DatastreamArguments {
  /** SOAP names its call. For REST, it follows from what exists. */
  readonly operation?: 'addDatastream' | 'modifyDatastreamByValue' | 'modifyDatastreamByReference';
  /** The control group to make it in. Without one, the datastream must exist. */
  readonly controlGroup?: string;
  readonly location?: string;
  readonly altIds?: readonly string[];
  readonly label?: string;
  readonly versionable?: boolean;
  readonly state?: string;
  readonly formatUri?: string;
  readonly checksumType?: string;
  readonly checksum?: string;
  readonly mimeType?: string;
  /** Whether the request has a Content-Type. */
  readonly typed: boolean;
  /** That type, unless it is only a multipart envelope's. */
  readonly declaredType?: string;
  readonly logMessage?: string;
  readonly lastModifiedDate?: Instant;
  /** Asked for only once the arguments have passed, so that a refusal need not wait for the body. */
  readonly payload: () => Promise<Payload>;
}
