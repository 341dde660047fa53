import { expect, test } from 'vitest';
import { versionsInManifest } from '../../../../translators/ldp/writing/long-history.ts';
import { fromText } from '../../../../translators/model/content.ts';

const historyOf = (id, count, contentOf) => ({
  id,
  versions: Array.from({ length: count }, (_, n) => ({ id: `${id}.${n}`, created: n, content: contentOf(n) })),
});
const keptOf = (...datastreams) => [...versionsInManifest({ datastreams }).values()].map(({ id }) => id);

test('a history of up to 32 versions has none in the manifest', () => {
  expect(keptOf(historyOf('A', 32, () => fromText('<a/>')))).toEqual([]);
  expect(keptOf(historyOf('A', 33, () => fromText('<a/>')))).toEqual(['A.0']);
});

test('files and URLs never go there', () => {
  const contents = [{ size: 1, sha1: 'a', file: 'spooled' }, { url: 'http://example.org/' }];
  expect(keptOf(historyOf('A', 40, (n) => contents[n % 2]))).toEqual([]);
});

test('all datastreams together get 4 MB, and a version that does not fit leaves the room to smaller ones', () => {
  const [large, small] = [fromText('x'.repeat(1_500_000)), fromText('<a/>')];
  const histories = [historyOf('A', 33, () => large), historyOf('B', 35, (n) => (n < 2 ? large : small))];
  expect(keptOf(...histories)).toEqual(['A.0', 'B.0', 'B.2']);
});
