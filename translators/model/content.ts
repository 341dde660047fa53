import { hash } from 'node:crypto';

/** What a version holds: bytes (control groups X and M) or a URL (E and R). */
export type Content = Bytes | Reference;

export interface Bytes {
  readonly size: number;
  readonly sha1: string;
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

export function fromText(text: string): Bytes {
  return { size: Buffer.byteLength(text), sha1: sha1(text), text };
}

/** Stands for a URL that a migration dropped. The host can never resolve, and the FOXML stays valid. */
export const LOST_URL = 'http://lost-in-migration.invalid/';

export const withoutLogin = (url: string): string => url.replace(/\/\/[^/]*@/, '//');
