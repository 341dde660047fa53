// Where the objects that have not moved yet are read from: a live Fedora 3, its files, or both.
//
// Every source owes these things:
// - It only reads. Nothing that it does changes or harms an original.
// - Only absence is reported as absence. A source that is down or unmounted throws a SourceError, and one that does
//   not know yet throws `unavailable`.
// - A damaged object fails by itself, and keeps no other from being listed or read.
// - Content streams, and a version that is read whole is never passed off as complete when it was cut short.

import type { Instant } from '../../translators/model/dates.ts';
import { FedoraError } from '../../translators/model/errors.ts';
import type { DatastreamVersion, DigitalObject } from '../../translators/model/object.ts';
import type { ByteSink } from '../../translators/xml/stream.ts';
import type { ObjectRecord } from '../catalog/record.ts';
import type { Body, ByteRange } from '../content/bytes.ts';

export interface Source {
  /** As messages name it: "Fedora 3". */
  readonly name: string;
  /** Throws if the settings are wrong. A source that is only down or slow is waited for by its callers. */
  start(): Promise<void>;
  /** Throws unless it is there. */
  ping(): Promise<void>;
  /** Throws unless objects can be read from it, so that a failure can be told to lie in one object. */
  check(): Promise<void>;

  /** Enters every object, and says so if it may have missed some. */
  list(listing: Listing): Promise<ListingGap | undefined>;
  /** Enters what has changed since the last listing of either kind. False if only `list` can tell. */
  listChanged(listing: Listing): Promise<boolean>;

  /** The object as its FOXML has it, read afresh. Of managed content, only the stated size is known. */
  stored(pid: string): Promise<DigitalObject | undefined>;
  /** For the catalog, with the path `IN_FEDORA_3`. One that `wasThere` is absent only if it has really been purged. */
  record(pid: string, wasThere?: boolean): Promise<ObjectRecord | undefined>;
  /** A version of a record. */
  open(pid: string, entry: DatastreamVersion, range?: ByteRange): Promise<Body>;
  /** What `stored` gave, with the content of every version read through and `Measured`. */
  whole(stored: DigitalObject, intake: Intake): Promise<DigitalObject>;

  /** The `/fedora` URLs by which the old server may have named itself. */
  addresses(): Promise<readonly string[]>;
  /** A PID at or above the last that was handed out: in `only`, or else in the `known` namespaces and all others. */
  lastPids(only: string | undefined, known?: readonly string[]): Promise<string[]>;
  close(): Promise<void>;
}

/** An object, with what tells whether a record of it is out of date. */
export type Listed =
  | { readonly pid: string; readonly modified: Instant }
  /** When its files were last seen to differ, by the proxy's clock. */
  | { readonly pid: string; readonly changedAt: number };

export interface Listing {
  /** Whether nothing has been listed yet. */
  readonly isFirst: boolean;
  /** Returns once these are in the catalog. `listedAt` is a time before the source was asked for them. */
  enter(listed: readonly Listed[], listedAt: number): Promise<void>;
  /** The PIDs that have been entered and found damaged. */
  damaged(): Promise<string[]>;
}

/** Why the source may have objects that the catalog lacks. With `isBlind`, no list of them could be had at all. */
export interface ListingGap {
  readonly reason: string;
  readonly isBlind: boolean;
}

/** What becomes of the bytes of an object that is read whole. */
export interface Intake {
  /** Is told of every byte that is read, and may hold the reading up. */
  readonly pace: (bytes: number) => Promise<void>;
  /** Where they are to be kept, and not only measured. */
  readonly keep?: () => ByteSink;
  /** Keeps bytes that are a file already without copying them. Gives their `file`, unless that cannot be done. */
  readonly refer?: (file: Buffer) => string | undefined;
}

export class SourceError extends FedoraError {
  /** Undefined unless a server gave an answer. */
  readonly status: number | undefined;

  constructor(message: string, status?: number, cause?: unknown) {
    const timedOut = /TIMEOUT/.test(String((cause as { code?: string } | undefined)?.code));
    super(timedOut ? 'backendTimeout' : 'backendFailed', message, { cause });
    this.status = status;
  }
}

/** What a record has for a path while its object has not moved. */
export const IN_FEDORA_3 = 'fedora3:';

export const isInFedora3 = ({ path }: ObjectRecord): boolean => path === IN_FEDORA_3;
