// What the work on one object has at hand.

import type { Logger } from 'pino';
import type { Backend } from '../backend.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { Objects } from '../objects/objects.ts';
import type { Fedora3Source } from '../sources/fedora3/source.ts';
import type { Source } from '../sources/source.ts';
import type { StorageSource } from '../sources/storage/source.ts';
import type { Throttle } from './pacing.ts';
import type { Placement } from './placement.ts';

export interface CutoverSettings {
  readonly newObjects: 'fedora3' | 'fedora4';
  readonly shadow: boolean;
}

/** Why a location will then fail, if it will. It fetches nothing. */
export type LocationCheck = (
  location: string,
  isRedirect: boolean,
  fedora3: readonly string[],
) => Promise<string | undefined>;

export interface CutoverOptions extends CutoverSettings {
  readonly source: Source;
  /** Only while Fedora 3 runs. */
  readonly live?: Fedora3Source;
  readonly storage?: StorageSource;
  readonly catalog: Catalog;
  readonly backend: Backend;
  readonly spoolFolder: string;
  readonly checkLocation: LocationCheck;
  readonly readOnly: boolean;
  readonly maxAge: number;
  readonly sweepHours: number;
  /** The proxy's broker. */
  readonly messages?: string;
  readonly log: Logger;
}

/** A turn that needs no source. */
export interface StoreTurn {
  readonly cutover: { readonly options: Pick<CutoverOptions, 'catalog' | 'backend'> };
  readonly pid: string;
  /** Is told of every byte that is read. */
  readonly bytes: Throttle;
  /** The damaged originals that the operator accepts, by name. */
  readonly accepted: readonly string[];
  /** The login of whoever accepts them. */
  readonly operator?: string;
}

/** One object's turn in a job. */
export interface Turn extends StoreTurn {
  readonly cutover: {
    readonly options: CutoverOptions;
    readonly source: Source;
    readonly placement: Placement;
    readonly objects: Objects;
  };
}
