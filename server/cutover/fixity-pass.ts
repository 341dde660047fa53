// How far the fixity audit has come, and when it last came to its end. It is kept in the catalog.
import type { Catalog } from '../catalog/catalog.ts';

export interface OpenPass {
  readonly startedAt: number;
  /** Every PID up to this one has been read. */
  after: string;
  /** How many of them were sound. */
  sound: number;
  /** Those that were not. They are read again, so that the run which ends the pass reports them all. */
  faulty: string[];
}

export interface FullPass {
  readonly startedAt: number;
  readonly completedAt: number;
  readonly objects: number;
  readonly faults: number;
}

const OPEN = 'fixity pass';
const FULL = 'fixity last pass';

const read = async <T>({ settings }: Catalog, name: string): Promise<T | undefined> =>
  JSON.parse((await settings.get(name)) ?? 'null') ?? undefined;

export const openPass = (catalog: Catalog): Promise<OpenPass | undefined> => read(catalog, OPEN);
export const lastFullPass = (catalog: Catalog): Promise<FullPass | undefined> => read(catalog, FULL);
export const savePass = ({ settings }: Catalog, pass: OpenPass): Promise<void> =>
  settings.save(OPEN, JSON.stringify(pass));

export async function endPass({ settings }: Catalog, pass: FullPass): Promise<void> {
  await settings.save(FULL, JSON.stringify(pass));
  await settings.save(OPEN, undefined);
}
