/**
 * The writes whose outcome is in doubt, by path. An intent must outlive a crash, and the entries that have one count
 * as expired when the catalog is next opened.
 */
export interface Intents {
  open(path: string, transaction?: string): Promise<void>;
  /** The store's transaction that was last named for the open intent. */
  transactionOf(path: string): Promise<string | undefined>;
  close(path: string): Promise<void>;
  paths(): Promise<string[]>;
}
