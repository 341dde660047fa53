import type { Message } from '../../translators/fedora3/messages/atom-entry.ts';
/** That an object may have changed. What has become of it is looked up when the notice is sent. */
export interface ChangeNotice {
  readonly id: string;
  readonly date: number;
  readonly pid: string;
  readonly isNew: boolean;
}

export type OutboxItem = Message | ChangeNotice;

/** What waits for the broker. It is the one part of the catalog that a rebuild keeps. */
export interface Outbox {
  readonly openedAt: number;
  /** Keeps an item back until it is replaced, or until the outbox is next opened. */
  hold(item: OutboxItem): Promise<number>;
  /** Adds items at the end, and drops the held one in the same step. */
  post(items: readonly OutboxItem[], held?: number): Promise<void>;
  oldest(limit: number): Promise<Map<number, OutboxItem>>;
  remove(ids: readonly number[]): Promise<void>;
}
