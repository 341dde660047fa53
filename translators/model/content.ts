import { hash } from 'node:crypto';

/** What a version holds: bytes (control groups X and M) or a URL (E and R). */
export type Content = Bytes | Reference;

export interface Bytes {
  readonly size: number;
  /** Empty where it is not known. */
  readonly sha1: string;
  /** Stands in for SHA-1 where others have put the bytes in Fedora 6: `sha-512:` or `sha-256:`, and the sum. */
  readonly digest?: string;
  /** The bytes themselves, as UTF-8, while no binary in the store has them. */
  readonly text?: string;
  /** The spool file that holds them until they are stored. */
  readonly file?: string;
}

export interface Reference {
  readonly url: string;
}

export const isBytes = (content: Content): content is Bytes => !('url' in content);
export const sizeOf = (content: Content): number => (isBytes(content) ? content.size : 0);
export const textOf = (content: Content): string | undefined => (isBytes(content) ? content.text : undefined);

export const sha1 = (data: string | Uint8Array): string => hash('sha1', data);

/** What tells these bytes from others. */
export const digestOf = (bytes: Bytes): string => bytes.digest ?? bytes.sha1;

/** The algorithm by the name that Node.js has for it, and the sum in hex. */
export function sumOf({ sha1, digest }: Bytes): { algorithm: string; hex: string } {
  const [name = '', hex = ''] = digest?.split(':') ?? ['sha1', sha1];
  return { algorithm: name.replace('-', ''), hex };
}

export function isContentOf(bytes: Bytes, data: Uint8Array): boolean {
  const { algorithm, hex } = sumOf(bytes);
  return hash(algorithm, data) === hex;
}

/** As a record keeps it, once a binary has the bytes. */
export const asStored = ({ size, sha1, digest }: Bytes): Bytes => (digest ? { size, sha1, digest } : { size, sha1 });

export function fromText(text: string): Bytes {
  return { size: Buffer.byteLength(text), sha1: sha1(text), text };
}

/** Stands for a URL that a migration dropped. The host can never resolve, and the FOXML stays valid. */
export const LOST_URL = 'http://lost-in-migration.invalid/';

export const withoutLogin = (url: string): string => url.replace(/\/\/[^/]*@/, '//');
