import type { CrawlProgress, CrawlQueue } from '../crawl-queue.ts';
import type { Statements } from './statements.ts';

const COMPLETED_AT = "SELECT value FROM settings WHERE name = 'complete'";

export class SqliteCrawlQueue implements CrawlQueue {
  readonly #sql: Statements;
  #complete: boolean;

  constructor(sql: Statements) {
    this.#sql = sql;
    this.#complete = sql.column(COMPLETED_AT).length > 0;
  }

  async start(root: string): Promise<void> {
    this.#sql.database.transaction(() => {
      this.#sql.prepared('DELETE FROM crawl').run();
      this.#sql.prepared('INSERT INTO crawl (path) VALUES (?)').run(root);
    })();
  }

  async enqueueEntries(): Promise<void> {
    this.#sql.prepared('INSERT OR IGNORE INTO crawl (path) SELECT path FROM entries').run();
  }

  async enqueue(paths: readonly string[]): Promise<void> {
    if (paths.length > 0)
      this.#sql
        .prepared('INSERT OR IGNORE INTO crawl (path) SELECT value FROM json_each(?)')
        .run(JSON.stringify(paths));
  }

  async waiting(limit: number): Promise<string[]> {
    return this.#sql.column('SELECT path FROM crawl WHERE NOT visited ORDER BY id LIMIT ?', limit);
  }

  async markVisited(path: string): Promise<void> {
    this.#sql.prepared('UPDATE crawl SET visited = 1 WHERE path = ?').run(path);
  }

  async progress(): Promise<CrawlProgress> {
    const [objects = 0] = this.#sql.column<number>(
      "SELECT count(*) FROM entries WHERE status IN ('object', 'damaged')",
    );
    const [queued = 0] = this.#sql.column<number>('SELECT count(*) FROM crawl');
    const [waiting = 0] = this.#sql.column<number>('SELECT count(*) FROM crawl WHERE NOT visited');
    return { objects, visited: queued - waiting, waiting };
  }

  async finish(): Promise<void> {
    this.#sql.database.transaction(() => {
      this.#sql.prepared('DELETE FROM crawl').run();
      this.#sql.prepared("INSERT OR REPLACE INTO settings VALUES ('complete', ?)").run(String(Date.now()));
    })();
    this.#complete = true;
  }

  async isComplete(): Promise<boolean> {
    return this.#complete;
  }

  async completedAt(): Promise<number | undefined> {
    return this.#complete ? Number(this.#sql.column(COMPLETED_AT)[0]) : undefined;
  }
}
