// A restriction that a migration left by other means than a POLICY.

import type { Instant } from '../model/dates.ts';
export interface Restriction {
  readonly kind: 'accessTo' | 'accessControl' | 'embargo' | 'viewableBy';
  /** Without one it covers the whole object. */
  readonly datastreamId?: string;
  /** Who may read all the same, besides administrators. */
  readonly users: readonly string[];
  readonly roles: readonly string[];
  readonly until?: Instant;
}
