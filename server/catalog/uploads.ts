import type { Bytes } from '../../translators/model/content.ts';
import type { Spool } from '../content/spool.ts';
/** Keeps what /upload was sent, where every proxy of the catalog can get it. */
export interface UploadStore {
  put(id: string, bytes: Bytes): Promise<void>;
  /** As a file in the spool. */
  get(id: string, spool: Spool): Promise<Bytes | undefined>;
  removeExpired(): Promise<void>;
}
