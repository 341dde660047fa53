// Keeps the short documents that were lately written. Access has been decided by the time that one is looked up.
import { LRUCache } from 'lru-cache';
import { derived } from '../../../translators/model/derived.ts';

const CACHE_CHARACTERS = 4 * 1024 * 1024;

let serial = 0;
/** Nothing in the model ever changes: a write makes another object. So a document is never stale. */
const serialOf = derived((_source: object) => ++serial);
const documents = new LRUCache<number, { variant: string; text: string }>({
  maxSize: CACHE_CHARACTERS,
  maxEntrySize: 16 * 1024,
  sizeCalculation: ({ variant, text }) => variant.length + text.length + 200,
});

/** A source has one kind of document, which must follow from the source and the variant alone. */
export function rendered(source: object, variant: string, write: () => string): string {
  const key = serialOf(source);
  const known = documents.get(key);
  if (known?.variant === variant) return known.text;
  const text = write();
  documents.set(key, { variant, text });
  return text;
}
