// The durable subscription to the store's events. The broker keeps each until it is acknowledged, also while we are away.

import type { Client, IMessage } from '@stomp/stompjs';
import type { Logger } from 'pino';
import type { ResourceEvent } from '../../translators/ldp/events.ts';
import { brokerName, stompClient } from '../messaging/stomp.ts';
import type { Store } from '../stores/store.ts';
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
  /** Whether the event shows that the broker is that of our the store. */
  readonly isProof: (event: ResourceEvent) => boolean;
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
      parts.onChange(isHeard);
    };
    this.#heartbeat = new Heartbeat({ ...parts, onChange });
    this.#client = stompClient(parts.url, { 'client-id': parts.name }, (reason) => this.#report(reason));
    this.#client.onConnect = () => this.#subscribe();
    this.#client.onWebSocketClose = () => {
      this.#subscribedAt = undefined;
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
    return this.#parts.follower.lagMs < MAX_LAG_MS ? this.#heartbeat.heardSince() : undefined;
  }

  /** Whether what was missed while the proxy was stopped has been followed, or is not worth waiting for. */
  hasCaughtUp(): boolean {
    const quiet =
      this.#subscribedAt !== undefined &&
      this.#heartbeat.hasVerdict &&
      Date.now() - this.#lastHeard > QUIET_MS &&
      this.#parts.follower.lagMs === 0;
    this.#caughtUp ||= quiet || this.#trouble !== undefined || Date.now() - this.#startedAt > LONGEST_CATCH_UP_MS;
    return this.#caughtUp;
  }

  async stop(): Promise<void> {
    await this.#client.deactivate({ force: true });
    await this.#heartbeat.stop();
  }

  #report(reason: string): void {
    const { url, log } = this.#parts;
    if (reason !== this.#trouble)
      log.warn({ broker: brokerName(url) }, `No events from the store: ${reason}. Trying again`);
    this.#trouble = reason;
  }

  #subscribe(): void {
    const { url, name, onSubscribed, log } = this.#parts;
    const receipt = 'subscribed';
    this.#client.watchForReceipt(receipt, () => {
      [this.#subscribedAt, this.#lastHeard, this.#trouble] = [Date.now(), Date.now(), undefined];
      log.info({ broker: brokerName(url), subscription: name }, "Following the store's events");
      onSubscribed();
      this.#heartbeat.start();
    });
    const headers = { ack: 'client-individual', 'activemq.subscriptionName': name, receipt };
    this.#client.subscribe(topicOf(url), (message) => this.#receive(message), headers);
  }

  async #receive(message: IMessage): Promise<void> {
    const { store, follower, log } = this.#parts;
    const connection = this.#client.webSocket;
    this.#lastHeard = Date.now();
    const event = store.events.read(message.headers, message.body);
    // What comes before the receipt is the backlog.
    if (this.#subscribedAt !== undefined) this.#heartbeat.note(event !== undefined && this.#parts.isProof(event));
    if (!event) log.warn({ id: message.headers['message-id'] }, 'A message from the broker names no resource');
    try {
      if (event) await follower.follow(event);
      // On a new connection the broker sends it again.
      if (this.#client.connected && this.#client.webSocket === connection) message.ack();
    } catch (error) {
      if (!this.#client.active) return;
      log.warn({ path: event?.path, err: error }, 'An event could not be followed');
      if (this.#client.webSocket === connection) this.#client.forceDisconnect();
    }
  }
}
