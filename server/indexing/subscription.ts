// The durable subscription to the store's events. The broker keeps each until it is acknowledged, also while we are away.

import type { Client, IMessage } from '@stomp/stompjs';
import type { Logger } from 'pino';
import type { ResourceEvent } from '../../translators/ldp/events.ts';
import { brokerName, stompClient } from '../messaging/stomp.ts';
import type { Store } from '../stores/store.ts';
import type { Continuity } from './continuity.ts';
import type { Follower } from './follower.ts';
import type { HeartbeatParts } from './heartbeat.ts';
import { Heartbeat } from './heartbeat.ts';

export interface SubscriptionParts extends HeartbeatParts {
  /** Its path, if any, names the topic. */
  readonly url: string;
  /** The same at each start, and not that of any other catalog. */
  readonly name: string;
  readonly store: Store;
  readonly follower: Follower;
  /** A read-only proxy has none, since it cannot mark the end of the backlog. */
  readonly continuity?: Continuity;
  /** Whether the event shows that the broker is that of our store. */
  readonly isProof: (event: ResourceEvent, id: string) => boolean;
  readonly onSubscribed: () => void;
  readonly log: Logger;
}

export const topicOf = (url: string): string =>
  decodeURIComponent(new URL(url).pathname).replace(/^\/$/, '') || '/topic/fedora';

export const unheardOn = (url: string): string =>
  `The store publishes nothing to ${topicOf(url)} on this broker. Check the address and the topic in --events`;

/** Beyond this, records are no longer trusted to be current. */
const MAX_LAG_MS = 1500;
/** STOMP does not mark the end of a backlog, so a pause is taken for it. */
const QUIET_MS = 300;
const LONGEST_CATCH_UP_MS = 10_000;

export class Subscription {
  readonly #parts: SubscriptionParts;
  readonly #client: Client;
  readonly #heartbeat: Heartbeat;
  readonly #startedAt = Date.now();
  #subscribedAt: number | undefined;
  #lastHeard = 0;
  #trouble: string | undefined;
  #caughtUp = false;

  constructor(parts: SubscriptionParts) {
    this.#parts = parts;
    const onChange = (isHeard: boolean): void => {
      if (!isHeard) parts.log.error({ broker: brokerName(parts.url) }, unheardOn(parts.url));
      if (!isHeard) parts.continuity?.unheard();
      parts.onChange(isHeard);
    };
    this.#heartbeat = new Heartbeat({ ...parts, onChange });
    this.#client = stompClient(parts.url, { 'client-id': parts.name }, (reason) => this.#report(reason));
    this.#client.onConnect = () => this.#subscribe();
    this.#client.onWebSocketClose = () => {
      this.#subscribedAt = undefined;
      parts.continuity?.disconnected();
      void this.#heartbeat.stop();
      if (this.#client.active && !this.#trouble) this.#report('the connection was closed');
    };
    this.#client.activate();
  }

  get problem(): string | undefined {
    if (this.#subscribedAt === undefined) return this.#trouble ?? 'not subscribed yet';
    return this.#heartbeat.isUnheard ? unheardOn(this.#parts.url) : undefined;
  }

  /** Since when every change has been followed, if that is so now. */
  informedSince(): number | undefined {
    const { follower, continuity } = this.#parts;
    const heardSince = follower.lagMs < MAX_LAG_MS ? this.#heartbeat.heardSince() : undefined;
    return heardSince === undefined ? undefined : (continuity?.since ?? heardSince);
  }

  /** Whether what was missed while the proxy was stopped has been followed, or is not worth waiting for. */
  hasCaughtUp(): boolean {
    if (this.#caughtUp) return true;
    const quiet =
      this.#subscribedAt !== undefined &&
      this.#heartbeat.hasVerdict &&
      !this.#parts.continuity?.isDeciding &&
      Date.now() - this.#lastHeard > QUIET_MS &&
      this.#parts.follower.lagMs === 0;
    this.#caughtUp = quiet || this.#trouble !== undefined || Date.now() - this.#startedAt > LONGEST_CATCH_UP_MS;
    return this.#caughtUp;
  }

  async stop(): Promise<void> {
    await this.#client.deactivate({ force: true });
    await Promise.all([this.#heartbeat.stop(), this.#parts.continuity?.stop()]);
  }

  #report(reason: string): void {
    const { url, log } = this.#parts;
    if (reason !== this.#trouble)
      log.warn({ broker: brokerName(url) }, `No events from the store: ${reason}. Trying again`);
    this.#trouble = reason;
  }

  #subscribe(): void {
    const { url, name, continuity, onSubscribed, log } = this.#parts;
    continuity?.connected();
    const receipt = 'subscribed';
    this.#client.watchForReceipt(receipt, () => {
      [this.#subscribedAt, this.#lastHeard, this.#trouble] = [Date.now(), Date.now(), undefined];
      log.info({ broker: brokerName(url), subscription: name }, "Following the store's events");
      onSubscribed();
      this.#heartbeat.start();
      continuity?.subscribed();
    });
    const headers = { ack: 'client-individual', 'activemq.subscriptionName': name, receipt };
    this.#client.subscribe(topicOf(url), (message) => this.#receive(message), headers);
  }

  async #receive(message: IMessage): Promise<void> {
    const { store, follower, continuity, log } = this.#parts;
    const connection = this.#client.webSocket;
    this.#lastHeard = Date.now();
    const { 'message-id': id = '' } = message.headers;
    const event = store.events.read(message.headers, message.body);
    // What comes before the receipt is the backlog.
    const isProof = event !== undefined && this.#parts.isProof(event, id);
    if (this.#subscribedAt !== undefined) this.#heartbeat.note(isProof);
    if (!event) log.warn({ id }, 'A message from the broker names no resource');
    const followed = event ? follower.follow(event) : Promise.resolve();
    // On a new connection the broker sends it again.
    const acknowledge = (): void => {
      if (this.#client.connected && this.#client.webSocket === connection) message.ack();
    };
    const heardSince = isProof ? this.#heartbeat.heardSince() : undefined;
    try {
      await (continuity?.take({ id, event, heardSince, followed, acknowledge }) ?? followed.then(acknowledge));
    } catch (error) {
      if (!this.#client.active) return;
      log.warn({ path: event?.path, err: error }, 'An event could not be followed');
      if (this.#client.webSocket === connection) this.#client.forceDisconnect();
    }
  }
}
