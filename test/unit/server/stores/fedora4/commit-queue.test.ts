import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { oneByOne } from '../../../../../server/stores/fedora4/commit-queue.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

test('a commit that fails lets the next go, and keeps its error to itself', async () => {
  const queue = oneByOne();
  const outcomes = await Promise.allSettled([queue(() => Promise.reject(new Error('409'))), queue(async () => 204)]);
  expect(outcomes.map(({ value, reason }) => value ?? reason.message)).toEqual(['409', 204]);
});

test('a commit that hangs holds up the next for two seconds, and the rest keep their order', async () => {
  const queue = oneByOne();
  const sent = [];
  for (const name of ['first', 'second', 'third']) void queue(() => new Promise(() => sent.push(name)));
  await vi.advanceTimersByTimeAsync(1999);
  expect(sent).toEqual(['first']);
  await vi.advanceTimersByTimeAsync(1);
  expect(sent).toEqual(['first', 'second']);
});
