// How far the move has come, now and over time.
import type { Catalog } from '../catalog/catalog.ts';

/** A time, and how many of Fedora 3's objects had left it by then. */
export type Sample = readonly [date: number, moved: number];

export interface Progress {
  readonly moved: number;
  readonly purged: number;
  /** Fedora 3 answers for these, although the store has a copy. */
  readonly copied: number;
  /** With those that have failed. */
  readonly waiting: number;
  readonly failed: number;
  readonly samples: readonly Sample[];
}

const SAMPLES = 'cutover progress';
const MOST_SAMPLES = 400;

export async function progressOf(catalog: Catalog): Promise<Progress> {
  const { leading: copied, ...counts } = await catalog.originals.counts();
  return { ...counts, copied, samples: JSON.parse((await catalog.settings.get(SAMPLES)) ?? '[]') };
}

export function noteProgress(catalog: Catalog): Promise<void> {
  return catalog.locks.run(SAMPLES, async () => {
    const { moved, purged, samples } = await progressOf(catalog);
    const kept = samples.length < MOST_SAMPLES ? samples : samples.filter((_, index) => index % 2 === 0);
    await catalog.settings.save(SAMPLES, JSON.stringify([...kept, [Date.now(), moved + purged]]));
  });
}

export type JobKind = 'migrate' | 'back' | 'verify';

export interface JobProgress {
  readonly kind: JobKind;
  readonly startedAt: number;
  /** When the objects had been counted, and the work on them began. */
  listedAt?: number;
  total?: number;
  done: number;
}

/** At the rate so far. Nothing is known until the first object is done. */
export function secondsLeft({ listedAt, total, done }: JobProgress, now: number): number | undefined {
  if (listedAt === undefined || total === undefined || done === 0) return undefined;
  return Math.ceil((Math.max(total - done, 0) * (now - listedAt)) / done / 1000);
}
