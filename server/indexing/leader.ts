import type { Logger } from 'pino';
import type { ResourceEvent } from '../../translators/ldp/events.ts';
import { isWithin } from '../../translators/ldp/paths.ts';
import { messageOf } from '../../translators/model/errors.ts';
import { repeat } from '../common/repeat.ts';
import { brokerName } from '../messaging/stomp.ts';
import { Continuity, INFORMED, leftoversIn } from './continuity.ts';
import type { Crawler } from './crawler.ts';
import { Follower, type FollowerParts } from './follower.ts';
import { Subscription, topicOf } from './subscription.ts';

export interface EventSettings {
  readonly url: string;
  /** The name to subscribe under, if the catalog has none yet. */
  readonly name: string;
  /** Stands for the release and the settings by which resources are read. Records made under others are checked anew. */
  readonly reading: string;
}

export interface LeaderParts extends Omit<FollowerParts, 'signal'> {
  readonly crawler: Crawler;
  readonly events?: EventSettings;
  readonly readOnly: boolean;
  readonly maxAgeSeconds: number;
  readonly log: Logger;
}

const POLL_MS = 200;
/** The name under which the broker keeps the store's events for this catalog. */
const SUBSCRIPTION = 'subscription';
/** The broker and topic from which they have been arriving. */
const HEARD_FROM = 'events heard from';

export class Leader {
  /** Both only while this proxy leads. */
  follower: Follower | undefined;
  subscription: Subscription | undefined;
  readonly #parts: LeaderParts;
  #caughtUp = false;

  constructor(parts: LeaderParts) {
    this.#parts = parts;
    parts.catalog.peers?.share(() => this.subscription?.informedSince());
  }

  /** Since when every change has been followed, by this proxy or by the one that leads. */
  informedSince(): number | undefined {
    return this.subscription ? this.subscription.informedSince() : this.#parts.catalog.peers?.informedSince();
  }

  /** Why no events are followed. */
  get problem(): string | undefined {
    if (this.subscription) return this.subscription.problem;
    return this.informedSince() === undefined ? 'the leading proxy does not follow them, or lags' : undefined;
  }

  /** Whether what was missed before the start has been followed. A takeover does not make a proxy unready again. */
  hasCaughtUp(): boolean {
    const { catalog, events } = this.#parts;
    this.#caughtUp ||= !events || !catalog.isLeader() || this.subscription?.hasCaughtUp() === true;
    return this.#caughtUp;
  }

  /** Ends when another proxy leads, or when the signal says so. */
  async lead(stopping: AbortSignal): Promise<void> {
    const { catalog, crawler, log } = this.#parts;
    if (!catalog.isLeader()) return;
    const term = new AbortController();
    const { signal } = term;
    const check = (): unknown => (stopping.aborted || !catalog.isLeader()) && term.abort();
    const watch = setInterval(check, POLL_MS);
    stopping.addEventListener('abort', check);
    try {
      this.follower = new Follower({ ...this.#parts, signal });
      this.subscription = await this.#subscribe(this.follower);
      if (catalog.peers) log.info('This proxy leads: it crawls, follows events and sends messages');
      await Promise.all([
        repeat(POLL_MS, signal, log, () => crawler.heedRequests()),
        // What changes during a crawl must be heard of, so the subscription comes first.
        repeat(
          POLL_MS,
          signal,
          log,
          async () => this.subscription?.hasCaughtUp() === false || crawler.crawlIfDue(signal),
        ),
      ]);
      if (!stopping.aborted) log.warn('This proxy no longer leads');
    } finally {
      clearInterval(watch);
      stopping.removeEventListener('abort', check);
      await this.subscription?.stop();
      this.subscription = undefined;
      await this.follower?.settled();
      this.follower = undefined;
    }
  }

  /** Sweeps whenever there was a time for which no broker kept the events. */
  async #subscribe(follower: Follower): Promise<Subscription | undefined> {
    const { catalog, store, crawler, events, readOnly, maxAgeSeconds, log } = this.#parts;
    const sweepIfBegun = async (): Promise<void> => {
      if ((await catalog.crawl.isComplete()) || (await catalog.crawl.waiting(1)).length > 0) crawler.sweepSoon();
    };
    if (!events) {
      if (await catalog.settings.get(INFORMED)) await catalog.settings.save(INFORMED, undefined);
      return void (await sweepIfBegun());
    }
    let known = await catalog.settings.get(SUBSCRIPTION);
    const name = known ?? events.name;
    const onSubscribed = (): void => {
      if (known) return;
      known = name;
      sweepIfBegun()
        .then(() => catalog.settings.save(SUBSCRIPTION, name))
        .catch((error) => log.warn(messageOf(error)));
    };
    const source = brokerName(events.url) + topicOf(events.url);
    // A new subscription sweeps anyway.
    let heardFrom = known ? await catalog.settings.get(HEARD_FROM) : source;
    const onChange = (isHeard: boolean): void => {
      const sweeping = isHeard && heardFrom === source ? Promise.resolve() : sweepIfBegun();
      heardFrom = isHeard ? source : undefined;
      sweeping.then(() => catalog.settings.save(HEARD_FROM, heardFrom)).catch((error) => log.warn(messageOf(error)));
    };
    const causeEvent = readOnly ? undefined : () => store.events.cause();
    const isLeftover = await leftoversIn(catalog);
    const isProof = (event: ResourceEvent, id: string): boolean =>
      readOnly ? isWithin(event.path, store.root) && !isLeftover(event, id) : store.events.isOwn(event);
    const intervalMs = 1000 * Math.min(Math.max(maxAgeSeconds, 5), 60);
    const heartbeat = { causeEvent, intervalMs, onChange, isProof };
    const [scope, causeMark] = [`${source} ${events.reading}`, (mark: string) => store.events.cause(mark)];
    const continuity = readOnly
      ? undefined
      : await Continuity.open({ catalog, scope, intervalMs, causeMark, onGap: sweepIfBegun, log });
    return new Subscription({ url: events.url, name, store, follower, continuity, onSubscribed, log, ...heartbeat });
  }
}
