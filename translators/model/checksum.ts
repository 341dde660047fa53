import { createHash, type Hash } from 'node:crypto';
import { refused } from './errors.ts';

export const CHECKSUM_TYPES = ['MD5', 'SHA-1', 'SHA-256', 'SHA-384', 'SHA-512'] as const;
export type ChecksumType = (typeof CHECKSUM_TYPES)[number];

export interface Checksum {
  readonly type: ChecksumType;
  readonly value: string;
}

/** Fedora 3's words for having no checksum. */
export const NO_CHECKSUM = { type: 'DISABLED', value: 'none' } as const;

/** Reads a checksum type in any case. The answer is undefined for DISABLED. */
export function parseChecksumType(text: string, byDefault: ChecksumType | undefined): ChecksumType | undefined {
  const name = text.toUpperCase();
  if (name === 'DEFAULT') return byDefault;
  if (name === NO_CHECKSUM.type) return undefined;
  const type = CHECKSUM_TYPES.find((known) => known === name);
  if (type) return type;
  // SOAP clients tell the two cases apart by these words.
  const problem = /^(HAVAL|TIGER|WHIRLPOOL)$/.test(name)
    ? 'Checksum algorithm not yet implemented'
    : 'Unknown checksum algorithm specified';
  throw refused(`${problem}: ${text}. Use ${CHECKSUM_TYPES.join(', ')} or DISABLED`);
}

export const startChecksum = (type: ChecksumType): Hash => createHash(type.replace('-', ''));
