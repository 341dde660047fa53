// Finds out whether the broker has kept every event since the last connection, so that the catalog can still be trusted.
//
// A broker does not say whether a subscription is new to it, or where its backlog ends. So one event, the bookmark, is
// always left unacknowledged: a broker that drops the subscription or its older messages drops that one too. And each
// new connection causes an event with a name of its own, the end mark, which comes after the whole backlog.

import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Logger } from 'pino';
import { z } from 'zod';
import type { ResourceEvent } from '../../translators/ldp/events.ts';
import { nameOf } from '../../translators/ldp/paths.ts';
import { messageOf } from '../../translators/model/errors.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { EVENT_PATIENCE_MS } from './heartbeat.ts';

export const INFORMED = 'informed';
const MARK = 'mark-';

const noteSchema = z.object({
  /** The broker, and whatever else would make the same resources read differently. */
  scope: z.string(),
  /** Since when every change has been followed, or is waiting in the broker. */
  since: z.number(),
  /** No record was checked later than this. */
  until: z.number(),
  /** The id of the message that was left unacknowledged. */
  bookmark: z.string(),
  /** Set while SQLite is open. A power cut may take its last changes, whose events have been acknowledged. */
  boot: z.string().optional(),
});
type Note = z.infer<typeof noteSchema>;

export interface ContinuityParts {
  readonly catalog: Catalog;
  readonly scope: string;
  /** The longest time between two events of our own. */
  readonly intervalMs: number;
  readonly causeMark: (name: string) => Promise<void>;
  /** Is told that changes may have gone unheard. */
  readonly onGap: () => Promise<void>;
  readonly log: Logger;
}

export interface Delivery {
  readonly id: string;
  readonly event: ResourceEvent | undefined;
  /** Only for an event of our own: since when events have arrived on this connection. */
  readonly heardSince: number | undefined;
  /** Resolves once the catalog has the change. */
  readonly followed: Promise<void>;
  readonly acknowledge: () => void;
}

interface Trial {
  readonly note: Note;
  readonly mark: string;
  hasBookmark: boolean;
  isCaused: boolean;
}

/** What holds for one connection to the broker. */
interface Session {
  readonly beganAt: number;
  /** One that failed stays, so that nothing after it counts as drained. */
  readonly following: Set<Promise<void>>;
  trial?: Trial;
  since?: number;
  bookmark?: { readonly at: number; readonly acknowledge: () => void };
  isBusy?: boolean;
}

/** Where the system does not name its boot, only a clean stop is trusted. */
function bootId(): string {
  try {
    return readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
  } catch {
    return randomUUID();
  }
}

function readNote(text = ''): Note | undefined {
  try {
    return noteSchema.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

/** Tells the events that an earlier run caused or left for itself, which say nothing of whether events arrive now. */
export async function leftoversIn(catalog: Catalog): Promise<(event: ResourceEvent, id: string) => boolean> {
  const note = readNote(await catalog.settings.get(INFORMED));
  return ({ path }, id) => id === note?.bookmark || path.includes(`/scratch/${MARK}`);
}

export class Continuity {
  readonly #parts: ContinuityParts;
  readonly #boot: string | undefined;
  #note: Note | undefined;
  #session: Session | undefined;
  #causing: Promise<void> | undefined;
  #saving: Promise<unknown> = Promise.resolve();

  static async open(parts: ContinuityParts): Promise<Continuity> {
    return new Continuity(parts, readNote(await parts.catalog.settings.get(INFORMED)));
  }

  private constructor(parts: ContinuityParts, note: Note | undefined) {
    this.#parts = parts;
    this.#boot = parts.catalog.peers ? undefined : bootId();
    this.#note = note;
  }

  /** Since when every change has been followed, if that is longer ago than this connection. */
  get since(): number | undefined {
    return this.#session?.since;
  }

  /** Whether the end of the backlog is still to come. */
  get isDeciding(): boolean {
    return this.#session?.trial !== undefined;
  }

  connected(): void {
    const note = this.#note;
    const trial = note && { note, mark: MARK + randomUUID(), hasBookmark: false, isCaused: false };
    this.#session = { beganAt: Date.now(), following: new Set(), trial };
  }

  /** Causes the end mark, unless that has been done. After a failure, the next event of our own tries again. */
  subscribed(): void {
    const trial = this.#session?.trial;
    if (!trial || trial.isCaused) return;
    trial.isCaused = true;
    this.#causing = this.#parts.causeMark(trial.mark).catch(() => {
      trial.isCaused = false;
    });
  }

  disconnected(): void {
    this.#session = undefined;
  }

  /** For when a change was made and its event never came. */
  unheard(): void {
    const session = this.#session;
    session?.bookmark?.acknowledge();
    if (session) this.#session = { beganAt: Date.now(), following: session.following };
    if (this.#note) this.#save(undefined).catch((error) => this.#parts.log.warn(messageOf(error)));
    this.#note = undefined;
  }

  /** Acknowledges the event once it has been followed, unless it becomes the bookmark. Throws if following it fails. */
  async take(delivery: Delivery): Promise<void> {
    const [session, { id, event, heardSince, followed, acknowledge }] = [this.#session, delivery];
    if (!session) return followed;
    const { trial, following, bookmark } = session;
    if (trial?.note.bookmark === id) trial.hasBookmark = true;
    const isDue = trial
      ? event !== undefined && nameOf(event.path) === trial.mark
      : !bookmark || performance.now() - bookmark.at > this.#parts.intervalMs / 2;
    following.add(followed);
    if (heardSince !== undefined && isDue && !session.isBusy) return this.#turn(session, delivery, heardSince);
    if (heardSince !== undefined) this.subscribed();
    await followed;
    following.delete(followed);
    acknowledge();
  }

  async stop(): Promise<void> {
    this.disconnected();
    await Promise.all([this.#causing, this.#saving]);
    const note = this.#note;
    if (note?.boot !== undefined && note.boot === this.#boot)
      await this.#save({ ...note, until: Math.max(note.since, Date.now()), boot: undefined }).catch(() => {});
  }

  /** Waits for all that came before the event, and makes it the bookmark. */
  async #turn(session: Session, { id, followed, acknowledge }: Delivery, heardSince: number): Promise<void> {
    const { scope, intervalMs, log } = this.#parts;
    session.isBusy = true;
    await Promise.all(session.following);
    session.following.delete(followed);
    try {
      if (session.trial && this.#session === session) await this.#decide(session, session.trial);
      if (this.#session !== session) return acknowledge();
      const until = Date.now() + intervalMs + EVENT_PATIENCE_MS;
      const note = { scope, since: session.since ?? heardSince, until, bookmark: id, boot: this.#boot };
      const [earlier, before] = [session.bookmark, this.#note];
      session.bookmark = { at: performance.now(), acknowledge };
      this.#note = note;
      await this.#save(note).catch((error) => {
        if (this.#note === note) [this.#note, session.bookmark] = [before, earlier];
        throw error;
      });
      earlier?.acknowledge();
    } catch (error) {
      // A trial that is still open starts over with the next event of our own.
      if (session.trial) session.trial.isCaused = false;
      log.debug(`The catalog could not note how far it is informed: ${messageOf(error)}`);
      acknowledge();
    } finally {
      session.isBusy = false;
    }
  }

  async #decide(session: Session, trial: Trial): Promise<void> {
    const [{ catalog, onGap, log }, { note }] = [this.#parts, trial];
    const doubt = this.#doubt(trial);
    if (doubt) {
      // With a clock that was set back, what was checked before the gap would seem to have been checked after it.
      if (note.until > session.beganAt) await catalog.expireAfter(session.beganAt);
      await onGap();
      log.warn(`Each record is checked against the store before it is next served, since ${doubt}`);
    } else {
      session.since = note.since;
      log.info('The broker has kept every event, so the catalog is trusted as it is');
    }
    session.trial = undefined;
  }

  #doubt({ note, hasBookmark }: Trial): string | undefined {
    if (note.scope !== this.#parts.scope) return 'the broker, the release or a setting of the store has changed';
    if (note.boot !== undefined && note.boot !== this.#boot) return 'the machine went down while the proxy ran';
    if (note.since > Date.now()) return 'the clock has been set back';
    return hasBookmark ? undefined : 'the broker may not have kept every event';
  }

  /** One after another, so that the last one stands. */
  #save(note: Note | undefined): Promise<void> {
    const saved = this.#saving.then(() => this.#parts.catalog.settings.save(INFORMED, note && JSON.stringify(note)));
    this.#saving = saved.catch(() => {});
    return saved;
  }
}
