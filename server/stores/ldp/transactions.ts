import type { Statement } from '../../../translators/ldp/graph.ts';
import type { LdpRequest } from '../../../translators/ldp/writing/graph-editor.ts';
/** Is told a transaction's name before anything is done in it. */
export type OnTransaction = (transaction: string) => Promise<void>;

/** Writing by LDP, which each version of Fedora does in its own way. */
export interface Transactions {
  /** All of the requests or none. If this throws, the commit may still have gone through. */
  transact(requests: readonly LdpRequest[], opened?: OnTransaction): Promise<void>;
  /** Once this has returned, the transaction either was committed or never will be. */
  rollBack(transaction: string): Promise<void>;
  /** Makes a container and those above it. `afresh` is for when one may have been deleted. */
  ensureContainer(path: string, options?: { afresh?: boolean }): Promise<void>;
  /** Patches a container unless it has changed since it had that ETag. */
  patchIfUnchanged(
    path: string,
    etag: string,
    remove: readonly Statement[],
    add: readonly Statement[],
  ): Promise<boolean>;
  /** Changes nothing that matters, and has the store tell of it. */
  causeEvent(): Promise<void>;
}
