// An XACML 1.0 policy once it has been read and its types checked. It is plain data, so it can go to another process.
import type { DataType, Value } from './values.ts';

export type Category = 'Subject' | 'Resource' | 'Action' | 'Environment';
export type Effect = 'Permit' | 'Deny';
export type Algorithm = 'deny-overrides' | 'permit-overrides' | 'first-applicable' | 'only-one-applicable';

export interface Designator {
  readonly kind: 'designator';
  readonly category: Category;
  readonly id: string;
  readonly type: DataType;
  readonly mustBePresent: boolean;
  /** It asks for an issuer or a kind of subject that no request has. */
  readonly foreign?: boolean;
}

export type Expression =
  | Designator
  | { readonly kind: 'value'; readonly value: Value }
  | { readonly kind: 'function'; readonly name: string }
  | { readonly kind: 'apply'; readonly name: string; readonly args: readonly Expression[] };

export interface Match {
  readonly name: string;
  readonly value: Value;
  readonly designator: Designator;
}

/** Each section must match. A section does if any of its alternatives does, and that if all of its matches do. */
export type Target = readonly (readonly (readonly Match[])[])[];

export interface Rule {
  readonly id: string;
  readonly target: Target;
  readonly condition?: Expression;
  readonly effect: Effect;
}

interface Combination {
  readonly id: string;
  readonly target: Target;
  readonly algorithm: Algorithm;
}

export type Policy =
  (Combination & { readonly rules: readonly Rule[] }) | (Combination & { readonly policies: readonly Policy[] });

/** A policy under the name by which a person can find it, or why it cannot be used. */
export type NamedPolicy = { readonly name: string } & ({ readonly policy: Policy } | { readonly problem: string });

/** A policy that cannot be read, or a rule that cannot be evaluated. */
export class PolicyError extends Error {}
