// The durable subscription to Fedora 4's events. The broker keeps each until it is acknowledged, also while we are away.
import type { Client, IMessage } from '@stomp/stompjs';
import type { Logger } from 'pino';
import { readEvent } from '../../translators/fedora4/events.ts';
import { brokerName, stompClient } from '../messaging/stomp.ts';
import type { Follower } from './follower.ts';

export interface SubscriptionParts {
  /** Its path, if any, names the topic. */
  readonly url: string;
  /** The same at each start, and not that of any other catalog. */
  readonly name: string;
  /** The URL of Fedora 4's REST root. */
  readonly base: string;
  readonly follower: Follower;
  readonly onSubscribed: () => void;
  readonly log: Logger;
}

const TOPIC = '/topic/fedora';
/** Beyond this, records are no longer trusted to be current. */
const MAX_LAG_MS = 1500;
/** STOMP does not mark the end of a backlog, so a pause is taken for it. */
const QUIET_MS = 300;
const LONGEST_CATCH_UP_MS = 10_000;

export class Subscription {
  readonly #parts: SubscriptionParts;
  readonly #client: Client;
  readonly #startedAt = Date.now();
  #subscribedAt: number | undefined;
  #lastHeard = 0;
  #trouble: string | undefined;
  #caughtUp = false;

  constructor(parts: SubscriptionParts) {
    this.#parts = parts;
    this.#client = stompClient(parts.url, { 'client-id': parts.name }, (reason) => this.#report(reason));
    this.#client.onConnect = () => this.#subscribe();
    this.#client.onWebSocketClose = () => {
      this.#subscribedAt = undefined;
      if (this.#client.active && !this.#trouble) this.#report('the connection was closed');
    };
    this.#client.activate();
  }

  get problem(): string | undefined {
    return this.#subscribedAt === undefined ? (this.#trouble ?? 'not subscribed yet') : undefined;
  }

  /** Since when every change has been followed, if that is so now. */
  informedSince(): number | undefined {
    return this.#parts.follower.lagMs < MAX_LAG_MS ? this.#subscribedAt : undefined;
  }

  /** Whether what was missed while the proxy was stopped has been followed, or is not worth waiting for. */
  hasCaughtUp(): boolean {
    const quiet =
      this.#subscribedAt !== undefined && Date.now() - this.#lastHeard > QUIET_MS && this.#parts.follower.lagMs === 0;
    this.#caughtUp ||= quiet || this.#trouble !== undefined || Date.now() - this.#startedAt > LONGEST_CATCH_UP_MS;
    return this.#caughtUp;
  }

  async stop(): Promise<void> {
    await this.#client.deactivate({ force: true });
  }

  #report(reason: string): void {
    const { url, log } = this.#parts;
    if (reason !== this.#trouble)
      log.warn({ broker: brokerName(url) }, `No events from Fedora 4: ${reason}. Trying again`);
    this.#trouble = reason;
  }

  #subscribe(): void {
    const { url, name, onSubscribed, log } = this.#parts;
    const receipt = 'subscribed';
    this.#client.watchForReceipt(receipt, () => {
      [this.#subscribedAt, this.#lastHeard, this.#trouble] = [Date.now(), Date.now(), undefined];
      log.info({ broker: brokerName(url), subscription: name }, "Following Fedora 4's events");
      onSubscribed();
    });
    const headers = { ack: 'client-individual', 'activemq.subscriptionName': name, receipt };
    const topic = decodeURIComponent(new URL(url).pathname).replace(/^\/$/, '') || TOPIC;
    this.#client.subscribe(topic, (message) => this.#receive(message), headers);
  }

  async #receive(message: IMessage): Promise<void> {
    const { base, follower, log } = this.#parts;
    const connection = this.#client.webSocket;
    this.#lastHeard = Date.now();
    const event = readEvent(message.headers, message.body, base);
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
