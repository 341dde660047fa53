import type { Pattern } from '../algebra.ts';
import type { Bindings, Builder, Relation } from './relation.ts';

/** What is at hand while a pattern is compiled. */
export interface Scope {
  readonly builder: Builder;
  /** Within an EXISTS, the row that is being tested. Expressions see it. */
  readonly tested: Bindings;
  /**
   * `wanted` says that only the rows which agree with it will be kept. That lets the pattern use an index, and binds
   * nothing: the pattern may still give other rows, so the caller checks.
   */
  readonly compile: (scope: Scope, pattern: Pattern, wanted: Bindings) => Relation;
}
