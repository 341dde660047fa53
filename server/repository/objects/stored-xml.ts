// Keeps the FOXML of objects that were lately asked for.
import { LRUCache } from 'lru-cache';
import type { DigitalObject } from '../../../translators/model/object.ts';

const LONGEST = 64 * 1024;
const CACHE_CHARACTERS = 12 * 1024 * 1024;

/** An object never changes: a write makes another. So a document is found by its object's identity, and is never stale. */
const keys = new WeakMap<DigitalObject, symbol>();
const documents = new LRUCache<symbol, string>({
  maxSize: CACHE_CHARACTERS,
  sizeCalculation: (text) => text.length + 200,
});

/** What `write` gives must follow from the object alone. */
export function remembering(object: DigitalObject, write: () => AsyncIterable<string>): string | AsyncIterable<string> {
  const key = keys.get(object);
  return (key && documents.get(key)) ?? noting(object, write);
}

async function* noting(object: DigitalObject, write: () => AsyncIterable<string>): AsyncGenerator<string> {
  const key = keys.get(object) ?? Symbol();
  const parts: string[] = [];
  let length = 0;
  for await (const part of write()) {
    length += part.length;
    if (length <= LONGEST) parts.push(part);
    yield part;
  }
  if (length > LONGEST) return;
  keys.set(object, key);
  documents.set(key, parts.join(''));
}
