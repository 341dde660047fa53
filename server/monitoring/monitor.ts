import type { Health } from './health.ts';
import type { Traffic } from './traffic.ts';

/** What the proxy knows of itself. */
export interface Monitor {
  readonly traffic: Traffic;
  readonly health: () => Promise<Health>;
  /** Whether an address may read the metrics without a login. */
  readonly isScraper: (address: string) => boolean;
}
