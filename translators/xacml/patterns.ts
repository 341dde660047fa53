// The regular expressions of policies. Any editor can write one, and it runs on the event loop.
import { createContext, Script } from 'node:vm';
import { LRUCache } from 'lru-cache';
import { messageOf } from '../model/errors.ts';
import { toRegExp } from '../query/regex.ts';
import { PolicyError } from './policy.ts';

/** Far more than a sane pattern takes, even on a machine that is overloaded. */
const DEADLINE_MS = 500;
const [TEST, context] = [new Script('pattern.test(text)'), createContext()];

/** The deadline costs more than the match, and the same addresses and names come again and again. */
const answers = new LRUCache<string, boolean>({ maxSize: 1_000_000, sizeCalculation: (_, key) => key.length + 50 });

export function patternOf(source: string): RegExp {
  try {
    return toRegExp(source, '');
  } catch (error) {
    throw new PolicyError(messageOf(error));
  }
}

function test(pattern: RegExp, text: string): boolean {
  try {
    return TEST.runInContext(Object.assign(context, { pattern, text }), { timeout: DEADLINE_MS });
  } catch {
    throw new PolicyError(`the pattern ${pattern.source} takes too long`);
  }
}

export function matchesPattern(source: string, text: string): boolean {
  const key = JSON.stringify([source, text]);
  const answer = answers.get(key) ?? test(patternOf(source), text);
  answers.set(key, answer);
  return answer;
}
