// A search between two of its pages. The token holds all of it, so it outlives a restart and costs no memory.
import { deflateSync, inflateSync } from 'node:zlib';
import { z } from 'zod';
import { SEARCH_FIELDS } from '../fedora3/search/fields.ts';
import type { Instant } from '../model/dates.ts';

export interface Search {
  /** If not empty, it wins over `query`. */
  readonly terms: string;
  readonly query: string;
  readonly resultFields: readonly string[];
  readonly pageSize: number;
}

export interface Session extends Search {
  /** The last PID given so far, and how many objects that made. */
  readonly after: string;
  readonly cursor: number;
  readonly expires: Instant;
}

const count = z.int().min(0);
const PACKED = z.tuple([z.string(), z.string(), count, count, z.string(), count, count]);
const MAX_BYTES = 1024 * 1024;

/** Letters and digits only, as clients expect. zlib's checksum shows up a token that was cut or mistyped. */
export function toToken({ terms, query, resultFields, pageSize, after, cursor, expires }: Session): string {
  const bits = resultFields.reduce((all, field) => all | (1 << SEARCH_FIELDS.indexOf(field)), 0);
  return deflateSync(JSON.stringify([terms, query, bits, pageSize, after, cursor, expires])).toString('hex');
}

export function fromToken(token: string): Session | undefined {
  try {
    const json = inflateSync(Buffer.from(token, 'hex'), { maxOutputLength: MAX_BYTES }).toString();
    const [terms, query, bits, pageSize, after, cursor, expires] = PACKED.parse(JSON.parse(json));
    const resultFields = SEARCH_FIELDS.filter((_, index) => bits & (1 << index));
    return /^([\da-f]{2})+$/.test(token) ? { terms, query, resultFields, pageSize, after, cursor, expires } : undefined;
  } catch {
    return undefined;
  }
}
