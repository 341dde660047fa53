// A write to an object, in the terms of API-M.

import type { Bytes, Content } from '../model/content.ts';
import type { Datastream, DatastreamVersion } from '../model/object.ts';
import type { SoapRecord } from './soap/response.ts';
/** One write of a datastream, with the datastream and its version as the write leaves them. */
export interface DatastreamCall extends DatastreamVersion {
  readonly kind: 'datastream';
  readonly pid: string;
  readonly actions: readonly string[];
  /** What the request brought, if anything. */
  readonly content?: Content;
  readonly bytes?: Bytes;
  readonly logMessage?: string;
}

export type ManagementCall =
  | DatastreamCall
  | { readonly kind: 'method'; readonly method: string; readonly args: SoapRecord }
  | {
      readonly kind: 'controlGroup';
      readonly pid: string;
      readonly datastream: Datastream;
      readonly flags: Record<string, boolean>;
    };

export const methodCall = (method: string, args: SoapRecord): ManagementCall => ({ kind: 'method', method, args });
