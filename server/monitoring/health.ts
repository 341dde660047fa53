// How all that the proxy depends on is doing. It is for administrators, since it names hosts and causes.

import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../translators/model/errors.ts';
import type { Backend } from '../backend.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { Outbox } from '../catalog/outbox.ts';
import type { FullPass } from '../cutover/fixity-pass.ts';
import { lastFullPass } from '../cutover/fixity-pass.ts';
import type { Publisher } from '../messaging/publisher.ts';
import type { StorageChanges, StorageSource } from '../sources/storage/source.ts';

export interface Condition {
  /** A part that is not configured is off. */
  readonly state: 'up' | 'down' | 'off';
  /** Why it is down. */
  readonly problem?: string;
}

export interface Health {
  readonly checkedAt: number;
  readonly ready: boolean;
  readonly readOnly: boolean;
  /** The store's name. `fedora4` is its condition, whichever it is. */
  readonly store: string;
  readonly fedora4: Condition & { readonly answerMs?: number };
  /** `lagMs` is how long the oldest event has been waiting. */
  readonly events: Condition & { readonly lagMs?: number };
  readonly broker: Condition;
  /** Messages are counted up to `MOST_COUNTED`. */
  readonly outbox: Condition & { readonly waiting?: number; readonly oldestAt?: number };
  /** Fedora 3's files. */
  readonly storage: Condition & Partial<StorageChanges>;
  /** The last time that `verify` read all of the store with no old server. */
  readonly fixity?: FullPass;
  readonly catalog: Condition & {
    readonly objects?: number;
    /** When all of the store had last been read. */
    readonly completedAt?: number;
    /** Resources that a crawl or sweep has found and not yet read. */
    readonly waiting?: number;
    /** Writes that are running, or were cut short and are yet to be tidied. */
    readonly openWrites?: number;
    /** Whether a change in the store shows at once, and not only when its record has expired. */
    readonly isLive?: boolean;
  };
}

export interface HealthParts {
  readonly backend: Backend;
  readonly catalog: Catalog;
  readonly isReady: () => Promise<boolean>;
  readonly publisher: () => Publisher | undefined;
  readonly storage?: StorageSource;
  readonly readOnly: boolean;
}

export const MOST_COUNTED = 1000;
const PATIENCE_SECONDS = 4;
const KEPT_MS = 2000;
const OFF: Condition = { state: 'off' };

const conditionOf = (problem: string | undefined): Condition =>
  problem ? { state: 'down', problem } : { state: 'up' };

/** A part that fails or hangs is down, and does not keep the others from being told. */
export function examine<T extends object>(look: () => Promise<T>): Promise<Condition & Partial<T>> {
  const late = sleep(PATIENCE_SECONDS * 1000, undefined, { ref: false }).then(() => {
    throw new Error(`No answer within ${PATIENCE_SECONDS} seconds`);
  });
  return Promise.race([look(), late]).then(
    (figures) => ({ state: 'up', ...figures }),
    (error) => conditionOf(messageOf(error)) as Condition & Partial<T>,
  );
}

export function examineTimed(ask: () => Promise<unknown>): Promise<Condition & { answerMs?: number }> {
  const started = performance.now();
  return examine(async () => {
    await ask();
    return { answerMs: Math.round(performance.now() - started) };
  });
}

async function outboxFigures(outbox: Outbox): Promise<{ waiting: number; oldestAt?: number }> {
  const items = [...(await outbox.oldest(MOST_COUNTED)).values()];
  return { waiting: items.length, oldestAt: items[0]?.date };
}

async function healthOf({ backend, catalog, isReady, publisher, storage, readOnly }: HealthParts): Promise<Health> {
  const [{ outbox }, events, sender] = [catalog, backend.events, publisher()];
  const [fedora4, items, files, { ready = false, fixity, ...index }] = await Promise.all([
    examineTimed(() => backend.ping()),
    outbox ? examine(() => outboxFigures(outbox)) : OFF,
    storage ? examine(() => storage.ping().then(() => storage.changes())) : OFF,
    examine(async () => {
      const { objects, waiting } = await catalog.crawl.progress();
      const [completedAt, intents] = [await catalog.crawl.completedAt(), await catalog.intents.paths()];
      const isLive = events?.isLive ?? false;
      return {
        objects,
        completedAt,
        waiting,
        openWrites: intents.length,
        isLive,
        ready: await isReady(),
        fixity: await lastFullPass(catalog),
      };
    }),
  ]);
  return {
    checkedAt: Date.now(),
    ready,
    readOnly,
    store: backend.name,
    fedora4,
    events: events ? { ...conditionOf(events.problem), lagMs: events.lagMs } : OFF,
    broker: sender ? conditionOf(sender.problem) : OFF,
    outbox: items,
    storage: files,
    fixity,
    catalog: index,
  };
}

/** The function never fails. Callers that come close together share one look. */
export function healthReporter(parts: HealthParts): () => Promise<Health> {
  let latest: Promise<Health> | undefined;
  const forget = (): void => {
    latest = undefined;
  };
  return () => {
    latest ??= healthOf(parts).finally(() => setTimeout(forget, KEPT_MS).unref());
    return latest;
  };
}
