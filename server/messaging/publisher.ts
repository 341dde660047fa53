// Sends the outbox to the broker, in order. An item leaves the outbox only once the broker has given a receipt.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Client } from '@stomp/stompjs';
import type { Logger } from 'pino';
import { equivalentCall, type Message, topicOf, writeMessage } from '../../translators/fedora3/messages/atom-entry.ts';
import { isTimeout, messageOf } from '../../translators/model/errors.ts';
import type { Outbox, OutboxItem } from '../catalog/outbox.ts';
import { brokerName, stompClient } from './stomp.ts';

export interface PublisherOptions {
  readonly url: string;
  readonly outbox: Outbox;
  /** Of the proxies that share an outbox, only the leader sends. */
  readonly isLeader: () => boolean;
  readonly exists: (pid: string) => Promise<boolean>;
  readonly ownUrl: () => string;
  readonly log: Logger;
}

const BATCH = 100;
const POLL_MS = 50;
const RETRY_MS = 1000;
const RECEIPT_MS = 30_000;
const GRACE_MS = 2000;

export class Publisher {
  readonly #options: PublisherOptions;
  readonly #client: Client;
  readonly #running: Promise<void>;
  #stopping = false;
  /** Letters that the broker has and the outbox still holds. While the disk is full they must not be sent again. */
  #receipted: number[] = [];
  #trouble = '';
  /** Ends the wait for receipts. */
  #giveUp: (reason: string) => void = () => {};

  constructor(options: PublisherOptions) {
    this.#options = options;
    this.#client = stompClient(options.url, {}, (reason) => {
      this.#report(reason);
      this.#giveUp(reason);
    });
    this.#client.onWebSocketClose = () => this.#giveUp('the connection was lost');
    this.#client.activate();
    this.#running = this.#run();
  }

  get problem(): string | undefined {
    if (!this.#client.connected) return this.#trouble || 'not connected';
    return this.#trouble || undefined;
  }

  /** What is not sent by now is sent after the next start. */
  async stop(): Promise<void> {
    this.#stopping = true;
    const deadline = setTimeout(() => this.#giveUp('the proxy is stopping'), GRACE_MS);
    await this.#running;
    clearTimeout(deadline);
    await this.#client.deactivate({ force: true });
  }

  async #run(): Promise<void> {
    while (!this.#stopping) {
      try {
        const sent = this.#client.connected && (await this.#sendOldest());
        if (!sent) await sleep(POLL_MS);
      } catch (error) {
        this.#report(messageOf(error));
        await sleep(RETRY_MS);
      }
    }
  }

  async #sendOldest(): Promise<boolean> {
    await this.#removeReceipted();
    const { outbox, isLeader } = this.#options;
    const items = isLeader() ? await outbox.oldest(BATCH) : new Map<number, OutboxItem>();
    if (items.size === 0) {
      if (this.#client.connected) this.#report('');
      return false;
    }
    const messages: Message[] = [];
    // A notice whose object cannot be looked up now goes to the end, and holds up no other.
    const postponed: OutboxItem[] = [];
    let failure: unknown;
    for (const item of items.values()) {
      try {
        messages.push(await this.#messageOf(item));
      } catch (error) {
        if (isTimeout(error)) throw error;
        postponed.push(item);
        failure = error;
      }
    }
    if (messages.length === 0 && items.size < BATCH) throw failure;
    if (this.#stopping || !isLeader()) return false;
    const deadline = setTimeout(() => {
      this.#giveUp('the broker gives no receipt');
      this.#client.forceDisconnect();
    }, RECEIPT_MS);
    await new Promise((resolve, reject) => {
      this.#giveUp = (reason) => reject(new Error(reason));
      Promise.all(messages.map((message) => this.#send(message))).then(resolve, reject);
    }).finally(() => clearTimeout(deadline));
    if (postponed.length > 0) await outbox.post(postponed);
    this.#receipted = [...items.keys()];
    await this.#removeReceipted();
    if (messages.length === 0) throw failure;
    return true;
  }

  async #removeReceipted(): Promise<void> {
    if (this.#receipted.length === 0) return;
    await this.#options.outbox.remove(this.#receipted);
    this.#receipted = [];
    this.#report('');
  }

  /** A notice becomes a message only now, so that it tells what has become of the object. */
  async #messageOf(item: OutboxItem): Promise<Message> {
    if ('method' in item) return item;
    const { id, date, pid, isNew } = item;
    const method = (await this.#options.exists(pid)) ? (isNew ? 'ingest' : 'modifyObject') : 'purgeObject';
    return { ...equivalentCall(method, pid, date), id, date, user: 'fcrepo3-proxy', baseUrl: this.#options.ownUrl() };
  }

  #send(message: Message): Promise<unknown> {
    return new Promise((resolve) => {
      this.#client.watchForReceipt(message.id, resolve);
      this.#client.publish({
        destination: `/topic/${topicOf(message)}`,
        headers: { methodName: message.method, pid: message.pid, persistent: 'true', receipt: message.id },
        body: writeMessage(message),
        // With a length, ActiveMQ would make it a BytesMessage, which GSearch ignores.
        skipContentLengthHeader: true,
      });
    });
  }

  /** Logs each trouble once, and its end. */
  #report(trouble: string): void {
    if (trouble === this.#trouble) return;
    this.#trouble = trouble;
    const { log, url } = this.#options;
    if (trouble) log.warn({ broker: brokerName(url) }, `Messages cannot be sent yet, and are kept: ${trouble}`);
    else log.info({ broker: brokerName(url) }, 'Messages are being sent again');
  }
}
