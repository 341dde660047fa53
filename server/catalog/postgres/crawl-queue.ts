import type { CrawlProgress, CrawlQueue } from '../crawl-queue.ts';
import type { Database, Sql } from './database.ts';
import { CLAIMS } from './indexer.ts';
import type { Lease } from './lease.ts';
import { postgresSettings, saveSetting } from './settings.ts';

const ENQUEUE = 'INSERT INTO crawl (path)';

export class PostgresCrawlQueue implements CrawlQueue {
  readonly #database: Database;
  readonly #lease: Lease;

  constructor(database: Database, lease: Lease) {
    this.#database = database;
    this.#lease = lease;
  }

  start(root: string): Promise<void> {
    return this.#endCrawl((sql) => sql(`${ENQUEUE} VALUES ($1)`, root));
  }

  async enqueue(paths: readonly string[]): Promise<void> {
    if (paths.length > 0)
      await this.#database.sql(`${ENQUEUE} SELECT unnest($1::text[]) ON CONFLICT DO NOTHING`, paths);
  }

  async enqueueEntries(): Promise<void> {
    const insert = `${ENQUEUE} SELECT path FROM entries ON CONFLICT DO NOTHING`;
    await this.#database.transaction((sql) => sql(insert), { long: true });
  }

  waiting(limit: number): Promise<string[]> {
    return this.#database.column('SELECT path FROM crawl WHERE NOT visited ORDER BY id LIMIT $1', limit);
  }

  async markVisited(path: string): Promise<void> {
    await this.#database.sql('UPDATE crawl SET visited = true WHERE path = $1', path);
  }

  async progress(): Promise<CrawlProgress> {
    const query = `SELECT (SELECT count(*) FROM entries WHERE ${CLAIMS}) AS objects,
      count(*) FILTER (WHERE visited) AS visited, count(*) FILTER (WHERE NOT visited) AS waiting FROM crawl`;
    const [progress] = await this.#database.transaction((sql) => sql<CrawlProgress>(query), { long: true });
    return progress ?? { objects: 0, visited: 0, waiting: 0 };
  }

  finish(): Promise<void> {
    return this.#endCrawl((sql) => saveSetting(sql, 'complete', String(Date.now())));
  }

  async isComplete(): Promise<boolean> {
    return (await this.completedAt()) !== undefined;
  }

  async completedAt(): Promise<number | undefined> {
    const time = await postgresSettings(this.#database).get('complete');
    return time === undefined ? undefined : Number(time);
  }

  /** A deposed leader must not empty its successor's queue, which would pass for a finished crawl. */
  #endCrawl(then: (sql: Sql) => Promise<unknown>): Promise<void> {
    const work = async (sql: Sql): Promise<void> => {
      await this.#lease.confirmLeading(sql);
      await sql('DELETE FROM crawl');
      await then(sql);
    };
    return this.#database.transaction(work, { long: true });
  }
}
