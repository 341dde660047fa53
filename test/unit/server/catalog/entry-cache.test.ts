import { expect, test } from 'vitest';
import { EntryCache } from '../../../../server/catalog/entry-cache.ts';

const pids = (namespace, count) => Array.from({ length: count }, (_, n) => `${namespace}:${n}`);

function filled(given) {
  const cache = new EntryCache();
  for (const pid of given) cache.offer(pid, { pid }, 1024 * 1024);
  return (asked) => asked.filter((pid) => cache.get(pid));
}

test('a harvest does not empty a full cache', () => {
  expect(filled([...pids('used', 16), ...pids('harvested', 32)])(pids('used', 16))).toHaveLength(14);
});

test('an object that is asked for again and again gets into a full cache', () => {
  expect(filled([...pids('used', 16), ...Array(16).fill('new:1')])(['new:1'])).toEqual(['new:1']);
});
