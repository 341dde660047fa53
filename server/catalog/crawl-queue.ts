export interface CrawlProgress {
  readonly objects: number;
  readonly visited: number;
  readonly waiting: number;
}

/** The paths that a crawl has found. They are kept in the catalog, so that a restart carries on where it stopped. */
export interface CrawlQueue {
  /** Drops what is left of an earlier crawl. */
  start(root: string): Promise<void>;
  /** A path is queued once in a crawl. */
  enqueue(paths: readonly string[]): Promise<void>;
  enqueueEntries(): Promise<void>;
  waiting(limit: number): Promise<string[]>;
  markVisited(path: string): Promise<void>;
  progress(): Promise<CrawlProgress>;
  finish(): Promise<void>;
  /** Whether a crawl has ever reached its end. */
  isComplete(): Promise<boolean>;
  /** When the last one did. */
  completedAt(): Promise<number | undefined>;
}
