// Finds out for `check` whether the store's events reach a broker.

import { setTimeout as sleep } from 'node:timers/promises';
import type { IMessage } from '@stomp/stompjs';
import { messageOf } from '../../translators/model/errors.ts';
import { stompClient } from '../messaging/stomp.ts';
import type { StoreEvents } from '../stores/store.ts';
import { EVENT_PATIENCE_MS } from './heartbeat.ts';
import { topicOf, unheardOn } from './subscription.ts';

/** Gives the reason if the event of one small change does not come. The broker keeps nothing for this subscriber. */
export async function eventProblem(url: string, events: StoreEvents): Promise<string | undefined> {
  let end = (_problem?: string): void => {};
  const ended = new Promise<string | undefined>((resolve) => {
    end = resolve;
  });
  const client = stompClient(url, {}, end);
  const wait = (): Promise<void> => sleep(EVENT_PATIENCE_MS, unheardOn(url), { ref: false }).then(end);
  client.onConnect = () => {
    client.watchForReceipt('subscribed', () => events.cause().then(wait, (error) => end(messageOf(error))));
    const receive = ({ headers, body }: IMessage): void => {
      const event = events.read(headers, body);
      if (event && events.isOwn(event)) end();
    };
    client.subscribe(topicOf(url), receive, { receipt: 'subscribed' });
  };
  client.activate();
  return ended.finally(() => client.deactivate({ force: true }));
}
