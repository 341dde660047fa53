import { LRUCache } from 'lru-cache';
import type { NamedPolicy } from './policy.ts';
import { namedPolicy } from './read.ts';

/** An object's POLICY as its record keeps it: the text, where it lies, or why it could not be had. `sha1` is whichever digest its bytes are known by. */
export type StoredPolicy =
  { readonly sha1: string; readonly text: string } | { readonly url: string } | { readonly problem: string };

const NAME = "the object's POLICY";

/** A collection's objects share one text, and so one reading of it. */
const read = new LRUCache<string, NamedPolicy>({ max: 2000 });

/** One at a URL has to be fetched first, and denies until it has been. */
export function objectPolicies(stored: StoredPolicy | undefined): NamedPolicy[] {
  if (!stored) return [];
  if (!('text' in stored)) return [{ name: NAME, problem: 'problem' in stored ? stored.problem : 'it lies at a URL' }];
  const policy = read.get(stored.sha1) ?? namedPolicy(NAME, () => stored.text);
  read.set(stored.sha1, policy);
  return [policy];
}
